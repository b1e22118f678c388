//! The low-pass in a loop, which makes the highs die sooner.

use super::tuning::Tuning;
use crate::dsp::{Block, OnePole, Ramp, Span, Stereo};

#[derive(Default)]
pub(super) struct Damper {
    coefficient: Ramp,
    low_pass: OnePole,
}

impl Damper {
    /// For a loop that is this long at size 100 %.
    pub fn tune(&mut self, tuning: &Tuning, seconds: f64) {
        self.coefficient.set(tuning.dulling(seconds));
    }

    #[inline(always)]
    pub fn tick(&mut self) {
        self.coefficient.tick();
    }

    #[inline(always)]
    pub fn process(&mut self, block: &mut Block, span: Span) {
        self.low_pass.process(block, &self.coefficient, span);
    }

    /// Two at once, which a desktop overlaps.
    pub fn process_both([a, b]: [&mut Self; 2], blocks: &mut Stereo, span: Span) {
        let (poles, coefficients) = ([a.low_pass, b.low_pass], [a.coefficient, b.coefficient]);
        [a.low_pass, b.low_pass] = OnePole::process_all(poles, blocks, coefficients, span);
    }
}
