//! The diffuse type: five all-passes in a row for each channel (Schroeder, 1962). The three long
//! ones ring for the decay, and the two short ones fill in between their echoes.

use super::delay::Delay;
use super::parts::{Allpass, Diffusers};
use super::tuning::Tuning;
use super::{Space, Tank};
use crate::dsp::{Gain, Plan, Ramp, Stereo};

/// Makes it about as loud as the plate.
const LEVEL: Ramp = Ramp::resting(Gain::new(1.5));

const LONG_SECONDS: [[f64; 3]; 2] = [[0.1, 0.068, 0.0597], [0.0931, 0.0743, 0.0553]];
/// Where the resonances of all-passes in a row meet they would ring on, so they are kept moving.
const SWING_SECONDS: f64 = 0.0011;
const SHORT_SECONDS: [[f64; 2]; 2] = [[0.0197, 0.005_85], [0.0173, 0.007_13]];

pub(super) struct Diffuse([([Allpass; 3], [Allpass; 2]); 2]);

impl Diffuse {
    pub fn new(plan: &mut Plan) -> Self {
        Self(core::array::from_fn(|channel| {
            let long = core::array::from_fn(|n| {
                let seconds = LONG_SECONDS[channel][n];
                Allpass::damped(Delay::wobbling(plan, seconds, SWING_SECONDS, 3 * channel + n))
            });
            (long, SHORT_SECONDS[channel].map(|seconds| Allpass::new(Delay::new(plan, seconds))))
        }))
    }
}

impl Tank for Diffuse {
    fn tune(&mut self, tuning: &Tuning) {
        // Ringing in a row outlasts each part, the more so the more sound each takes in. This share
        // of the decay is fitted to measured decays of 1 to 10 s.
        let share = 1.0 / (1.44 - 0.044 * tuning.decay / tuning.size).max(1.0);
        let ringing = Tuning { decay: tuning.decay * share, ..*tuning };
        for (long, short) in &mut self.0 {
            for (allpass, sign) in long.iter_mut().zip([1.0, -1.0, 1.0]) {
                allpass.tune_ringing(&ringing, sign);
            }
            for (allpass, diffusion) in short.iter_mut().zip(tuning.decay_diffusion) {
                allpass.tune(tuning, diffusion);
            }
        }
    }

    fn tick(&mut self) {
        for (long, short) in &mut self.0 {
            long.iter_mut().chain(short).for_each(Allpass::tick);
        }
    }

    fn process(&mut self, audio: &mut Stereo, diffusers: &mut Diffusers, space: &mut Space) {
        diffusers.process(audio, space);
        for ((long, short), block) in self.0.iter_mut().zip(&mut *audio) {
            long.iter_mut().chain(short).for_each(|allpass| allpass.process(block, space));
        }
        LEVEL.scale(audio, space.span);
    }
}
