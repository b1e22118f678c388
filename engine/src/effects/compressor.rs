//! The compressor: feed-forward, with a soft knee, and its gain smoothed in decibels.

use super::common::{Warmup, both};
use super::{Descriptor, Effect, Look, Meters, Picture, common};
use crate::controls::{Controls, Parts, Row, Section, Tick, rows};
use crate::dsp::{
    Detector, Plan, Ramp, Rate, Sample, Span, Stereo, approach, from_db, lerp, to_db,
};

/// The most that one ramp can hold. Two in a row give twice the decibels.
const STAGE_GAIN: f64 = 15.9;
/// For each detector: a lag that, taken twice, removes the ripple of a 40 Hz note from its level, and
/// how far under and over the level that ripple can leave the mean. A fast attack would ride the
/// ripple's crests. Any change that is larger than a ripple passes at once.
const RIPPLES: [(f64, f64, f64); 3] = [(0.0, 1.0, 1.0), (0.01, 0.62, 3.0), (0.004, 0.9, 1.13)];

const LAGS: Parts = Parts::own(0);

rows! { ROWS:
    THRESHOLD = Row::db(("threshold", "Threshold"), [-60.0, 0.0, -18.0])
        .help("The level above which it compresses.");
    RATIO = Row::number(("ratio", "Ratio"), "", [1.0, 20.0, 4.0]).decimals(2).logarithmic()
        .help("Decibels of input over the threshold for each one of output.");
    KNEE = Row::db(("knee", "Knee"), [0.0, 24.0, 6.0])
        .help("The width of the bend around the threshold.");
    ATTACK = Row::ms(("attack", "Attack"), [0.0, 200.0, 10.0]).part_of(LAGS)
        .help("The time constant of turning down.");
    RELEASE = Row::ms(("release", "Release"), [5.0, 2000.0, 120.0]).part_of(LAGS)
        .help("The time constant of turning up again.");
    MAKEUP = Row::db(("makeup", "Makeup"), [-24.0, 24.0, 0.0])
        .help("Gain after the compression.");
    DETECTOR = common::DETECTOR.part_of(LAGS);
    EXPAND_THRESHOLD = Row::db(("expand_threshold", "Expand Threshold"), [-90.0, 0.0, -40.0])
        .help("The level above which it expands, up to the compressor's threshold.");
    EXPAND_RATIO = Row::number(("expand_ratio", "Expand Ratio"), "", [1.0, 2.0, 1.0]).decimals(2)
        .help("Decibels of output for each one of input between the two thresholds.");
    MIX = common::mix(100.0);
    LINK = common::LINK;
}

#[derive(Default)]
struct Curve {
    threshold: f64,
    /// The gain's slopes above the threshold, and between the thresholds.
    slope: f64,
    lift: f64,
    knee: f64,
    expand_threshold: f64,
    makeup: f64,
    mix: f64,
}

impl Curve {
    fn new(c: Controls) -> Self {
        Self {
            threshold: c.get(THRESHOLD),
            slope: 1.0 / c.get(RATIO) - 1.0,
            lift: c.get(EXPAND_RATIO) - 1.0,
            knee: c.get(KNEE),
            expand_threshold: c.get(EXPAND_THRESHOLD),
            makeup: c.get(MAKEUP),
            mix: c.share(MIX),
        }
    }

    /// Before makeup. The knee is a parabola that joins the two slopes.
    fn gain_db(&self, level_db: f64) -> f64 {
        let into_knee = (level_db - self.threshold + 0.5 * self.knee).max(0.0);
        let over = if into_knee < self.knee {
            into_knee * into_knee / (2.0 * self.knee)
        } else {
            into_knee - 0.5 * self.knee
        };
        let between = (level_db.min(self.threshold) - self.expand_threshold).max(0.0);
        self.slope * over + self.lift * between
    }

    /// The linear gain with the makeup and the dry share.
    fn total(&self, gain_db: f64) -> f64 {
        lerp(1.0, from_db(gain_db + self.makeup), self.mix).min(STAGE_GAIN * STAGE_GAIN)
    }
}

fn steady_gain_db(c: Controls, level_db: f64) -> f64 {
    let curve = Curve::new(c);
    to_db(curve.total(curve.gain_db(level_db)))
}

const LOOK: Look =
    Look::new(0xffb454, Picture::Levels { floor_db: -60, gain_db: [-24, 6], rides: false })
        .leading(&["threshold", "ratio", "makeup", "mix"])
        .dynamics(steady_gain_db, |meters| meters.compressor_db);

pub(super) const DESCRIPTOR: Descriptor = Descriptor::new(
    ("compressor", "Compressor"),
    "Evens out the level and lengthens the sustain.",
    &[Section::main(ROWS)],
)
.with_look(LOOK);

/// One channel's state.
#[derive(Clone, Copy, Default, PartialEq)]
struct Side {
    level: [f64; 2],
    gain_db: f64,
    stages: [Ramp; 2],
}

pub(crate) struct Compressor {
    rate: Rate,
    detector: Detector,
    kind: usize,
    link: f64,
    ripple_lag: f64,
    curve: Curve,
    attack: f64,
    release: f64,
    warmup: Warmup,
    sides: [Side; 2],
}

impl Compressor {
    #[inline(never)]
    fn follow(&self, mut side: Side, level: f64, [attack, release]: [f64; 2]) -> Side {
        let (_, under, over) = RIPPLES[self.kind];
        let smooth = side.level.iter_mut().fold(level, |x, lag| {
            *lag = approach(lag, x, self.ripple_lag).max(under * level).min(over * level);
            *lag
        });
        let target = self.curve.gain_db(to_db(smooth));
        let share = if target < side.gain_db { attack } else { release };
        let total = self.curve.total(approach(&mut side.gain_db, target, share));
        side.stages[0].tick_to(total.min(STAGE_GAIN));
        side.stages[1].tick_to(if total > STAGE_GAIN { total / STAGE_GAIN } else { 1.0 });
        side
    }
}

impl Effect for Compressor {
    fn new(plan: &mut Plan) -> Self {
        Self {
            rate: plan.rate,
            detector: Detector::new(plan.rate),
            kind: 0,
            link: 1.0,
            ripple_lag: 1.0,
            curve: Curve::default(),
            attack: 0.0,
            release: 0.0,
            warmup: Warmup::default(),
            sides: Default::default(),
        }
    }

    fn configure(&mut self, c: Controls) {
        (self.kind, self.link) = (c.choice(DETECTOR), c.get(LINK));
        self.curve = Curve::new(c);
        if c.moved(LAGS) {
            self.ripple_lag = self.rate.lag(RIPPLES[self.kind].0);
            self.attack = self.rate.lag(c.seconds(ATTACK));
            self.release = self.rate.lag(c.seconds(RELEASE));
        }
    }

    fn tick(&mut self, tick: &Tick) {
        let mut shares = [self.attack, self.release];
        if self.warmup.tick(self.rate, tick).is_some() {
            let least = self.rate.lag(Warmup::LAG_SECONDS);
            shares = shares.map(|share| share.max(least));
            if tick.first {
                let gain_db = self.curve.gain_db(0.0).min(0.0);
                self.sides.iter_mut().for_each(|side| side.gain_db = gain_db);
            }
        }
        if tick.unsteady {
            shares[1] = 0.0;
        }
        let levels = self.detector.tick(self.kind, self.link);
        self.sides = both(self.sides, levels, |side, level| self.follow(side, level, shares));
    }

    fn floor(row: &dyn Fn(usize) -> f64) -> f64 {
        1.0 - row(MIX) / 100.0
    }

    fn process(&mut self, audio: &mut Stereo, _: &mut [Sample], span: Span) {
        self.detector.listen(audio, span);
        for stage in 0..2 {
            Ramp::scale_each(self.sides.each_ref().map(|side| &side.stages[stage]), audio, span);
        }
    }

    fn report(&self, meters: &mut Meters) {
        meters.compressor_db = self.sides[0].gain_db.min(self.sides[1].gain_db) as f32;
    }
}
