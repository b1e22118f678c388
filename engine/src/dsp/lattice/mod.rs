//! An all-pass's two sums, `w = x + back * d` and `y = gain * w + through * d`, for gains of at most 1.

#[cfg(target_arch = "x86_64")]
mod many;

use super::mix::fed_back;
use super::vector::{Lanes, Portable, Products, Unit};
use super::{Block, Ramp, Span, vector};

/// A unit's way to work them out.
pub(crate) trait Lattice: Unit {
    /// Turns `block` from `x` into `y`, and puts `w` in `line`. The ramps are `back`, `gain` and
    /// `through`.
    fn lattice(self, block: &mut Block, d: &Block, line: &mut Block, ramps: [&Ramp; 3], span: Span);
}

impl Lattice for Portable {
    #[inline(never)]
    fn lattice(
        self,
        block: &mut Block,
        d: &Block,
        line: &mut Block,
        ramps: [&Ramp; 3],
        span: Span,
    ) {
        let [back, gain, through] = ramps;
        if !ramps.iter().any(|ramp| ramp.is_moving()) {
            saturating(self, block, d, line, [back.still(), gain.still(), through.still()], span);
        } else if vector::PRESENT {
            saturating(self, block, d, line, [*back, *gain, *through], span);
        } else {
            // A Cortex-M hasn't the registers for three ramps at once.
            back.feed_back(block, d, span);
            *line = *block;
            Ramp::mix(block, gain, d, through, span);
        }
    }
}

#[inline(always)]
fn saturating(
    v: impl Unit,
    block: &mut Block,
    d: &Block,
    line: &mut Block,
    [back, gain, through]: [Ramp; 3],
    span: Span,
) {
    for i in v.steps(span) {
        let d = v.load(d, i);
        let w = fed_back(v.load(block, i), d, v.ramp(&back, i));
        w.store(line, i);
        (w * v.ramp(&gain, i) + d * v.ramp(&through, i)).round().store(block, i);
    }
}
