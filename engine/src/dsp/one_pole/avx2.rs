//! Up to four low-passes in one register, a 64-bit lane each.

#![allow(unsafe_code, reason = "vector loads and stores take raw pointers")]

use super::{Kernel, OnePole};
use crate::dsp::vector::{Portable, Registers};
use crate::dsp::{Block, Ramp, Sample, Span, TICK, Wide};
use core::arch::x86_64::*;

const GROUP: usize = 4;

impl<V: Registers> Kernel for V {
    #[inline(always)]
    fn low_pass<const N: usize>(
        self,
        poles: &mut [OnePole; N],
        blocks: &mut [Block; N],
        coefficients: &[Ramp; N],
        span: Span,
    ) {
        if span != Span::FULL || !(2..=4).contains(&N) {
            return Portable.low_pass(poles, blocks, coefficients, span);
        }
        // SAFETY: `self` is the proof.
        unsafe { side_by_side(poles, blocks, coefficients) }
    }
}

/// As [`OnePole::next`] for a whole tick. Spare lanes repeat the last filter.
#[inline]
#[target_feature(enable = "avx2")]
fn side_by_side<const N: usize>(
    poles: &mut [OnePole; N],
    blocks: &mut [Block; N],
    coefficients: &[Ramp; N],
) {
    const POINT: i32 = Sample::FRAC_NBITS as i32;
    let (a, b, c, d) = (0, 1.min(N - 1), 2.min(N - 1), N - 1);
    let lanes = |of: &dyn Fn(usize) -> i64| _mm256_setr_epi64x(of(a), of(b), of(c), of(d));
    let mut share = lanes(&|n| coefficients[n].bits_at(0).into());
    let step = lanes(&|n| coefficients[n].step().into());
    let mut sum = lanes(&|n| poles[n].0.0);
    let mut floor = _mm256_srli_epi64::<POINT>(sum);
    let mut next = |x: __m256| {
        let pulled = _mm256_add_epi64(sum, _mm256_mul_epi32(_mm256_castps_si256(x), share));
        // With one share for both, the compiler would multiply their 33-bit difference.
        let back = _mm256_sub_epi32(_mm256_setzero_si256(), share);
        sum = _mm256_add_epi64(pulled, _mm256_mul_epi32(floor, back));
        (floor, share) = (_mm256_srli_epi64::<POINT>(sum), _mm256_add_epi32(share, step));
        _mm256_castsi256_ps(floor)
    };
    for frame in (0..TICK).step_by(GROUP) {
        let [at_a, at_b, at_c, at_d] = {
            let first = blocks.as_flattened_mut().as_mut_ptr().cast::<f32>();
            let at = |n: usize| first.wrapping_add(n * TICK + frame);
            [at(a), at(b), at(c), at(d)]
        };
        // SAFETY: each pointer is to four 32-bit samples of a block, which need no alignment.
        let (even, odd) =
            unsafe { (_mm256_loadu2_m128(at_c, at_a), _mm256_loadu2_m128(at_d, at_b)) };
        let (y0, y1) = (
            next(_mm256_shuffle_ps::<0x00>(even, odd)),
            next(_mm256_shuffle_ps::<0x55>(even, odd)),
        );
        let (y2, y3) = (
            next(_mm256_shuffle_ps::<0xaa>(even, odd)),
            next(_mm256_shuffle_ps::<0xff>(even, odd)),
        );
        let (early, late) = (_mm256_shuffle_ps::<0x88>(y0, y1), _mm256_shuffle_ps::<0x88>(y2, y3));
        // SAFETY: as for the loads.
        unsafe {
            _mm256_storeu2_m128(at_c, at_a, _mm256_shuffle_ps::<0x88>(early, late));
            _mm256_storeu2_m128(at_d, at_b, _mm256_shuffle_ps::<0xdd>(early, late));
        }
    }
    let mut sums = [0; 4];
    // SAFETY: four 64-bit sums are a register, and need no alignment.
    unsafe { _mm256_storeu_si256(sums.as_mut_ptr().cast(), sum) };
    for (pole, sum) in poles.iter_mut().zip(sums) {
        pole.0 = Wide(sum);
    }
}
