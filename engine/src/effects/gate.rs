//! The gate: a downward expander, which shuts at its highest ratio.

use super::common::both;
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
    LINK = common::LINK;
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

/// One channel's state.
#[derive(Clone, Copy, Default, PartialEq)]
struct Side {
    /// Ticks that it will stay open, unless it is closed.
    open: Option<u32>,
    gain: f64,
    ramp: Ramp,
}

pub(crate) struct Gate {
    rate: Rate,
    detector: Detector,
    kind: usize,
    link: f64,
    curve: Curve,
    attack: f64,
    release: f64,
    hold_ticks: u32,
    sides: [Side; 2],
}

impl Gate {
    #[inline(never)]
    fn follow(&self, mut side: Side, level: f64, first: bool) -> Side {
        let (level_db, margin) =
            (to_db(level), if side.open.is_some() { HYSTERESIS_DB } else { 0.0 });
        side.open = if level_db >= self.curve.threshold - margin {
            Some(self.hold_ticks)
        } else {
            side.open.and_then(|ticks| ticks.checked_sub(1))
        };
        let target = if side.open.is_some() { 1.0 } else { from_db(self.curve.gain_db(level_db)) };
        let share = if target > side.gain { self.attack } else { self.release };
        if first || (approach(&mut side.gain, target, share) - target).abs() < CLOSED {
            side.gain = target;
        }
        side.ramp.tick_to(side.gain);
        side
    }
}

impl Effect for Gate {
    fn new(plan: &mut Plan) -> Self {
        Self {
            rate: plan.rate,
            detector: Detector::new(plan.rate),
            kind: 0,
            link: 1.0,
            curve: Curve::default(),
            attack: 0.0,
            release: 0.0,
            hold_ticks: 0,
            sides: Default::default(),
        }
    }

    fn configure(&mut self, c: Controls) {
        (self.kind, self.link) = (c.choice(DETECTOR), c.get(LINK));
        self.curve = Curve::new(c);
        self.attack = self.rate.lag(c.seconds(ATTACK));
        self.release = self.rate.lag(c.seconds(RELEASE));
        self.hold_ticks = (c.seconds(HOLD) / self.rate.tick() + 0.5) as u32;
    }

    fn tick(&mut self, tick: &Tick) {
        let levels = self.detector.tick(self.kind, self.link);
        self.sides = both(self.sides, levels, |side, level| self.follow(side, level, tick.first));
    }

    fn process(&mut self, audio: &mut Stereo, _: &mut [Sample], span: Span) {
        self.detector.listen(audio, span);
        Ramp::scale_each(self.sides.each_ref().map(|side| &side.ramp), audio, span);
    }

    fn report(&self, meters: &mut Meters) {
        meters.gate_db = to_db(self.sides[0].gain.max(self.sides[1].gain)) as f32;
    }
}
