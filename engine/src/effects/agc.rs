//! Automatic gain control: silent under a floor, and held at a target above it.

use super::common::Warmup;
use super::{Descriptor, Effect, Look, Meters, Picture};
use crate::controls::{Controls, Row, Section, Tick, rows};
use crate::dsp::{
    Detector, Plan, Ramp, Rate, Sample, Span, Stereo, approach, from_db, s_curve, to_db,
};

/// Once it sounds, it falls silent this far under the floor, so that it cannot flutter there.
const HYSTERESIS_DB: f64 = 1.0;
/// Rounds off the gain's jump at the floor.
const SMOOTHING_SECONDS: f64 = 0.005;

rows! { ROWS:
    FLOOR = Row::db(("floor", "Floor"), [-90.0, -20.0, -50.0])
        .help("The level under which it is silent.");
    TARGET = Row::db(("target", "Target"), [-40.0, 0.0, -20.0])
        .help("The level that it holds louder sounds at. A full-scale sine is -3 dB.");
    BOOST = Row::db(("boost", "Boost"), [0.0, 24.0, 0.0])
        .help("The most that it raises a quiet sound toward the target.");
    TIME = Row::ms(("time", "Time"), [1.0, 2000.0, 50.0])
        .help("The time constant of the level's measurement.");
}

#[derive(Default)]
struct Curve {
    floor: f64,
    target: f64,
    boost: f64,
}

impl Curve {
    fn new(c: Controls) -> Self {
        Self { floor: c.get(FLOOR), target: c.get(TARGET), boost: c.get(BOOST) }
    }

    fn gain_db(&self, level_db: f64, margin_db: f64) -> f64 {
        if level_db < self.floor - margin_db {
            f64::NEG_INFINITY
        } else {
            (self.target - level_db).min(self.boost)
        }
    }
}

const LOOK: Look =
    Look::new(0x7fe0b0, Picture::Levels { floor_db: -90, gain_db: [-30, 25], rides: true })
        .dynamics(|c, level_db| Curve::new(c).gain_db(level_db, 0.0), |meters| meters.agc_db);

pub(super) const DESCRIPTOR: Descriptor = Descriptor::new(
    ("agc", "AGC"),
    "Rides the level toward a target, and is silent under a floor.",
    &[Section::main(ROWS)],
)
.with_look(LOOK);

pub(crate) struct Agc {
    rate: Rate,
    detector: Detector,
    curve: Curve,
    lag: f64,
    warmup: Warmup,
    smoothing: f64,
    margin_db: f64,
    gain: f64,
    ramp: Ramp,
}

impl Effect for Agc {
    fn new(plan: &mut Plan) -> Self {
        Self {
            rate: plan.rate,
            detector: Detector::new(plan.rate),
            curve: Curve::default(),
            lag: 0.0,
            warmup: Warmup::default(),
            smoothing: plan.rate.lag(SMOOTHING_SECONDS),
            margin_db: 0.0,
            gain: 0.0,
            ramp: Ramp::default(),
        }
    }

    fn configure(&mut self, c: Controls) {
        self.curve = Curve::new(c);
        self.lag = self.rate.lag(c.seconds(TIME));
    }

    fn tick(&mut self, tick: &Tick) {
        let warming = self.warmup.tick(self.rate, tick);
        self.detector.rms_lag = match (warming.is_some(), tick.unsteady) {
            (true, _) => self.lag.max(self.smoothing),
            (false, true) => 0.0,
            (false, false) => self.lag,
        };
        let [level, _] = self.detector.tick(Detector::RMS, 1.0);
        let mut gain_db = self.curve.gain_db(to_db(level), self.margin_db);
        if let Some(left) = warming {
            // Until it knows better, it takes the sound to be at full scale.
            gain_db = gain_db.min(self.curve.target - to_db(left * s_curve(left)));
        }
        self.margin_db = if gain_db.is_finite() { HYSTERESIS_DB } else { 0.0 };
        self.ramp.tick_to(approach(&mut self.gain, from_db(gain_db), self.smoothing));
    }

    fn process(&mut self, audio: &mut Stereo, _: &mut [Sample], span: Span) {
        self.detector.listen(audio, span);
        self.ramp.scale(audio, span);
    }

    fn report(&self, meters: &mut Meters) {
        meters.agc_db = to_db(self.gain) as f32;
    }
}
