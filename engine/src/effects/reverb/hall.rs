//! The hall: early reflections feed six combs and an all-pass (Moorer, "About This Reverberation
//! Business", 1979). The right channel has combs of its own, a little longer.

use super::delay::Delay;
use super::parts::Diffusers;
use super::room::Bank;
use super::tuning::Tuning;
use super::{Space, Tank};
use crate::dsp::{Gain, Plan, Ramp, Stereo, weigh};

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
    pub fn new(plan: &mut Plan) -> Self {
        let tap = |(frames, gain)| (plan.rate.whole_frames(frames / RATE) as u32, Gain::new(gain));
        Self {
            taps: REFLECTIONS.map(tap),
            line: Delay::new(plan, REFLECTIONS[REFLECTIONS.len() - 1].0 / RATE),
            early: Ramp::default(),
            bank: Bank::new(plan, COMBS.map(|frames| frames / RATE), [ALLPASS / RATE], LEVEL),
        }
    }
}

impl Tank for Hall {
    fn tune(&mut self, tuning: &Tuning) {
        self.early.set(tuning.early);
        self.bank.tune(tuning);
    }

    fn tick(&mut self) {
        self.line.tick();
        self.early.tick();
        self.bank.tick();
    }

    fn process(&mut self, audio: &mut Stereo, diffusers: &mut Diffusers, space: &mut Space) {
        let span = space.span;
        self.line.write(&audio[0], space);
        let reflections = space.size.block(span, |size| {
            weigh(
                &self.taps.map(|(frames, gain)| (self.line.tap(frames, size, space.memory), gain)),
                span,
            )
        });
        Ramp::mix(&mut audio[0], &FEED, &reflections, &FEED, span);
        self.bank.process(audio, diffusers, space);
        for tail in audio {
            Ramp::mix(tail, &Ramp::UNITY, &reflections, &self.early, span);
        }
    }
}
