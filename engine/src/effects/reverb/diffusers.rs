//! The four all-passes at the input of Dattorro's plate, which every type uses.
//!
//! ```text
//! in --> all-pass --> all-pass --> all-pass --> all-pass --> both channels
//!          input_diffusion1          input_diffusion2
//! ```

use super::Space;
use super::allpass::Allpass;
use super::delay::Delay;
use super::tuning::Tuning;
use crate::controls::Tick;
use crate::dsp::{Block, Lattice, Plan, Stereo};

pub(super) struct Diffusers([Allpass; 4]);

impl Diffusers {
    const FRAMES: [f64; 4] = [142.0, 107.0, 379.0, 277.0];
    pub const SECONDS: f64 = 905.0 / super::plate::RATE;

    /// Without `map`, which copies each all-pass several times.
    #[inline(never)]
    pub fn new(plan: &mut Plan) -> Self {
        let mut next =
            |n: usize| Allpass::new(Delay::fixed(plan, Self::FRAMES[n] / super::plate::RATE));
        Self([next(0), next(1), next(2), next(3)])
    }

    pub fn tune(&mut self, tuning: &Tuning) {
        let mut losses = self.0.each_mut().map(|allpass| allpass.delay.follow(tuning));
        tuning.lose_all(&mut losses);
        for (n, allpass) in self.0.iter_mut().enumerate() {
            allpass.diffuse(tuning, tuning.input_diffusion[n / 2], losses[n]);
        }
    }

    pub fn tick(&mut self, tick: &Tick) {
        self.0.iter_mut().for_each(|allpass| allpass.tick(tick));
    }

    /// Diffuses the left channel into both.
    pub fn process(&mut self, [left, right]: &mut Stereo, space: &mut Space) {
        self.smear(left, space);
        *right = *left;
    }

    pub fn smear(&mut self, block: &mut Block, space: &mut Space) {
        self.0.iter_mut().for_each(|allpass| allpass.process(block, space));
    }

    #[inline(always)]
    pub fn smear_on(&mut self, v: impl Lattice, block: &mut Block, space: &mut Space) {
        for allpass in &mut self.0 {
            allpass.process_on(v, block, space, None);
        }
    }
}
