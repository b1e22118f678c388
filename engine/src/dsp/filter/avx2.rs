//! A whole tick of a stereo filter with its four integrators in one register: band and low of the
//! left channel in its lower half, and of the right in its upper.

#![allow(unsafe_code, reason = "vector loads and stores take raw pointers")]

use super::{Filter, Integrator, Kernel};
use crate::dsp::vector::{Avx2, Eight, Products, Unit};
use crate::dsp::{Block, Ramp, Span, Stereo, TICK};
use core::arch::x86_64::*;

impl Kernel for Avx2 {
    #[inline(always)]
    fn filter<const N: usize>(self, filter: &mut Filter<N>, audio: &mut [Block; N], span: Span) {
        match (filter.states.as_mut_array(), audio.as_mut_array()) {
            // SAFETY: `self` is the proof.
            (Some(states), Some(audio)) => unsafe {
                stereo(self, states, &filter.poles, &filter.mix, audio)
            },
            _ => filter.run(audio, span),
        }
    }
}

/// The same four frames of a ramp in each half.
#[target_feature(enable = "avx2")]
fn twice(avx2: Avx2, ramp: &Ramp, frame: usize) -> Eight {
    Eight(avx2, _mm256_permute4x64_epi64::<0x44>(avx2.ramp(ramp, frame).1))
}

/// Two of each half's words from `a`, then two from `b`.
#[target_feature(enable = "avx2")]
fn pick<const WORDS: i32>(a: __m256i, b: __m256i) -> __m256i {
    _mm256_castps_si256(_mm256_shuffle_ps::<WORDS>(_mm256_castsi256_ps(a), _mm256_castsi256_ps(b)))
}

#[target_feature(enable = "avx2")]
fn stereo(
    avx2: Avx2,
    states: &mut [[Integrator; 2]; 2],
    [p0, p1, p2]: &[Ramp; 3],
    mix: &[Ramp; 3],
    [left, right]: &mut Stereo,
) {
    let pair = |band: i32, low: i32| _mm256_setr_epi32(band, 0, low, 0, band, 0, low, 0);
    let at = |frame| {
        [pair(p0.bits_at(frame), p1.bits_at(frame)), pair(p1.bits_at(frame), p2.bits_at(frame))]
    };
    let (mut poles, next) = (at(0), at(1));
    let steps = [_mm256_sub_epi32(next[0], poles[0]), _mm256_sub_epi32(next[1], poles[1])];
    // Limits for the high words that leave the low words alone.
    const EDGE: i64 = 1 << (Integrator::BITS - 1);
    let least = _mm256_set1_epi64x(-EDGE << 32 | 0x8000_0000);
    let most = _mm256_set1_epi64x((EDGE - 1) << 32 | 0x7fff_ffff);
    let [[a, b], [c, d]] = *states;
    let mut state = _mm256_setr_epi64x(a.0, b.0, c.0, d.0);

    let mut next = |x: __m256i| {
        let (before, operands) = (state, _mm256_slli_epi32::<2>(state));
        let band = _mm256_shuffle_epi32::<0x55>(operands);
        let error = _mm256_sub_epi32(x, _mm256_shuffle_epi32::<0xff>(operands));
        state = _mm256_add_epi64(state, _mm256_mul_epi32(poles[0], band));
        state = _mm256_add_epi64(state, _mm256_mul_epi32(poles[1], error));
        state = _mm256_min_epi32(_mm256_max_epi32(state, least), most);
        poles = [_mm256_add_epi32(poles[0], steps[0]), _mm256_add_epi32(poles[1], steps[1])];
        _mm256_add_epi32(before, state)
    };
    for frame in (0..TICK).step_by(4) {
        let (left, right) =
            (left[frame..][..4].as_mut_ptr().cast(), right[frame..][..4].as_mut_ptr().cast());
        // SAFETY: each pointer is to four 32-bit samples, and the load needs no alignment.
        let x = unsafe { _mm256_loadu2_m128i(right, left) };
        let shrunk = _mm256_srai_epi32::<2>(x);
        let first = pick::<0xdd>(
            next(_mm256_shuffle_epi32::<0x00>(shrunk)),
            next(_mm256_shuffle_epi32::<0x55>(shrunk)),
        );
        let second = pick::<0xdd>(
            next(_mm256_shuffle_epi32::<0xaa>(shrunk)),
            next(_mm256_shuffle_epi32::<0xff>(shrunk)),
        );
        let sum = Eight(avx2, x) * twice(avx2, &mix[0], frame)
            + Eight(avx2, pick::<0x88>(first, second)) * twice(avx2, &mix[1], frame)
            + Eight(avx2, pick::<0xdd>(first, second)) * twice(avx2, &mix[2], frame);
        // SAFETY: as for the load.
        unsafe { _mm256_storeu2_m128i(right, left, sum.narrow::<21>().1) };
    }
    // SAFETY: four integrators are four 64-bit words, and the store needs no alignment.
    unsafe { _mm256_storeu_si256(states.as_mut_ptr().cast(), state) };
}
