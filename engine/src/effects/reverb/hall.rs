//! The hall (Moorer, "About This Reverberation Business", 1979). Each channel has its own combs and
//! all-pass, the right's a little longer.
//!
//! ```text
//!     +----------------------+
//!     |                      v
//! in -+--> 18 taps --+-----(mean)--> diffusers --> 6 combs --> all-pass -->(+)--> tail
//!                    |                                                      ^
//!                    +---------------------- x early -----------------------+
//! ```

use super::bank::Bank;
use super::delay::Delay;
use super::diffusers::Diffusers;
use super::tuning::Tuning;
use super::{Space, Tank};
use crate::controls::Tick;
use crate::dsp::{Block, Gain, Plan, Ramp, Stereo, sqrt, weigh};

/// The rate at which the lengths are given.
const RATE: f64 = 44_100.0;
const COMBS: [f64; 6] = [1759.0, 1949.0, 2113.0, 2293.0, 2467.0, 2647.0];
const ALLPASS: f64 = 307.0;
#[rustfmt::skip]
const REFLECTIONS: [(f64, f64); 18] = [
    (190.0, 0.841), (949.0, 0.504), (993.0, 0.490), (1183.0, 0.379), (1192.0, 0.380), (1315.0, 0.346),
    (2021.0, 0.289), (2140.0, 0.272), (2524.0, 0.192), (2590.0, 0.193), (2625.0, 0.217), (2700.0, 0.181),
    (3119.0, 0.180), (3123.0, 0.181), (3202.0, 0.176), (3268.0, 0.142), (3321.0, 0.167), (3515.0, 0.134),
];
/// Headroom for the reflections' sum, and the level that makes the hall as loud as the plate.
const FEED: Ramp = Ramp::resting(Gain::new(0.5));
const LEVEL: f64 = 0.36;

pub(super) struct Hall {
    line: Delay,
    taps: [(u32, Gain); REFLECTIONS.len()],
    early: Ramp,
    bank: Bank<6, 1>,
}

impl Hall {
    #[inline(never)]
    pub fn new(plan: &mut Plan) -> Self {
        let tap = |(frames, gain)| (plan.rate.whole_frames(frames / RATE) as u32, Gain::new(gain));
        Self {
            taps: REFLECTIONS.map(tap),
            line: Delay::new(plan, REFLECTIONS[REFLECTIONS.len() - 1].0 / RATE),
            early: Ramp::default(),
            bank: Bank::new(plan, COMBS.map(|frames| frames / RATE), [ALLPASS / RATE], LEVEL),
        }
    }

    fn reflections(&self, space: &Space) -> Block {
        space.size.block(space.span, |size| {
            let tap = |(frames, gain)| (self.line.tap(frames, size, space.memory), gain);
            weigh(&self.taps.map(tap), space.span)
        })
    }
}

impl Tank for Hall {
    fn tune(&mut self, tuning: &Tuning) {
        self.early.set(tuning.early);
        // The reflections last as long as they do, and lengthen a short decay. This takes their share
        // off, and is fitted to measured decays.
        let own = (0.21 * tuning.size).max(0.2);
        let own = own * own * (4.0 * (1.0 - tuning.decay)).clamp(0.0, 1.0);
        let rest = sqrt(tuning.decay * tuning.decay - own).max(0.1);
        self.bank.tune(&Tuning { decay: if own == 0.0 { tuning.decay } else { rest }, ..*tuning });
    }

    fn tick(&mut self, tick: &Tick) {
        self.line.tick(tick);
        self.early.tick();
        self.bank.tick(tick);
    }

    fn process(&mut self, audio: &mut Stereo, diffusers: &mut Diffusers, space: &mut Space) {
        let [input, _] = audio;
        self.line.write(input, space);
        let reflections = self.reflections(space);
        Ramp::mix(input, &FEED, &reflections, &FEED, space.span);

        diffusers.process(audio, space);
        self.bank.process(audio, space);
        for tail in audio {
            Ramp::mix(tail, &Ramp::UNITY, &reflections, &self.early, space.span);
        }
    }
}
