//! The amplifier. All between the two changes of rate runs at four times the rate.
//!
//! ```text
//! x --> mono --> up --> x gain --> valves --> tone stack --> power stage --> down --> x level --> y
//! ```
//!
//! That part is in `f32`, since its signals span too much for one fixed point. It uses only the five
//! operations that IEEE 754 rounds alike everywhere, in a fixed order.

mod circuits;
mod glide;
mod power;
mod stack;
mod valve;

use super::{Descriptor, Effect, Look, Picture};
use crate::controls::{Controls, Parts, Row, Section, Tick, rows};
use crate::dsp::{
    Down, Gain, OnePole, Plan, Ramp, Sample, Span, Stereo, TICK, Up, from_db, mono, weigh_ramps,
};
use circuits::{CIRCUITS, MODELS, MOST_STAGES};
use glide::Glide;
use power::Power;
use stack::Stack;
use valve::Valve;

/// Added before each filter, so that no state sinks to a denormal, where machines and modes differ.
const FLOOR: f32 = 1e-10;
/// Full scale, on the way up and down.
const ONE: f32 = (1 << 24) as f32;
const DC_HZ: f64 = 10.0;
const PRESENCE_DB: f64 = 12.0;
const STACK: Parts = Parts::own(0);

type Wave = [[f32; 4]; TICK];

const fn knob(names: (&'static str, &'static str), help: &'static str) -> Row {
    Row::percent(names, 50.0).part_of(STACK).help(help)
}

rows! { ROWS:
    MODEL = Row::choice(("model", "Model"), MODELS, 0).restarts().with_room(12)
        .help("One valve stage before the tone stack, two, or three.");
    GAIN = Row::db(("gain", "Gain"), [-24.0, 24.0, 0.0])
        .help("How hard the first stage is driven.");
    BASS = knob(("bass", "Bass"), "The tone stack's bass. Its three knobs affect each other.");
    MIDDLE = knob(("middle", "Middle"), "Fills in the tone stack's scoop.");
    TREBLE = knob(("treble", "Treble"), "The tone stack's treble.");
    PRESENCE = Row::percent(("presence", "Presence"), 50.0)
        .help("The power stage's gain over 3 kHz, by up to 6 dB each way.");
    LEVEL = Row::db(("level", "Level"), [-36.0, 12.0, 0.0]).help("The level after the power stage.");
}

const LOOK: Look = Look::new(0xe8b04a, Picture::Response)
    .leading(&["model", "gain", "bass", "middle", "treble", "presence"]);

pub(super) const DESCRIPTOR: Descriptor = Descriptor {
    since: 2,
    ..Descriptor::new(
        ("amp", "Amp"),
        "A mono amplifier: valve-like stages, a passive tone stack and a supply that sags.",
        &[Section::main(ROWS)],
    )
    .with_look(LOOK)
};

pub(crate) struct Amp {
    /// Four times the engine's.
    rate: f64,
    stages: usize,
    up: Up,
    gain: Glide<1>,
    valves: [Valve; MOST_STAGES],
    stack: Stack,
    power: Power,
    down: Down,
    dc: OnePole,
    dc_coefficient: Gain,
    level: Ramp,
}

impl Effect for Amp {
    fn new(plan: &mut Plan) -> Self {
        Self {
            rate: 4.0 * plan.rate.0,
            stages: 0,
            up: Up::default(),
            gain: Glide::default(),
            valves: Default::default(),
            stack: Stack::default(),
            power: Power::default(),
            down: Down::default(),
            dc: OnePole::default(),
            dc_coefficient: Gain::new(OnePole::cutoff(plan.rate, DC_HZ)),
            level: Ramp::default(),
        }
    }

    fn configure(&mut self, c: Controls) {
        let circuit = &CIRCUITS[c.choice(MODEL)];
        if self.stages == 0 {
            self.stages = circuit.stages.len();
            for (valve, stage) in self.valves.iter_mut().zip(circuit.stages) {
                *valve = Valve::new(self.rate, stage);
            }
            self.power = Power::new(self.rate, circuit);
        }
        if c.moved(STACK) {
            self.stack.set(
                self.rate,
                &circuit.stack,
                [BASS, MIDDLE, TREBLE].map(|row| c.share(row)),
            );
        }
        let presence = from_db(PRESENCE_DB * (c.share(PRESENCE) - 0.5));
        self.power.gains.target = [1.0, presence].map(|gain| (circuit.power_gain * gain) as f32);
        self.gain.target = [c.gain(GAIN) as f32 / ONE];
        self.level.set(circuit.level * c.gain(LEVEL));
    }

    fn tick(&mut self, tick: &Tick) {
        self.gain.tick(tick);
        self.stack.weights.tick(tick);
        self.power.gains.tick(tick);
        self.level.tick();
        self.up.settle();
        self.down.settle();
    }

    fn process(&mut self, audio: &mut Stereo, _: &mut [Sample], span: Span) {
        let (input, mut wave) = (self.up.process(&mono(audio, span), span), Wave::default());
        self.gain.each(span, |i, [gain]| wave[i] = input[i].map(|x| x as f32 * gain + FLOOR));
        self.valves.iter_mut().take(self.stages).for_each(|valve| valve.process(&mut wave, span));
        self.stack.process(&mut wave, span);
        self.power.process(&mut wave, span);
        let driven = self.down.process(&span.map(|i| wave[i].map(|y| (y * ONE) as i32)), span);
        // The curve stays within ±1, so this difference cannot overflow.
        let output = span.map(|i| driven[i] - self.dc.next(driven[i], self.dc_coefficient));
        let output = weigh_ramps([(&output, &self.level)], span);
        for i in span.frames() {
            (audio[0][i], audio[1][i]) = (output[i], output[i]);
        }
    }

    fn tail_seconds(_: Controls) -> Option<f64> {
        // The stack's slowest pole is at 4 Hz, and the others die with it.
        Some(1.2)
    }
}
