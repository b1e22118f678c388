//! Sums of products, written once for one frame at a time and for eight.
//!
//! The compiler's own vectorisation of a 64-bit sum works four at a time and spends most of its
//! instructions moving lanes about, so the busiest loops name their lanes.

#[cfg(target_arch = "x86_64")]
mod eight;

#[cfg(target_arch = "x86_64")]
pub(super) use eight::{Eight, with_avx2};

use super::{Block, Ramp, Sample, bleed, narrow};
use core::ops::{Add, Mul};

/// The 32-bit values of some frames in a row. Their products have 64 bits.
pub(super) trait Lanes: Copy + Mul<Output = Self::Wide> {
    type Wide: Copy + Add<Output = Self::Wide>;

    fn all(bits: i32) -> Self;
    fn load(block: &Block, frame: usize) -> Self;
    fn store(self, block: &mut Block, frame: usize);
    fn ramp(ramp: &Ramp, frame: usize) -> Self;
    /// As [`narrow`].
    fn narrow<const SHIFT: u32>(sum: Self::Wide) -> Self;
    /// Adds a sample times a gain of at most 1, rounded and saturating.
    fn plus(self, product: Self::Wide) -> Self;
    /// As [`bleed`].
    fn bleed<const BITS: u32>(self) -> Self;

    /// A sum of samples times gains, as a sample.
    #[inline(always)]
    fn round(sum: Self::Wide) -> Self {
        Self::narrow::<{ Sample::FRAC_NBITS }>(sum)
    }
}

/// Runs the body over the span with `$lanes` as its [`Lanes`] type, and `$i` as the first frame.
macro_rules! each_lanes {
    ($span:expr, |$lanes:ident, $i:ident| $body:block) => {
        'done: {
            #[cfg(target_arch = "x86_64")]
            if $crate::dsp::lanes::with_avx2(
                $span,
                #[inline(always)]
                || {
                    type $lanes = $crate::dsp::lanes::Eight;
                    for group in 0..$crate::dsp::TICK / 8 {
                        let $i = 8 * group;
                        $body
                    }
                },
            ) {
                break 'done;
            }
            type $lanes = $crate::dsp::lanes::One;
            for $i in $span.frames() $body
            break 'done;
        }
    };
}
pub(super) use each_lanes;

#[derive(Clone, Copy)]
pub(super) struct One(pub i32);

impl Mul for One {
    type Output = i64;
    #[inline(always)]
    fn mul(self, other: Self) -> i64 {
        i64::from(self.0) * i64::from(other.0)
    }
}

impl Lanes for One {
    type Wide = i64;

    #[inline(always)]
    fn all(bits: i32) -> Self {
        Self(bits)
    }

    #[inline(always)]
    fn load(block: &Block, frame: usize) -> Self {
        Self(block[frame].to_bits())
    }

    #[inline(always)]
    fn store(self, block: &mut Block, frame: usize) {
        block[frame] = Sample::from_bits(self.0);
    }

    #[inline(always)]
    fn ramp(ramp: &Ramp, frame: usize) -> Self {
        Self(ramp.bits_at(frame))
    }

    #[inline(always)]
    fn narrow<const SHIFT: u32>(sum: i64) -> Self {
        Self(narrow::<SHIFT>(sum))
    }

    #[inline(always)]
    fn plus(self, product: i64) -> Self {
        const POINT: u32 = Sample::FRAC_NBITS;
        Self(self.0.saturating_add(((product + (1 << (POINT - 1))) >> POINT) as i32))
    }

    #[inline(always)]
    fn bleed<const BITS: u32>(self) -> Self {
        Self(bleed::<BITS>(Sample::from_bits(self.0)).to_bits())
    }
}
