//! Eight lanes in an AVX2 register.
//!
//! Only code that has seen the processor report AVX2 may make one: `each_lanes!` and the kernels
//! in `avx2.rs` files. That is the safety argument of every block here.

#![allow(unsafe_code, clippy::undocumented_unsafe_blocks, reason = "see above")]

use super::Lanes;
use crate::dsp::{Block, Ramp, Sample, Span, vector};
use core::arch::x86_64::*;
use core::ops::{Add, Mul};

/// Runs `body`, which must be `#[inline(always)]`, with AVX2, unless the span cannot use it.
#[inline(always)]
pub(in crate::dsp) fn with_avx2(span: Span, body: impl FnOnce()) -> bool {
    #[target_feature(enable = "avx2")]
    fn run(body: impl FnOnce()) {
        body();
    }
    vector::has_avx2(span).then(|| unsafe { run(body) }).is_some()
}

#[derive(Clone, Copy)]
pub(in crate::dsp) struct Eight(pub __m256i);

/// The products of the even lanes, and of the odd.
#[derive(Clone, Copy)]
pub(in crate::dsp) struct Products(__m256i, __m256i);

/// Moves each 64-bit lane's high word to its low one.
#[inline(always)]
fn down(x: __m256i) -> __m256i {
    unsafe { _mm256_shuffle_epi32::<0xf5>(x) }
}

impl Products {
    #[inline(always)]
    pub fn high_words(self) -> __m256i {
        unsafe { _mm256_blend_epi32::<0xaa>(down(self.0), self.1) }
    }
}

impl Mul for Eight {
    type Output = Products;
    #[inline(always)]
    fn mul(self, Self(other): Self) -> Products {
        unsafe {
            Products(_mm256_mul_epi32(self.0, other), _mm256_mul_epi32(down(self.0), down(other)))
        }
    }
}

impl Add for Products {
    type Output = Self;
    #[inline(always)]
    fn add(self, other: Self) -> Self {
        unsafe { Self(_mm256_add_epi64(self.0, other.0), _mm256_add_epi64(self.1, other.1)) }
    }
}

#[inline(always)]
fn limit(x: __m256i, bits: u32) -> __m256i {
    let edge = 1 << (bits - 1);
    unsafe {
        _mm256_min_epi32(_mm256_max_epi32(x, _mm256_set1_epi32(-edge)), _mm256_set1_epi32(edge - 1))
    }
}

impl Lanes for Eight {
    type Wide = Products;

    #[inline(always)]
    fn all(bits: i32) -> Self {
        unsafe { Self(_mm256_set1_epi32(bits)) }
    }

    #[inline(always)]
    fn load(block: &Block, frame: usize) -> Self {
        unsafe { Self(_mm256_loadu_si256(block[frame..frame + 8].as_ptr().cast())) }
    }

    #[inline(always)]
    fn store(self, block: &mut Block, frame: usize) {
        unsafe { _mm256_storeu_si256(block[frame..frame + 8].as_mut_ptr().cast(), self.0) }
    }

    #[inline(always)]
    fn ramp(ramp: &Ramp, frame: usize) -> Self {
        let step = ramp.bits_at(1).wrapping_sub(ramp.bits_at(0));
        unsafe {
            let steps =
                _mm256_mullo_epi32(Self::all(step).0, _mm256_setr_epi32(0, 1, 2, 3, 4, 5, 6, 7));
            Self(_mm256_add_epi32(Self::all(ramp.bits_at(frame)).0, steps))
        }
    }

    #[inline(always)]
    fn narrow<const SHIFT: u32>(sum: Products) -> Self {
        unsafe {
            let half = _mm256_set1_epi64x(1 << (SHIFT - 1));
            let sum = sum + Products(half, half);
            let low = _mm256_blend_epi32::<0xaa>(sum.0, _mm256_shuffle_epi32::<0xa0>(sum.1));
            let high =
                _mm256_sllv_epi32(limit(sum.high_words(), SHIFT), Self::all(32 - SHIFT as i32).0);
            Self(_mm256_or_si256(high, _mm256_srlv_epi32(low, Self::all(SHIFT as i32).0)))
        }
    }

    #[inline(always)]
    fn plus(self, product: Products) -> Self {
        const POINT: i32 = Sample::FRAC_NBITS as i32;
        unsafe {
            let half = _mm256_set1_epi64x(1 << (POINT - 1));
            let Products(even, odd) = product + Products(half, half);
            let term = _mm256_blend_epi32::<0xaa>(
                _mm256_srli_epi64::<POINT>(even),
                _mm256_slli_epi64::<{ 32 - POINT }>(odd),
            );
            // The room under and over `self` does not wait for the product.
            let zero = _mm256_setzero_si256();
            let least = _mm256_sub_epi32(Self::all(i32::MIN).0, _mm256_min_epi32(self.0, zero));
            let most = _mm256_sub_epi32(Self::all(i32::MAX).0, _mm256_max_epi32(self.0, zero));
            Self(_mm256_add_epi32(self.0, _mm256_min_epi32(_mm256_max_epi32(term, least), most)))
        }
    }

    #[inline(always)]
    fn bleed<const BITS: u32>(self) -> Self {
        unsafe { Self(_mm256_sub_epi32(self.0, limit(self.0, BITS))) }
    }
}
