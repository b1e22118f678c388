//! The room: four parallel combs, then two all-passes, for each channel (Schroeder, "Natural
//! Sounding Artificial Reverberation", 1962).

use super::delay::Delay;
use super::parts::{Allpass, Comb, Diffusers};
use super::tuning::Tuning;
use super::{Space, Tank};
use crate::dsp::{Plan, Stereo};

const COMB_SECONDS: [f64; 4] = [0.0297, 0.0371, 0.0411, 0.0437];
const ALLPASS_SECONDS: [f64; 2] = [0.005, 0.0017];
/// Makes the room as loud as the plate.
const LEVEL: f64 = 0.4;
/// Each channel's lengths against those given, so that they share no echo and no resonance.
const STRETCH: [f64; 2] = [1.0, 1.043];

pub(super) type Room = Bank<4, 2>;

pub(super) fn new(plan: &mut Plan) -> Room {
    Bank::new(plan, COMB_SECONDS, ALLPASS_SECONDS, LEVEL)
}

/// Parallel combs, then all-passes in a row, for each channel.
pub(super) struct Bank<const COMBS: usize, const ALLPASSES: usize>(
    [([Comb; COMBS], [Allpass; ALLPASSES]); 2],
);

impl<const COMBS: usize, const ALLPASSES: usize> Bank<COMBS, ALLPASSES> {
    pub fn new(
        plan: &mut Plan,
        combs: [f64; COMBS],
        allpasses: [f64; ALLPASSES],
        level: f64,
    ) -> Self {
        Self(core::array::from_fn(|channel| {
            let stretch = STRETCH[channel];
            (
                core::array::from_fn(|n| {
                    Comb::new(plan, combs[n] * stretch, channel * (COMBS + 1) + n, level)
                }),
                allpasses.map(|seconds| Allpass::new(Delay::new(plan, seconds * stretch))),
            )
        }))
    }
}

impl<const COMBS: usize, const ALLPASSES: usize> Tank for Bank<COMBS, ALLPASSES> {
    fn tune(&mut self, tuning: &Tuning) {
        for (combs, allpasses) in &mut self.0 {
            combs.iter_mut().for_each(|comb| comb.tune(tuning));
            for (allpass, diffusion) in allpasses.iter_mut().zip(tuning.decay_diffusion) {
                allpass.tune(tuning, diffusion);
            }
        }
    }

    fn tick(&mut self) {
        for (combs, allpasses) in &mut self.0 {
            combs.iter_mut().for_each(Comb::tick);
            allpasses.iter_mut().for_each(Allpass::tick);
        }
    }

    fn process(&mut self, audio: &mut Stereo, diffusers: &mut Diffusers, space: &mut Space) {
        diffusers.process(audio, space);
        for ((combs, allpasses), block) in self.0.iter_mut().zip(audio) {
            Comb::bank(combs, block, space);
            allpasses.iter_mut().for_each(|allpass| allpass.process(block, space));
        }
    }
}
