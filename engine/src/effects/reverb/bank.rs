//! Parallel combs, then all-passes in a row, for each channel: the room, and the hall's tail.

use super::Space;
use super::allpass::Allpass;
use super::comb::Comb;
use super::delay::Delay;
use super::tuning::Tuning;
use crate::controls::Tick;
use crate::dsp::{Plan, Stereo};
use core::array::from_fn;

/// Each channel's lengths against those given, so that they share no echo and no resonance.
const STRETCH: [f64; 2] = [1.0, 1.043];

struct Channel<const COMBS: usize, const ALLPASSES: usize> {
    combs: [Comb; COMBS],
    allpasses: [Allpass; ALLPASSES],
}

pub(super) struct Bank<const COMBS: usize, const ALLPASSES: usize>([Channel<COMBS, ALLPASSES>; 2]);

impl<const COMBS: usize, const ALLPASSES: usize> Bank<COMBS, ALLPASSES> {
    /// The lengths are in seconds.
    pub fn new(
        plan: &mut Plan,
        combs: [f64; COMBS],
        allpasses: [f64; ALLPASSES],
        level: f64,
    ) -> Self {
        Self(from_fn(|channel| {
            let (stretch, first_voice) = (STRETCH[channel], channel * (COMBS + 1));
            Channel {
                combs: from_fn(|n| Comb::new(plan, combs[n] * stretch, first_voice + n, level)),
                allpasses: allpasses
                    .map(|seconds| Allpass::new(Delay::new(plan, seconds * stretch))),
            }
        }))
    }

    pub fn tune(&mut self, tuning: &Tuning) {
        for Channel { combs, allpasses } in &mut self.0 {
            combs.iter_mut().for_each(|comb| comb.tune(tuning));
            for (allpass, diffusion) in allpasses.iter_mut().zip(tuning.decay_diffusion) {
                allpass.tune(tuning, diffusion);
            }
        }
    }

    pub fn tick(&mut self, tick: &Tick) {
        for Channel { combs, allpasses } in &mut self.0 {
            combs.iter_mut().for_each(|comb| comb.tick(tick));
            allpasses.iter_mut().for_each(|allpass| allpass.tick(tick));
        }
    }

    pub fn process(&mut self, audio: &mut Stereo, space: &mut Space) {
        for (Channel { combs, allpasses }, block) in self.0.iter_mut().zip(audio) {
            Comb::in_parallel(combs, block, space);
            allpasses.iter_mut().for_each(|allpass| allpass.process(block, space));
        }
    }
}
