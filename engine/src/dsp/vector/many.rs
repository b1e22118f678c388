//! Eight or sixteen lanes in a register. Each value carries the proof that the processor has it.

use super::{Lanes, Products, Registers, Unit};
use crate::dsp::{Block, Ramp, Sample, Span, TICK};
use core::ops::{Add, AddAssign, Mul, Shl, Shr, Sub};

/// Its sums and differences wrap.
#[derive(Clone, Copy)]
pub(crate) struct Many<V: Registers>(pub V, pub V::Register);

/// The products of the even lanes, and of the odd.
#[derive(Clone, Copy)]
pub(crate) struct ManyProducts<V: Registers>(V, V::Register, V::Register);

impl<V: Registers> Unit for V {
    type Lanes = Many<V>;

    #[inline(always)]
    fn steps(self, span: Span) -> impl Iterator<Item = usize> {
        let steps = span.start / V::LANES..span.end.min(TICK).div_ceil(V::LANES);
        steps.map(|step| V::LANES * step % TICK)
    }

    #[inline(always)]
    fn cover(self, span: Span, mut body: impl FnMut(usize)) {
        if span == Span::FULL {
            return span.frames().for_each(body);
        }
        for step in self.steps(span) {
            for lane in 0..V::LANES {
                body(step + lane);
            }
        }
    }

    #[inline(always)]
    fn all(self, bits: i32) -> Many<V> {
        Many(self, self.fill(bits))
    }

    #[inline(always)]
    fn load(self, block: &Block, frame: usize) -> Many<V> {
        Many(self, self.get(&block[frame..]))
    }

    #[inline(always)]
    fn ramp(self, ramp: &Ramp, frame: usize) -> Many<V> {
        Many::line(self, ramp.bits_at(0), ramp.step(), frame)
    }
}

impl<V: Registers> Many<V> {
    /// `first + step * i` for the frames from `frame`.
    #[inline(always)]
    pub fn line(v: V, first: i32, step: i32, frame: usize) -> Self {
        let frames = v.add(v.fill(frame as i32), v.count());
        v.all(first) + Self(v, v.mul(v.fill(step), frames))
    }

    /// The products with gains for the even lanes and for the odd, both of which are in even lanes.
    #[inline(always)]
    pub fn times_parted(self, [even, odd]: [V::Register; 2]) -> ManyProducts<V> {
        let Self(v, x) = self;
        ManyProducts(v, v.mul_wide(x, even), v.mul_wide(v.down(x), odd))
    }

    /// A shift that brings in zeros.
    #[inline(always)]
    pub fn unsigned_shr(self, bits: u32) -> Self {
        Self(self.0, self.0.right(self.1, self.0.fill(bits as i32)))
    }

    #[inline(always)]
    fn clamp(self, least: Self, most: Self) -> Self {
        Self(self.0, self.0.min(self.0.max(self.1, least.1), most.1))
    }

    #[inline(always)]
    fn limit(self, bits: u32) -> Self {
        let edge = 1 << (bits - 1);
        self.clamp(self.0.all(-edge), self.0.all(edge - 1))
    }
}

impl<V: Registers> Add for Many<V> {
    type Output = Self;
    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self(self.0, self.0.add(self.1, other.1))
    }
}

impl<V: Registers> Sub for Many<V> {
    type Output = Self;
    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        Self(self.0, self.0.sub(self.1, other.1))
    }
}

impl<V: Registers> Shl<u32> for Many<V> {
    type Output = Self;
    #[inline(always)]
    fn shl(self, bits: u32) -> Self {
        Self(self.0, self.0.left(self.1, self.0.fill(bits as i32)))
    }
}

impl<V: Registers> Shr<u32> for Many<V> {
    type Output = Self;
    #[inline(always)]
    fn shr(self, bits: u32) -> Self {
        Self(self.0, self.0.right_signed(self.1, self.0.fill(bits as i32)))
    }
}

impl<V: Registers> Mul for Many<V> {
    type Output = ManyProducts<V>;
    #[inline(always)]
    fn mul(self, other: Self) -> ManyProducts<V> {
        self.times_parted([other.1, self.0.down(other.1)])
    }
}

impl<V: Registers> Lanes for Many<V> {
    #[inline(always)]
    fn store(self, block: &mut Block, frame: usize) {
        self.0.put(self.1, &mut block[frame..]);
    }

    #[inline(always)]
    fn plus(self, product: ManyProducts<V>) -> Self {
        // The room under and over it does not wait for the product.
        let Self(v, x) = self;
        let least = v.all(i32::MIN) - Self(v, v.min(x, v.fill(0)));
        let most = v.all(i32::MAX) - Self(v, v.max(x, v.fill(0)));
        self + product.round_wrapping().clamp(least, most)
    }

    #[inline(always)]
    fn bleed<const BITS: u32>(self) -> Self {
        self - self.limit(BITS)
    }
}

impl<V: Registers> ManyProducts<V> {
    #[inline(always)]
    pub fn high_words(self) -> Many<V> {
        let Self(v, even, odd) = self;
        Many(v, v.merge(v.down(even), odd))
    }

    /// [`Products::round`] for sums that are in range.
    #[inline(always)]
    pub fn round_wrapping(self) -> Many<V> {
        const POINT: i64 = Sample::FRAC_NBITS as i64;
        let Self(v, even, odd) = self.plus_half(POINT as u32);
        let even = v.right_wide(even, v.fill_wide(POINT));
        Many(v, v.merge(even, v.left_wide(odd, v.fill_wide(32 - POINT))))
    }

    /// Makes a shift by this many bits round to the nearest.
    #[inline(always)]
    fn plus_half(self, shift: u32) -> Self {
        let half = self.0.fill_wide(1 << (shift - 1));
        self + Self(self.0, half, half)
    }
}

impl<V: Registers> Add for ManyProducts<V> {
    type Output = Self;
    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self(self.0, self.0.add_wide(self.1, other.1), self.0.add_wide(self.2, other.2))
    }
}

impl<V: Registers> AddAssign for ManyProducts<V> {
    #[inline(always)]
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

impl<V: Registers> Products for ManyProducts<V> {
    type Lanes = Many<V>;

    #[inline(always)]
    fn narrow<const SHIFT: u32>(self) -> Many<V> {
        let sum @ Self(v, even, odd) = self.plus_half(SHIFT);
        let low = Many(v, v.merge(even, v.up(odd))).unsigned_shr(SHIFT);
        let high = sum.high_words().limit(SHIFT) << (32 - SHIFT);
        Many(v, v.or(high.1, low.1))
    }
}
