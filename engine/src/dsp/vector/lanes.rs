//! Sums of products, written once for one frame at a time and for eight.
//!
//! The compiler's own vectorisation of a 64-bit sum works four at a time and spends most of its
//! instructions moving lanes about, so the busiest loops name their lanes.

use super::Portable;
use crate::dsp::{Block, Ramp, Sample, Span, bleed, narrow};
use core::ops::{Add, AddAssign, Mul};

/// What the dispatcher hands out: the only source of lanes.
pub(crate) trait Unit: Copy {
    type Lanes: Lanes;

    /// The first frame of each set of lanes that has a frame of the span.
    fn steps(self, span: Span) -> impl Iterator<Item = usize>;
    /// Runs `body` for every frame of those sets.
    fn cover(self, span: Span, body: impl FnMut(usize));
    /// For light work: the whole tick, where that is too few steps to be worth a loop.
    #[inline(always)]
    fn widen(self, span: Span) -> Span {
        if size_of::<Self::Lanes>() >= size_of::<Block>() / 2 { Span::FULL } else { span }
    }
    fn all(self, bits: i32) -> Self::Lanes;
    fn load(self, block: &Block, frame: usize) -> Self::Lanes;
    fn ramp(self, ramp: &Ramp, frame: usize) -> Self::Lanes;
}

/// The 32-bit values of some frames in a row.
pub(crate) trait Lanes: Copy + Mul<Output: Products<Lanes = Self>> {
    fn store(self, block: &mut Block, frame: usize);
    /// Adds a sample times a gain of at most 1, rounded and saturating.
    fn plus(self, product: Self::Output) -> Self;
    /// As [`bleed`].
    fn bleed<const BITS: u32>(self) -> Self;
}

/// Their products, with 64 bits.
pub(crate) trait Products: Copy + Add<Output = Self> + AddAssign {
    type Lanes;

    /// As [`narrow`].
    fn narrow<const SHIFT: u32>(self) -> Self::Lanes;

    /// A sum of samples times gains, as samples.
    #[inline(always)]
    fn round(self) -> Self::Lanes {
        self.narrow::<{ Sample::FRAC_NBITS }>()
    }
}

#[derive(Clone, Copy)]
pub(crate) struct One(pub i32);

impl Unit for Portable {
    type Lanes = One;

    #[inline(always)]
    fn steps(self, span: Span) -> impl Iterator<Item = usize> {
        span.frames()
    }

    #[inline(always)]
    fn cover(self, span: Span, mut body: impl FnMut(usize)) {
        for i in span.frames() {
            body(i);
        }
    }

    #[inline(always)]
    fn all(self, bits: i32) -> One {
        One(bits)
    }

    #[inline(always)]
    fn load(self, block: &Block, frame: usize) -> One {
        One(block[frame].to_bits())
    }

    #[inline(always)]
    fn ramp(self, ramp: &Ramp, frame: usize) -> One {
        One(ramp.bits_at(frame))
    }
}

impl Mul for One {
    type Output = i64;
    #[inline(always)]
    fn mul(self, other: Self) -> i64 {
        i64::from(self.0) * i64::from(other.0)
    }
}

impl Lanes for One {
    #[inline(always)]
    fn store(self, block: &mut Block, frame: usize) {
        block[frame] = Sample::from_bits(self.0);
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

impl Products for i64 {
    type Lanes = One;

    #[inline(always)]
    fn narrow<const SHIFT: u32>(self) -> One {
        One(narrow::<SHIFT>(self))
    }
}
