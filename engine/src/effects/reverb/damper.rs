//! A low-pass at the input, or in a loop, where it makes the highs die sooner.

use super::tuning::Tuning;
use crate::dsp::{Block, OnePole, Ramp, Span};
use core::array::from_fn;

#[derive(Default)]
pub(super) struct Damper {
    pub coefficient: Ramp,
    low_pass: OnePole,
    /// What the coefficient was last worked out from, which a moving decay leaves alone.
    dullness: Option<f64>,
}

impl Damper {
    /// For a loop that is this long at size 100 %.
    pub fn tune(&mut self, tuning: &Tuning, seconds: f64) {
        let dullness = tuning.dullness(seconds);
        if self.dullness.replace(dullness) != Some(dullness) {
            self.coefficient.set(OnePole::curvature(dullness));
        }
    }

    #[inline(always)]
    pub fn tick(&mut self) {
        self.coefficient.tick();
    }

    #[inline(always)]
    pub fn process(&mut self, block: &mut Block, span: Span) {
        self.low_pass.process(block, &self.coefficient, span);
    }

    /// Several at once, which a desktop overlaps.
    #[inline(always)]
    pub fn process_all<const N: usize>(
        dampers: [&mut Self; N],
        blocks: &mut [Block; N],
        span: Span,
    ) {
        let poles = from_fn(|n| dampers[n].low_pass);
        let poles = OnePole::process_all(poles, blocks, from_fn(|n| dampers[n].coefficient), span);
        for (damper, pole) in dampers.into_iter().zip(poles) {
            damper.low_pass = pole;
        }
    }
}
