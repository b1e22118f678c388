//! Eight lanes in an AVX2 register. Each value carries the proof that the processor has AVX2.

#![allow(unsafe_code, reason = "operators and trait methods cannot enable a target feature")]

use super::{Avx2, Lanes, Products, Unit};
use crate::dsp::{Block, Ramp, Sample, Span, TICK};
use core::arch::x86_64::*;
use core::ops::{Add, AddAssign, Mul};

#[derive(Clone, Copy)]
pub(crate) struct Eight(pub Avx2, pub __m256i);

/// The products of the even lanes, and of the odd.
#[derive(Clone, Copy)]
pub(crate) struct EightProducts(Avx2, __m256i, __m256i);

impl Unit for Avx2 {
    type Lanes = Eight;

    #[inline(always)]
    fn steps(self, span: Span) -> impl Iterator<Item = usize> {
        (span.start / 8..span.end.min(TICK).div_ceil(8)).map(|step| 8 * step % TICK)
    }

    #[inline(always)]
    fn cover(self, span: Span, mut body: impl FnMut(usize)) {
        if span == Span::FULL {
            return span.frames().for_each(body);
        }
        for step in self.steps(span) {
            for lane in 0..8 {
                body(step + lane);
            }
        }
    }

    #[inline(always)]
    fn all(self, bits: i32) -> Eight {
        // SAFETY: `self` is the proof.
        Eight(self, unsafe { _mm256_set1_epi32(bits) })
    }

    #[inline(always)]
    fn load(self, block: &Block, frame: usize) -> Eight {
        // SAFETY: `self` is the proof, the slice has eight samples, and they need no alignment.
        Eight(self, unsafe { _mm256_loadu_si256(block[frame..frame + 8].as_ptr().cast()) })
    }

    #[inline(always)]
    fn ramp(self, ramp: &Ramp, frame: usize) -> Eight {
        let step = self.all(ramp.step());
        // SAFETY: `self` is the proof.
        unsafe {
            let lanes = _mm256_setr_epi32(0, 1, 2, 3, 4, 5, 6, 7);
            let way = _mm256_mullo_epi32(step.1, _mm256_add_epi32(self.all(frame as i32).1, lanes));
            Eight(self, _mm256_add_epi32(self.all(ramp.bits_at(0)).1, way))
        }
    }
}

impl Eight {
    /// Moves each 64-bit lane's high word to its low one.
    #[inline(always)]
    fn down(self) -> __m256i {
        // SAFETY: `self` holds the proof.
        unsafe { _mm256_shuffle_epi32::<0xf5>(self.1) }
    }

    /// The products with gains for the even lanes and for the odd, both of which are in even lanes.
    #[inline(always)]
    pub fn times_parted(self, [even, odd]: [__m256i; 2]) -> EightProducts {
        // SAFETY: `self` holds the proof.
        unsafe {
            EightProducts(
                self.0,
                _mm256_mul_epi32(self.1, even),
                _mm256_mul_epi32(self.down(), odd),
            )
        }
    }

    #[inline(always)]
    fn limit(self, bits: u32) -> __m256i {
        let (Self(avx2, x), edge) = (self, 1 << (bits - 1));
        // SAFETY: `self` holds the proof.
        unsafe { _mm256_min_epi32(_mm256_max_epi32(x, avx2.all(-edge).1), avx2.all(edge - 1).1) }
    }
}

impl Mul for Eight {
    type Output = EightProducts;
    #[inline(always)]
    fn mul(self, other: Self) -> EightProducts {
        self.times_parted([other.1, other.down()])
    }
}

impl Lanes for Eight {
    #[inline(always)]
    fn store(self, block: &mut Block, frame: usize) {
        // SAFETY: `self` holds the proof, the slice has eight samples, and they need no alignment.
        unsafe { _mm256_storeu_si256(block[frame..frame + 8].as_mut_ptr().cast(), self.1) }
    }

    #[inline(always)]
    fn plus(self, product: EightProducts) -> Self {
        let (Self(avx2, x), Self(_, term)) = (self, product.round_wrapping());
        // SAFETY: `self` holds the proof.
        unsafe {
            // The room under and over `x` does not wait for the product.
            let zero = _mm256_setzero_si256();
            let least = _mm256_sub_epi32(avx2.all(i32::MIN).1, _mm256_min_epi32(x, zero));
            let most = _mm256_sub_epi32(avx2.all(i32::MAX).1, _mm256_max_epi32(x, zero));
            Self(avx2, _mm256_add_epi32(x, _mm256_min_epi32(_mm256_max_epi32(term, least), most)))
        }
    }

    #[inline(always)]
    fn bleed<const BITS: u32>(self) -> Self {
        // SAFETY: `self` holds the proof.
        Self(self.0, unsafe { _mm256_sub_epi32(self.1, self.limit(BITS)) })
    }
}

impl EightProducts {
    #[inline(always)]
    pub fn high_words(self) -> Eight {
        let Self(avx2, even, odd) = self;
        // SAFETY: `self` holds the proof.
        Eight(avx2, unsafe { _mm256_blend_epi32::<0xaa>(Eight(avx2, even).down(), odd) })
    }

    /// [`Products::round`] for sums that are in range.
    #[inline(always)]
    pub fn round_wrapping(self) -> Eight {
        const POINT: i32 = Sample::FRAC_NBITS as i32;
        let Self(avx2, even, odd) = self.plus_half(POINT as u32);
        // SAFETY: `self` holds the proof.
        unsafe {
            let (even, odd) =
                (_mm256_srli_epi64::<POINT>(even), _mm256_slli_epi64::<{ 32 - POINT }>(odd));
            Eight(avx2, _mm256_blend_epi32::<0xaa>(even, odd))
        }
    }

    /// Makes a shift by this many bits round to the nearest.
    #[inline(always)]
    fn plus_half(self, shift: u32) -> Self {
        // SAFETY: `self` holds the proof.
        let half = unsafe { _mm256_set1_epi64x(1 << (shift - 1)) };
        self + Self(self.0, half, half)
    }
}

impl Add for EightProducts {
    type Output = Self;
    #[inline(always)]
    fn add(self, other: Self) -> Self {
        // SAFETY: `self` holds the proof.
        unsafe {
            Self(self.0, _mm256_add_epi64(self.1, other.1), _mm256_add_epi64(self.2, other.2))
        }
    }
}

impl AddAssign for EightProducts {
    #[inline(always)]
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

impl Products for EightProducts {
    type Lanes = Eight;

    #[inline(always)]
    fn narrow<const SHIFT: u32>(self) -> Eight {
        let sum @ Self(avx2, even, odd) = self.plus_half(SHIFT);
        // SAFETY: `self` holds the proof.
        unsafe {
            let low = _mm256_blend_epi32::<0xaa>(even, _mm256_shuffle_epi32::<0xa0>(odd));
            let high =
                _mm256_sllv_epi32(sum.high_words().limit(SHIFT), avx2.all(32 - SHIFT as i32).1);
            Eight(avx2, _mm256_or_si256(high, _mm256_srlv_epi32(low, avx2.all(SHIFT as i32).1)))
        }
    }
}
