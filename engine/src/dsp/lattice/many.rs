//! A third of the work is saturation. So a whole tick is tried without it, which gives the same bits
//! while `d` and `w` stay under a quarter of the range: 12 dB over full scale.

use super::{Lattice, saturating};
use crate::dsp::mix::BLEED;
use crate::dsp::vector::{Lanes, Many, Portable, Registers, Unit};
use crate::dsp::{Block, Ramp, Span};

impl<V: Registers> Lattice for V {
    #[inline(always)]
    fn lattice(
        self,
        block: &mut Block,
        d: &Block,
        line: &mut Block,
        ramps: [&Ramp; 3],
        span: Span,
    ) {
        let [back, gain, through] = ramps;
        if span != Span::FULL {
            return saturating(self, block, d, line, [*back, *gain, *through], span);
        }
        let is_right = if back.is_moving() || gain.is_moving() || through.is_moving() {
            wrapping(self, block, d, line, [*back, *gain, *through])
        } else {
            wrapping(self, block, d, line, [back.still(), gain.still(), through.still()])
        };
        if !is_right {
            core::hint::cold_path();
            // Takes `x` back out of `w`, and starts again.
            for i in self.steps(span) {
                (self.load(line, i) - term(self.load(d, i), self.ramp(back, i))).store(block, i);
            }
            Portable.lattice(block, d, line, ramps, span);
        }
    }
}

/// What `w` has beyond `x`.
#[inline(always)]
fn term<V: Registers>(d: Many<V>, back: Many<V>) -> Many<V> {
    (d.bleed::<BLEED>() * back).round_wrapping()
}

/// Returns false if a sum might have wrapped.
#[inline(always)]
fn wrapping<V: Registers>(
    v: V,
    block: &mut Block,
    d: &Block,
    line: &mut Block,
    [back, gain, through]: [Ramp; 3],
) -> bool {
    let mut sizes = v.fill(0);
    for i in v.steps(Span::FULL) {
        let d = v.load(d, i);
        let w = v.load(block, i) + term(d, v.ramp(&back, i));
        w.store(line, i);
        (w * v.ramp(&gain, i) + d * v.ramp(&through, i)).round_wrapping().store(block, i);
        sizes = v.or(sizes, v.or(v.abs(d.1), v.abs(w.1)));
    }
    v.are_apart(sizes, v.fill(-1 << 29))
}
