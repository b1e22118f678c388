//! The reverb: a mono input, predelayed, dulled and diffused, rings in one of four tanks.
//!
//! ```text
//! x --+-------------------------------------------------------------- x dry ---+
//!     |                                                                        v
//!     +--> mono --> predelay --+--> bandwidth --> tank ==> width ==> x wet ==>(+)==> y
//!                              |                                               ^
//!                              +---------------------------- x predelay_level -+
//! ```
//!
//! Every delay in a loop is longer than a tick. So each box of a diagram takes a whole tick in one
//! call, and a loop can start from its delay's end.

mod allpass;
mod bank;
mod comb;
mod damper;
mod delay;
mod diffuse;
mod diffusers;
mod hall;
mod leg;
mod plate;
mod room;
mod tuning;

use super::{Descriptor, Effect, Look, Picture, common};
use crate::controls::{Controls, Row, Section, Tick, choice_named, rows};
use crate::dsp::{
    Crossfade, Line, OnePole, Plan, Ramp, Rate, Sample, Span, Stereo, mono, weigh_ramps,
};
use diffusers::Diffusers;
use tuning::{Size, Tuning};

const PREDELAY_SECONDS: f64 = 0.25;
/// The memory of the largest tank, at the largest size.
const TANK_SECONDS: f64 = 1.12;
const TANK_LINES: usize = 15;
const CROSSFADE_SECONDS: f64 = 0.05;

const TYPES: &[&str] = &["plate", "hall", "room", "diffuse"];
const PLATE: usize = choice_named(TYPES, "plate");
const HALL: usize = choice_named(TYPES, "hall");
const ROOM: usize = choice_named(TYPES, "room");

rows! { ROWS:
    TYPE = Row::choice(("type", "Type"), TYPES, PLATE).restarts()
        .help("A smooth plate, a hall with reflections, a small room, or a colourless wash.");
    DECAY = Row::number(("decay", "Decay"), "s", [0.1, 30.0, 2.0]).decimals(2).logarithmic()
        .help("The time that the tail takes to fall by 60 dB at 500 Hz, with no damping.");
    PREDELAY = Row::ms(("predelay", "Predelay"), [0.0, 1000.0 * PREDELAY_SECONDS, 10.0]).steps()
        .help("The gap before the reverb starts.");
    SIZE = Row::number(("size", "Size"), "%", [50.0, 100.0 * Size::LARGEST, 100.0]).steps()
        .help("Scales the space, and leaves the decay as it is.");
    DAMPING = Row::percent(("damping", "Damping"), 30.0)
        .help("How much sooner the highs die away.");
    BANDWIDTH = Row::hz(("bandwidth", "Bandwidth"), [1000.0, 20_000.0, 12_000.0])
        .help("A gentle low-pass on the way into the reverb.");
    INPUT_DIFFUSION1 = Row::percent(("input_diffusion1", "Input Diffusion 1"), 75.0)
        .help("Smears the attack over a few milliseconds.");
    INPUT_DIFFUSION2 = Row::percent(("input_diffusion2", "Input Diffusion 2"), 62.5)
        .help("Smears the attack over tens of milliseconds.");
    DECAY_DIFFUSION1 = Row::percent(("decay_diffusion1", "Decay Diffusion 1"), 70.0)
        .help("Thickens the tail's echoes.");
    DECAY_DIFFUSION2 = Row::percent(("decay_diffusion2", "Decay Diffusion 2"), 50.0)
        .help("Thickens the tail's echoes a second time, in all types but the hall.");
    MODULATION = Row::percent(("modulation", "Modulation"), 50.0).glides_slowly()
        .help("Slowly moves the tank's delays, which keeps it from ringing.");
    EARLY = Row::percent(("early", "Early"), 50.0).when(|c| c.choice(TYPE) == HALL)
        .help("The level of the hall's first reflections.");
    PREDELAY_LEVEL = Row::percent(("predelay_level", "Predelay Level"), 0.0)
        .help("The level of the predelayed input itself, as a single echo.");
    WIDTH = Row::percent(("width", "Width"), 100.0)
        .help("From a mono tail to a wide one.");
    DRY = common::dry(100.0);
    WET = common::wet(25.0);
    _TRAILS = common::TRAILS;
}

/// One of the four types.
trait Tank {
    fn tune(&mut self, tuning: &Tuning);
    fn tick(&mut self, tick: &Tick);
    /// Turns the left channel, which is the input, into the two tails. The input comes before the
    /// diffusers, so that a tank can take reflections from it.
    fn process(&mut self, audio: &mut Stereo, diffusers: &mut Diffusers, space: &mut Space);
}

/// What every part of a tank works with in one call.
struct Space<'a> {
    memory: &'a mut [Sample],
    size: &'a Crossfade<Size>,
    span: Span,
}

/// The types take turns in the same memory, which the chain clears between them.
#[expect(clippy::large_enum_variant, reason = "there is no allocator, and only one of it")]
enum Tanks {
    Plate(plate::Plate),
    Hall(hall::Hall),
    Room(room::Room),
    Diffuse(diffuse::Diffuse),
}

impl Tanks {
    fn get(&mut self) -> &mut dyn Tank {
        match self {
            Self::Plate(tank) => tank,
            Self::Hall(tank) => tank,
            Self::Room(tank) => tank,
            Self::Diffuse(tank) => tank,
        }
    }
}

const LOOK: Look = Look::new(0x8aa2ff, Picture::Echoes)
    .leading(&["type", "decay", "size", "damping", "wet"])
    .echo_seconds(|c| 1.25 * c.get(DECAY));

pub(super) const DESCRIPTOR: Descriptor = Descriptor::new(
    ("reverb", "Reverb"),
    "A plate, a hall, a room or a diffuse wash.",
    &[Section::main(ROWS)],
)
.with_slow_lines(5 + TANK_LINES, PREDELAY_SECONDS + Diffusers::SECONDS + TANK_SECONDS)
.with_look(LOOK);

pub(crate) struct Reverb {
    rate: Rate,
    line: Line,
    predelay: Crossfade<usize>,
    bandwidth: Ramp,
    low_pass: OnePole,
    diffusers: Diffusers,
    size: Crossfade<Size>,
    tuning: Tuning,
    /// Whether the tank has the tuning.
    tuned: bool,
    /// The memory that is left for the tank.
    tank_plan: Plan,
    tank: Option<Tanks>,
    dry: Ramp,
    predelay_level: Ramp,
    /// A tail's level in its own channel, and in the other.
    wet: [Ramp; 2],
}

impl Effect for Reverb {
    fn new(plan: &mut Plan) -> Self {
        Self {
            rate: plan.rate,
            line: plan.unswept_line(PREDELAY_SECONDS),
            predelay: Crossfade::new(plan.rate, CROSSFADE_SECONDS),
            bandwidth: Ramp::default(),
            low_pass: OnePole::default(),
            diffusers: Diffusers::new(plan),
            size: Crossfade::new(plan.rate, CROSSFADE_SECONDS),
            tuning: Tuning::default(),
            tuned: false,
            tank_plan: *plan,
            tank: None,
            dry: Ramp::default(),
            predelay_level: Ramp::default(),
            wet: Default::default(),
        }
    }

    fn configure(&mut self, c: Controls) {
        if self.tank.is_none() {
            self.build_tank(c.choice(TYPE));
        }
        self.predelay.wanted = self.rate.whole_frames(c.seconds(PREDELAY));
        self.size.wanted = Size::new(c.share(SIZE));
        self.bandwidth.set(OnePole::cutoff(self.rate, c.get(BANDWIDTH)));
        self.dry.set(c.share(DRY));
        self.predelay_level.set(c.share(PREDELAY_LEVEL));
        self.wet[0].set(c.share(WET) * (1.0 + c.share(WIDTH)) / 2.0);
        self.wet[1].set(c.share(WET) * (1.0 - c.share(WIDTH)) / 2.0);
        let tuning = Tuning {
            rate: self.rate.0,
            decay: c.get(DECAY),
            size: self.tuning.size,
            damping: c.share(DAMPING),
            input_diffusion: [INPUT_DIFFUSION1, INPUT_DIFFUSION2].map(|row| c.share(row)),
            decay_diffusion: [DECAY_DIFFUSION1, DECAY_DIFFUSION2].map(|row| c.share(row)),
            modulation: c.share(MODULATION),
            early: c.share(EARLY),
        };
        self.retune(tuning);
    }

    fn tick(&mut self, tick: &Tick) {
        self.bandwidth.tick();
        self.dry.tick();
        self.predelay_level.tick();
        self.wet.iter_mut().for_each(Ramp::tick);
        self.line.tick();
        self.predelay.tick(tick.first);
        self.size.tick(tick.first);
        // The losses follow the lengths as they fade, so the decay holds.
        let size = self.size.value(Size::to_f64);
        if size != self.tuning.size {
            self.retune(Tuning { size, ..self.tuning });
        }
        let Some(tank) = &mut self.tank else { return };
        if !core::mem::replace(&mut self.tuned, true) {
            self.diffusers.tune(&self.tuning);
            tank.get().tune(&self.tuning);
        }
        self.diffusers.tick(tick);
        tank.get().tick(tick);
    }

    fn process(&mut self, audio: &mut Stereo, memory: &mut [Sample], span: Span) {
        let Some(tank) = &mut self.tank else { return };
        self.line.write(memory, &mono(audio, span), span);
        let predelayed = self.predelay.block(span, |frames| *self.line.tap(memory, frames));

        let mut tails = [predelayed; 2];
        self.low_pass.process(&mut tails[0], &self.bandwidth, span);
        let space = &mut Space { memory, size: &self.size, span };
        tank.get().process(&mut tails, &mut self.diffusers, space);

        for (channel, block) in audio.iter_mut().enumerate() {
            let terms = [
                (&*block, &self.dry),
                (&tails[channel], &self.wet[0]),
                (&tails[1 - channel], &self.wet[1]),
                (&predelayed, &self.predelay_level),
            ];
            *block = weigh_ramps(terms, span);
        }
    }

    fn tail_seconds(c: Controls) -> Option<f64> {
        // From an overload to the last bit is 170 dB, and the longest way through a tank a second.
        Some(c.seconds(PREDELAY) + 3.0 * c.get(DECAY) + c.share(SIZE))
    }
}

impl Reverb {
    /// Out of line, because a tank passes through its frame.
    #[inline(never)]
    fn build_tank(&mut self, kind: usize) {
        let plan = &mut self.tank_plan;
        match kind {
            PLATE => self.tank = Some(Tanks::Plate(plate::Plate::new(plan))),
            HALL => self.tank = Some(Tanks::Hall(hall::Hall::new(plan))),
            ROOM => self.tank = Some(Tanks::Room(room::Room::new(plan))),
            _ => self.tank = Some(Tanks::Diffuse(diffuse::Diffuse::new(plan))),
        }
    }

    fn retune(&mut self, tuning: Tuning) {
        self.tuned &= core::mem::replace(&mut self.tuning, tuning) == tuning;
    }
}
