//! The gate: a downward expander, which shuts at its highest ratio.

use super::{Descriptor, Effect, Look, Meters, Picture, common};
use crate::controls::{Controls, Row, Section, Tick, rows};
use crate::dsp::{Detector, Plan, Ramp, Rate, Sample, Span, Stereo, approach, from_db, to_db};

const SHUT_RATIO: f64 = 100.0;
/// An open gate closes this far under the threshold, so a level that hovers cannot make it chatter.
const HYSTERESIS_DB: f64 = 3.0;
/// A closing gate goes from this gain straight to silence.
const CLOSED: f64 = 1e-4;

rows! { ROWS:
    THRESHOLD = Row::db(("threshold", "Threshold"), [-90.0, 0.0, -50.0])
        .help("The level above which the gate opens.");
    RATIO = Row::number(("ratio", "Ratio"), "", [1.0, SHUT_RATIO, SHUT_RATIO]).decimals(2).logarithmic()
        .help("Decibels that the output falls for each one under the threshold. At 100 it shuts.");
    ATTACK = Row::ms(("attack", "Attack"), [0.0, 100.0, 1.0])
        .help("The time constant of opening.");
    HOLD = Row::ms(("hold", "Hold"), [0.0, 1000.0, 50.0])
        .help("The time that it stays open after the level drops.");
    RELEASE = Row::ms(("release", "Release"), [1.0, 2000.0, 50.0])
        .help("The time constant of closing.");
    DETECTOR = common::DETECTOR;
}

#[derive(Default)]
struct Curve {
    threshold: f64,
    ratio: f64,
}

impl Curve {
    fn new(c: Controls) -> Self {
        Self { threshold: c.get(THRESHOLD), ratio: c.get(RATIO) }
    }

    fn gain_db(&self, level_db: f64) -> f64 {
        let under = (level_db - self.threshold).min(0.0);
        if under < 0.0 && self.ratio >= SHUT_RATIO {
            f64::NEG_INFINITY
        } else {
            under * (self.ratio - 1.0)
        }
    }
}

const LOOK: Look =
    Look::new(0x9fb4d0, Picture::Levels { floor_db: -90, gain_db: [-60, 3], rides: false })
        .leading(&["detector", "threshold", "ratio", "attack", "hold", "release"])
        .dynamics(|c, level_db| Curve::new(c).gain_db(level_db), |meters| meters.gate_db);

pub(super) const DESCRIPTOR: Descriptor = Descriptor::new(
    ("gate", "Gate"),
    "Silences the hum and hiss between notes.",
    &[Section::main(ROWS)],
)
.with_look(LOOK);

pub(crate) struct Gate {
    rate: Rate,
    detector: Detector,
    kind: usize,
    curve: Curve,
    attack: f64,
    release: f64,
    hold_ticks: u32,
    /// Ticks that it will stay open, unless it is closed.
    open: Option<u32>,
    gain: f64,
    ramp: Ramp,
}

impl Effect for Gate {
    fn new(plan: &mut Plan) -> Self {
        Self {
            rate: plan.rate,
            detector: Detector::new(plan.rate),
            kind: 0,
            curve: Curve::default(),
            attack: 0.0,
            release: 0.0,
            hold_ticks: 0,
            open: None,
            gain: 0.0,
            ramp: Ramp::default(),
        }
    }

    fn configure(&mut self, c: Controls) {
        self.kind = c.choice(DETECTOR);
        self.curve = Curve::new(c);
        self.attack = self.rate.lag(c.seconds(ATTACK));
        self.release = self.rate.lag(c.seconds(RELEASE));
        self.hold_ticks = (c.seconds(HOLD) / self.rate.tick() + 0.5) as u32;
    }

    fn tick(&mut self, tick: &Tick) {
        let level_db = self.detector.tick(self.kind);
        let margin = if self.open.is_some() { HYSTERESIS_DB } else { 0.0 };
        self.open = if level_db >= self.curve.threshold - margin {
            Some(self.hold_ticks)
        } else {
            self.open.and_then(|ticks| ticks.checked_sub(1))
        };
        let target = if self.open.is_some() { 1.0 } else { from_db(self.curve.gain_db(level_db)) };
        let share = if target > self.gain { self.attack } else { self.release };
        if tick.first || (approach(&mut self.gain, target, share) - target).abs() < CLOSED {
            self.gain = target;
        }
        self.ramp.tick_to(self.gain);
    }

    fn process(&mut self, audio: &mut Stereo, _: &mut [Sample], span: Span) {
        self.detector.listen(audio, span);
        self.ramp.scale(audio, span);
    }

    fn report(&self, meters: &mut Meters) {
        meters.gate_db = to_db(self.gain) as f32;
    }
}
