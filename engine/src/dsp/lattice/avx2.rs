//! A third of the work is saturation. So a whole tick is tried without it, which gives the same bits
//! while `d` and `w` stay under a quarter of the range: 12 dB over full scale.

#![allow(unsafe_code, reason = "trait methods cannot enable a target feature")]

use super::{Lattice, saturating};
use crate::dsp::mix::BLEED;
use crate::dsp::vector::{Avx2, Eight, Lanes, Portable, Unit};
use crate::dsp::{Block, Ramp, Span};
use core::arch::x86_64::*;

impl Lattice for Avx2 {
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
            redo(self, block, d, line, [*back, *gain, *through]);
        }
    }
}

/// What `w` has beyond `x`.
#[inline(always)]
fn term(d: Eight, back: Eight) -> __m256i {
    (d.bleed::<BLEED>() * back).round_wrapping().1
}

/// Returns false if a sum might have wrapped.
#[inline(always)]
fn wrapping(v: Avx2, block: &mut Block, d: &Block, line: &mut Block, ramps: [Ramp; 3]) -> bool {
    let mut gains = [v.ramp(&ramps[0], 0), v.ramp(&ramps[1], 0), v.ramp(&ramps[2], 0)];
    let mut sizes = v.all(0).1;
    // SAFETY: `v` is the proof.
    unsafe {
        for i in v.steps(Span::FULL) {
            let (d, [back, gain, through]) = (v.load(d, i), gains);
            for (gain, ramp) in gains.iter_mut().zip(ramps) {
                gain.1 = _mm256_add_epi32(gain.1, v.all(8 * ramp.step()).1);
            }
            let w = Eight(v, _mm256_add_epi32(v.load(block, i).1, term(d, back)));
            w.store(line, i);
            (w * gain + d * through).round_wrapping().store(block, i);
            let size = _mm256_or_si256(_mm256_abs_epi32(d.1), _mm256_abs_epi32(w.1));
            sizes = _mm256_or_si256(sizes, size);
        }
        _mm256_testz_si256(sizes, v.all(-1 << 29).1) == 1
    }
}

/// Takes `x` back out of `w`, and starts again.
#[cold]
#[inline(never)]
fn redo(v: Avx2, block: &mut Block, d: &Block, line: &mut Block, ramps: [Ramp; 3]) {
    for i in v.steps(Span::FULL) {
        let term = term(v.load(d, i), v.ramp(&ramps[0], i));
        // SAFETY: `v` is the proof.
        Eight(v, unsafe { _mm256_sub_epi32(v.load(line, i).1, term) }).store(block, i);
    }
    Portable.lattice(block, d, line, ramps.each_ref(), Span::FULL);
}
