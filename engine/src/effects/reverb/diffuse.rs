//! The diffuse type: five all-passes in a row for each channel (Schroeder, 1962). The three long
//! ones are damped and ring for the decay, and the two short ones fill in between their echoes.
//!
//! ```text
//! in --> diffusers --> long --> long --> long --> short --> short --> x level --> tail
//! ```

use super::allpass::Allpass;
use super::delay::Delay;
use super::diffusers::Diffusers;
use super::tuning::Tuning;
use super::{Space, Tank};
use crate::controls::Tick;
use crate::dsp::{Gain, Plan, Ramp, Stereo};

/// Makes it about as loud as the plate.
const LEVEL: Ramp = Ramp::resting(Gain::new(1.5));

const LONG_SECONDS: [[f64; 3]; 2] = [[0.1, 0.068, 0.0597], [0.0931, 0.0743, 0.0553]];
/// Where the resonances of all-passes in a row meet they would ring on, so they are kept moving.
const SWING_SECONDS: f64 = 0.0011;
const SHORT_SECONDS: [[f64; 2]; 2] = [[0.0197, 0.005_85], [0.0173, 0.007_13]];

struct Channel {
    long: [Allpass; 3],
    short: [Allpass; 2],
}

pub(super) struct Diffuse([Channel; 2]);

impl Diffuse {
    #[inline(never)]
    pub fn new(plan: &mut Plan) -> Self {
        Self(core::array::from_fn(|channel| {
            let long = core::array::from_fn(|n| {
                let seconds = LONG_SECONDS[channel][n];
                Allpass::damped(Delay::wobbling(plan, seconds, SWING_SECONDS, 3 * channel + n))
            });
            let short =
                SHORT_SECONDS[channel].map(|seconds| Allpass::new(Delay::new(plan, seconds)));
            Channel { long, short }
        }))
    }
}

impl Tank for Diffuse {
    fn tune(&mut self, tuning: &Tuning) {
        // Ringing in a row outlasts each part, the more so the more sound each takes in. This share
        // of the decay is fitted to measured decays of 1 to 10 s.
        let share = 1.0 / (1.44 - 0.044 * tuning.decay / tuning.size).max(1.0);
        let ringing = Tuning { decay: tuning.decay * share, ..*tuning };
        for Channel { long, short } in &mut self.0 {
            for (allpass, sign) in long.iter_mut().zip([1.0, -1.0, 1.0]) {
                allpass.tune_ringing(&ringing, sign);
            }
            for (allpass, diffusion) in short.iter_mut().zip(tuning.decay_diffusion) {
                allpass.tune(tuning, diffusion);
            }
        }
    }

    fn tick(&mut self, tick: &Tick) {
        for Channel { long, short } in &mut self.0 {
            long.iter_mut().chain(short).for_each(|allpass| allpass.tick(tick));
        }
    }

    fn process(&mut self, audio: &mut Stereo, diffusers: &mut Diffusers, space: &mut Space) {
        diffusers.process(audio, space);
        for (Channel { long, short }, block) in self.0.iter_mut().zip(&mut *audio) {
            long.iter_mut().chain(short).for_each(|allpass| allpass.process(block, space));
        }
        LEVEL.scale(audio, space.span);
    }
}
