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

/// The longest decay that is made by all-passes alone, at size 100 %.
const FULLEST_SECONDS: f64 = 12.0;
const SIGNS: [f64; 3] = [1.0, -1.0, 1.0];

pub(super) struct Diffuse {
    channels: [Channel; 2],
    /// An all-pass that rang for ever would let nothing out. So in a freeze each long line stops taking
    /// its all-pass's sum, and takes its own end.
    open: Ramp,
    kept: [Ramp; 3],
}

impl Diffuse {
    #[inline(never)]
    pub fn new(plan: &mut Plan) -> Self {
        let channels = core::array::from_fn(|channel| {
            let long = core::array::from_fn(|n| {
                let seconds = LONG_SECONDS[channel][n];
                Allpass::damped(Delay::wobbling(plan, seconds, SWING_SECONDS, 3 * channel + n))
            });
            let short =
                SHORT_SECONDS[channel].map(|seconds| Allpass::new(Delay::new(plan, seconds)));
            Channel { long, short }
        });
        Self { channels, open: Ramp::UNITY, kept: Default::default() }
    }
}

impl Tank for Diffuse {
    fn tune(&mut self, tuning: &Tuning) {
        // Ringing in a row outlasts each part, the more so the more sound each takes in. This share
        // of the decay is fitted to measured decays.
        let share = 1.0 / (1.44 - 0.044 * tuning.decay / tuning.size).max(1.0);
        let share = share * (1.0 + 0.125 * (2.0 * (1.0 - tuning.decay)).clamp(0.0, 1.0));
        self.open.set(1.0 - tuning.hold);
        let kept = tuning.hold * Tuning { hold: 1.0, ..*tuning }.loss(LONG_SECONDS[0][0]);
        self.kept.iter_mut().zip(SIGNS).for_each(|(ramp, sign)| ramp.set(-sign * kept));
        let ringing = Tuning { decay: tuning.decay * share, ..*tuning };
        for Channel { long, short } in &mut self.channels {
            for (allpass, sign) in long.iter_mut().zip(SIGNS) {
                allpass.tune_ringing(&ringing, sign, FULLEST_SECONDS * tuning.size);
            }
            for (allpass, diffusion) in short.iter_mut().zip(tuning.decay_diffusion) {
                allpass.tune(tuning, diffusion);
            }
        }
    }

    fn tick(&mut self, tick: &Tick) {
        self.open.tick();
        self.kept.iter_mut().for_each(Ramp::tick);
        for Channel { long, short } in &mut self.channels {
            long.iter_mut().chain(short).for_each(|allpass| allpass.tick(tick));
        }
    }

    fn process(&mut self, audio: &mut Stereo, diffusers: &mut Diffusers, space: &mut Space) {
        diffusers.process(audio, space);
        for (Channel { long, short }, block) in self.channels.iter_mut().zip(&mut *audio) {
            for (allpass, kept) in long.iter_mut().zip(&self.kept) {
                let held = (!self.open.is(Gain::ONE)).then_some([&self.open, kept]);
                allpass.process_holding(block, space, held);
            }
            short.iter_mut().for_each(|allpass| allpass.process(block, space));
        }
        LEVEL.scale(audio, space.span);
    }
}
