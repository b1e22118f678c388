//! Both channels' half-band filters in one register: the left's two rows, then the right's, each in
//! the low word of a 64-bit lane.

#![allow(unsafe_code, reason = "trait methods cannot enable a target feature")]

use super::{Down, GENTLE, HalfBand, Kernel, Oversampled, STEEP, Up, split};
use crate::dsp::vector::Registers;
use crate::dsp::{SILENCE, Span, Stereo, TICK, grow, shrink};
use core::arch::x86_64::*;
use core::array::from_fn;

impl<V: Registers> Kernel for V {
    #[inline(always)]
    fn up(self, filters: [&mut Up; 2], audio: &Stereo, span: Span) -> [Oversampled; 2] {
        // SAFETY: `self` is the proof.
        unsafe { up(filters, audio, span) }
    }

    #[inline(always)]
    fn down(self, filters: [&mut Down; 2], input: &[Oversampled; 2], span: Span) -> Stereo {
        // SAFETY: `self` is the proof.
        unsafe { down(filters.map(|filter| &mut filter.0), input, span) }
    }
}

#[target_feature(enable = "avx2")]
fn lanes([[a, b], [c, d]]: [[i32; 2]; 2]) -> __m256i {
    _mm256_setr_epi32(a, 0, b, 0, c, 0, d, 0)
}

#[inline(always)]
fn words(x: __m256i) -> [i32; 8] {
    // SAFETY: both are 32 bytes, of which any bits are a value.
    unsafe { core::mem::transmute(x) }
}

/// The states of a [`HalfBand`], in `PAIRS` pairs. A row that is one all-pass short gets one with a
/// coefficient of 1, which changes nothing.
struct Rows<const PAIRS: usize>([__m256i; PAIRS]);

impl<const PAIRS: usize> Rows<PAIRS> {
    #[target_feature(enable = "avx2")]
    fn load<const STATES: usize>(filters: [&HalfBand<STATES>; 2]) -> Self {
        let ([HalfBand(left), HalfBand(right)], mut pairs) =
            (filters, [_mm256_setzero_si256(); PAIRS]);
        for (first, pair) in (0..).step_by(2).zip(&mut pairs) {
            let second = if first + 1 < STATES { first + 1 } else { first - 1 };
            *pair = lanes([[left[first], left[second]], [right[first], right[second]]]);
        }
        Self(pairs)
    }

    #[inline(always)]
    fn store<const STATES: usize>(&self, channel: usize) -> HalfBand<STATES> {
        HalfBand(from_fn(|n| words(self.0[n / 2])[4 * channel + 2 * (n % 2)]))
    }

    #[inline]
    #[target_feature(enable = "avx2")]
    fn next<const N: usize>(&mut self, coefficients: [f64; N], mut x: __m256i) -> __m256i {
        for n in 0..PAIRS - 1 {
            let first = split(coefficients[2 * n]);
            let second = split(if 2 * n + 1 < N { coefficients[2 * n + 1] } else { 1.0 });
            let wholes = lanes([[-i32::from(first.0), -i32::from(second.0)]; 2]);
            let difference = _mm256_sub_epi32(x, self.0[n + 1]);
            let product = _mm256_mul_epi32(difference, lanes([[first.1, second.1]; 2]));
            let rest = _mm256_add_epi32(self.0[n], _mm256_and_si256(difference, wholes));
            self.0[n] = x;
            x = _mm256_add_epi32(rest, _mm256_srli_epi64::<32>(product));
        }
        self.0[PAIRS - 1] = x;
        x
    }
}

/// Runs `body` with the steep rows and the gentle ones.
#[inline]
#[target_feature(enable = "avx2")]
fn with_rows(filters: [&mut Up; 2], body: impl FnOnce(&mut Rows<4>, &mut Rows<3>)) {
    let mut steep = Rows::load([&filters[0].0, &filters[1].0]);
    let mut gentle = Rows::load([&filters[0].1, &filters[1].1]);
    body(&mut steep, &mut gentle);
    for (channel, filter) in filters.into_iter().enumerate() {
        *filter = Up(steep.store(channel), gentle.store(channel));
    }
}

#[target_feature(enable = "avx2")]
fn up(filters: [&mut Up; 2], audio: &Stereo, span: Span) -> [Oversampled; 2] {
    let mut output = [[[0; 4]; TICK]; 2];
    with_rows(filters, |steep, gentle| {
        for i in span.frames() {
            let x = lanes([[shrink::<3>(audio[0][i]); 2], [shrink::<3>(audio[1][i]); 2]]);
            let twice = steep.next(STEEP, x);
            let earlier = gentle.next(GENTLE, _mm256_shuffle_epi32::<0x00>(twice));
            let later = gentle.next(GENTLE, _mm256_shuffle_epi32::<0xaa>(twice));
            let ([a, _, b, _, e, _, f, _], [c, _, d, _, g, _, h, _]) =
                (words(earlier), words(later));
            (output[0][i], output[1][i]) = ([a, b, c, d], [e, f, g, h]);
        }
    });
    output
}

#[target_feature(enable = "avx2")]
fn down(filters: [&mut Up; 2], input: &[Oversampled; 2], span: Span) -> Stereo {
    // The mean of each channel's rows, in both.
    let mean = |rows| {
        let half = _mm256_srai_epi32::<1>(rows);
        _mm256_add_epi32(half, _mm256_shuffle_epi32::<0x4e>(half))
    };
    let mut output = [SILENCE; 2];
    with_rows(filters, |steep, gentle| {
        for i in span.frames() {
            let ([a, b, c, d], [e, f, g, h]) = (input[0][i], input[1][i]);
            let x = _mm256_setr_epi32(a, b, c, d, e, f, g, h);
            // The first row takes the later of two values.
            let earlier = mean(gentle.next(GENTLE, _mm256_shuffle_epi32::<0x05>(x)));
            let later = mean(gentle.next(GENTLE, _mm256_shuffle_epi32::<0xaf>(x)));
            let y = words(mean(steep.next(STEEP, _mm256_blend_epi32::<0xcc>(later, earlier))));
            (output[0][i], output[1][i]) = (grow(y[0]), grow(y[4]));
        }
    });
    output
}
