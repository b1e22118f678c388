//! The instructions that lanes are made of, for AVX2's registers and for AVX-512's.

#![allow(unsafe_code, reason = "trait methods cannot enable a target feature")]

use super::{Avx2, Avx512};
use crate::dsp::Sample;
use core::arch::x86_64::*;

/// Declares each function with its two bodies. `R` is the register.
macro_rules! registers {
    ($($(#[$doc:meta])* fn $name:ident($($argument:ident: $type:ty),*) -> $result:ty {
        $avx2:expr; $avx512:expr
    })*) => {
        /// Lanes have 32 bits, and wide ones 64. Nothing saturates.
        pub(crate) trait Instructions<R>: Copy {
            $($(#[$doc])* fn $name(self, $($argument: $type),*) -> $result;)*
        }
        registers!(Avx2, __m256i, $($name($($argument: $type),*) -> $result { $avx2 })*);
        registers!(Avx512, __m512i, $($name($($argument: $type),*) -> $result { $avx512 })*);
    };
    ($unit:ty, $register:ty, $($name:ident($($argument:ident: $type:ty),*) -> $result:ty { $body:expr })*) => {
        const _: () = {
            type R = $register;
            impl Instructions<R> for $unit {
                $(#[inline(always)]
                fn $name(self, $($argument: $type),*) -> $result {
                    // SAFETY: `self` is the proof. A load or a store cuts its slice to the
                    // register's length, and needs no alignment.
                    unsafe { $body }
                })*
            }
        };
    };
}

registers! {
    fn fill(x: i32) -> R { _mm256_set1_epi32(x); _mm512_set1_epi32(x) }
    fn fill_wide(x: i64) -> R { _mm256_set1_epi64x(x); _mm512_set1_epi64(x) }
    /// Each lane's own number.
    fn count() -> R {
        _mm256_setr_epi32(0, 1, 2, 3, 4, 5, 6, 7);
        _mm512_setr_epi32(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15)
    }
    fn get(from: &[Sample]) -> R {
        _mm256_loadu_si256(from[..8].as_ptr().cast());
        _mm512_loadu_si512(from[..16].as_ptr().cast())
    }
    fn put(x: R, to: &mut [Sample]) -> () {
        _mm256_storeu_si256(to[..8].as_mut_ptr().cast(), x);
        _mm512_storeu_si512(to[..16].as_mut_ptr().cast(), x)
    }

    fn add(a: R, b: R) -> R { _mm256_add_epi32(a, b); _mm512_add_epi32(a, b) }
    fn add_wide(a: R, b: R) -> R { _mm256_add_epi64(a, b); _mm512_add_epi64(a, b) }
    fn sub(a: R, b: R) -> R { _mm256_sub_epi32(a, b); _mm512_sub_epi32(a, b) }
    fn mul(a: R, b: R) -> R { _mm256_mullo_epi32(a, b); _mm512_mullo_epi32(a, b) }
    /// The even lanes' products.
    fn mul_wide(a: R, b: R) -> R { _mm256_mul_epi32(a, b); _mm512_mul_epi32(a, b) }
    fn min(a: R, b: R) -> R { _mm256_min_epi32(a, b); _mm512_min_epi32(a, b) }
    fn max(a: R, b: R) -> R { _mm256_max_epi32(a, b); _mm512_max_epi32(a, b) }
    fn abs(x: R) -> R { _mm256_abs_epi32(x); _mm512_abs_epi32(x) }
    fn or(a: R, b: R) -> R { _mm256_or_si256(a, b); _mm512_or_si512(a, b) }
    /// Whether they have no bit in common.
    fn are_apart(a: R, b: R) -> bool { _mm256_testz_si256(a, b) == 1; _mm512_test_epi32_mask(a, b) == 0 }

    fn left(x: R, bits: R) -> R { _mm256_sllv_epi32(x, bits); _mm512_sllv_epi32(x, bits) }
    fn left_wide(x: R, bits: R) -> R { _mm256_sllv_epi64(x, bits); _mm512_sllv_epi64(x, bits) }
    fn right(x: R, bits: R) -> R { _mm256_srlv_epi32(x, bits); _mm512_srlv_epi32(x, bits) }
    fn right_wide(x: R, bits: R) -> R { _mm256_srlv_epi64(x, bits); _mm512_srlv_epi64(x, bits) }
    fn right_signed(x: R, bits: R) -> R { _mm256_srav_epi32(x, bits); _mm512_srav_epi32(x, bits) }

    /// Copies each odd lane to the even one under it.
    fn down(x: R) -> R { _mm256_shuffle_epi32::<0xf5>(x); _mm512_shuffle_epi32::<0xf5>(x) }
    /// The other way.
    fn up(x: R) -> R { _mm256_shuffle_epi32::<0xa0>(x); _mm512_shuffle_epi32::<0xa0>(x) }
    fn merge(even: R, odd: R) -> R {
        _mm256_blend_epi32::<0xaa>(even, odd);
        _mm512_mask_blend_epi32(0xaaaa, even, odd)
    }
    fn if_greater(a: R, b: R, then: R, otherwise: R) -> R {
        _mm256_blendv_epi8(otherwise, then, _mm256_cmpgt_epi32(a, b));
        _mm512_mask_blend_epi32(_mm512_cmpgt_epi32_mask(a, b), otherwise, then)
    }
}

/// A proof that the processor has registers of some width.
pub(crate) trait Registers: Instructions<Self::Register> {
    type Register: Copy;
    const LANES: usize = size_of::<Self::Register>() / size_of::<Sample>();

    fn avx2(self) -> Avx2;
}

impl Registers for Avx2 {
    type Register = __m256i;

    #[inline(always)]
    fn avx2(self) -> Avx2 {
        self
    }
}

impl Registers for Avx512 {
    type Register = __m512i;

    #[inline(always)]
    fn avx2(self) -> Avx2 {
        self.into()
    }
}
