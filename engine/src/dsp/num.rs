//! The number formats: samples, gains and their 64-bit products.

use super::instructions::truncate;
use super::{high, limit};
use core::ops::{Add, AddAssign, Mul, Neg, Sub};

/// One sample. Full scale is 1, with 24 dB of headroom above it, and 24-bit audio is held exactly.
pub type Sample = fixed::types::I5F27;

const POINT: u32 = Sample::FRAC_NBITS;
const UNIT: i32 = 1 << POINT;

/// Converts a host's sample. NaN becomes silence, and anything beyond ±16 saturates.
#[inline(always)]
#[allow(unsafe_code)]
pub fn from_f32(x: f32) -> Sample {
    const LARGEST: f32 = 2_147_483_520.0; // the last f32 under 2^31
    let scaled = if x.is_nan() { 0.0 } else { x * UNIT as f32 };
    // SAFETY: the value is a number and within i32's range. A plain `as` does not vectorise.
    Sample::from_bits(unsafe { scaled.clamp(i32::MIN as f32, LARGEST).to_int_unchecked() })
}

/// Converts a sample for a host, rounding it to 24 significant bits.
#[inline(always)]
pub fn to_f32(x: Sample) -> f32 {
    x.to_bits() as f32 * (1.0 / UNIT as f32)
}

/// A linear gain or a wave's value, within ±16.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Gain(pub i32);

impl Gain {
    pub const ZERO: Self = Self(0);
    pub const ONE: Self = Self(UNIT);

    /// Saturates beyond ±16.
    #[inline(always)]
    pub const fn new(value: f64) -> Self {
        Self((value * UNIT as f64) as i32)
    }

    /// The same, for what is worked out in every tick.
    #[inline(always)]
    pub fn quickly(value: f64) -> Self {
        Self(truncate(value * UNIT as f64))
    }

    #[inline(always)]
    pub const fn to_f64(self) -> f64 {
        self.0 as f64 * (1.0 / UNIT as f64)
    }

    /// The same number, as audio.
    #[inline(always)]
    pub const fn sample(self) -> Sample {
        Sample::from_bits(self.0)
    }
}

impl Add for Gain {
    type Output = Self;
    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self(self.0 + other.0)
    }
}

impl Sub for Gain {
    type Output = Self;
    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        Self(self.0 - other.0)
    }
}

impl Neg for Gain {
    type Output = Self;
    #[inline(always)]
    fn neg(self) -> Self {
        Self(-self.0)
    }
}

/// For products that are known to stay within ±16.
impl Mul for Gain {
    type Output = Self;
    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        Self(((i64::from(self.0) * i64::from(other.0)) >> POINT) as i32)
    }
}

/// A sum of products. It spans ±512: 32 overloaded samples at unity gain, or one at +24 dB and 16.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Wide(pub(super) i64);

impl Wide {
    pub const ZERO: Self = Self(0);

    /// The product of a shrunk sample, with 24 fraction bits, and a gain with 30.
    #[inline(always)]
    pub fn of_shrunk(x: i32, gain: i32) -> Self {
        Self(i64::from(x) * i64::from(gain))
    }

    /// Rounds and saturates.
    #[inline(always)]
    pub fn sample(self) -> Sample {
        Sample::from_bits(narrow::<POINT>(self.0))
    }

    /// The same for a loop that feeds back, as [`limit_seldom`].
    #[inline(always)]
    pub fn sample_seldom(self) -> Sample {
        if cfg!(target_pointer_width = "64") {
            if let Ok(bits) = i32::try_from((self.0 + (1 << (POINT - 1))) >> POINT) {
                return Sample::from_bits(bits);
            }
            core::hint::cold_path();
        }
        self.sample()
    }

    /// Moves a sum that is in range a `share` of the way from its floor to `x`.
    #[inline(always)]
    pub fn toward(self, x: Sample, share: Gain) -> Self {
        if cfg!(target_pointer_width = "64") {
            Self(self.0 + (i64::from(x.to_bits()) - (self.0 >> POINT)) * i64::from(share.0))
        } else {
            // The same, with no 33-bit difference.
            self + x * share + self.floor() * -share
        }
    }

    /// Rounds down, for sums that are known to be in range.
    #[inline(always)]
    pub fn floor(self) -> Sample {
        Sample::from_bits((self.0 >> POINT) as i32)
    }
}

impl From<Sample> for Wide {
    #[inline(always)]
    fn from(x: Sample) -> Self {
        x * Gain::ONE
    }
}

impl Mul<Gain> for Sample {
    type Output = Wide;
    #[inline(always)]
    fn mul(self, gain: Gain) -> Wide {
        Wide(i64::from(self.to_bits()) * i64::from(gain.0))
    }
}

impl Add for Wide {
    type Output = Self;
    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self(self.0 + other.0)
    }
}

impl AddAssign for Wide {
    #[inline(always)]
    fn add_assign(&mut self, other: Self) {
        self.0 += other.0;
    }
}

impl Sub for Wide {
    type Output = Self;
    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        Self(self.0 - other.0)
    }
}

/// [`limit`] for a loop that feeds back, where a branch that is seldom taken is off the critical path.
#[inline(always)]
pub(crate) fn limit_seldom<const BITS: u32>(x: i32) -> i32 {
    if cfg!(target_os = "none") {
        return limit::<BITS>(x);
    }
    if x << (32 - BITS) >> (32 - BITS) == x {
        return x;
    }
    core::hint::cold_path();
    (x >> 31) ^ ((1 << (BITS - 1)) - 1)
}

/// A sample with `BITS` more bits of headroom, and as many fewer of fraction.
#[inline(always)]
pub(crate) fn shrink<const BITS: u32>(x: Sample) -> i32 {
    x.to_bits() >> BITS
}

/// The way back from `shrink::<3>`, saturating.
#[inline(always)]
pub(crate) fn grow(x: i32) -> Sample {
    Sample::from_bits(limit::<29>(x) << 3)
}

/// `sum / 2^SHIFT`, rounded. Only the high word is limited, which takes one instruction on a
/// Cortex-M and no branch anywhere; an overload lands within `2^(32 - SHIFT)` steps of the rail.
#[inline(always)]
pub(crate) fn narrow<const SHIFT: u32>(sum: i64) -> i32 {
    let sum = sum + (1 << (SHIFT - 1));
    limit::<SHIFT>((sum >> 32) as i32) << (32 - SHIFT) | (sum as u32 >> SHIFT) as i32
}

/// Takes what fits `BITS` bits off a sample, toward zero. A feedback loop that bleeds more than its rounding
/// can add decays to exact silence.
#[inline(always)]
pub(crate) fn bleed<const BITS: u32>(x: Sample) -> Sample {
    let x = x.to_bits();
    Sample::from_bits(x - limit::<BITS>(x))
}

/// `numerator / denominator` to about 26 bits, for quotients within ±2. The numerator has `EXTRA`
/// more fraction bits than the denominator, which is not zero.
///
/// A Cortex-M divides only 32 bits, so this takes a 16-bit reciprocal and one Newton step.
#[inline(always)]
pub(crate) fn quotient<const EXTRA: u32>(numerator: i64, denominator: u32) -> Gain {
    let shift = (denominator | 1).leading_zeros();
    let divisor = denominator << shift | 1 << 31;
    let guess = (u32::MAX / (divisor >> 16)) << 13; // about 2^61 / divisor
    let error = (1 << 61) - (u64::from(guess) * u64::from(divisor)) as i64;
    let error = (error >> 29) as i32;
    let reciprocal = guess as i32 + high(guess as i32, error);
    let scaled = ((numerator << shift) >> (EXTRA + 2)) as i32;
    Gain(high(scaled, reciprocal))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn floats_outside_the_range_saturate_and_nan_is_silence() {
        assert_eq!(from_f32(f32::NAN), Sample::ZERO);
        assert_eq!(from_f32(f32::NEG_INFINITY), Sample::MIN);
        assert!(to_f32(from_f32(1e30)) > 15.999);
        assert_eq!(from_f32(1e-40), Sample::ZERO);
        let smallest_24_bit = -1.0 / 8_388_608.0;
        assert_eq!(to_f32(from_f32(smallest_24_bit)), smallest_24_bit);
    }

    #[test]
    fn products_saturate_and_unity_is_exact() {
        for x in [Sample::MAX, Sample::MIN, Sample::DELTA, -Sample::DELTA] {
            assert_eq!((x * Gain::ONE).sample(), x);
        }
        assert!((Sample::MAX * Gain::new(15.9)).sample() > 15.999);
        assert!((Sample::MAX * Gain::new(-15.9)).sample() < -15.999);
    }

    #[test]
    fn quotients_match_division() {
        for denominator in [1, 3, 255, 65_537, 123_456_789, 1 << 31, u32::MAX] {
            for ratio in [-1.9, -1.0, -0.3, 0.0, 0.001, 0.77, 1.0] {
                let numerator = (ratio * f64::from(denominator) * 64.0) as i64;
                let exact = numerator as f64 / 64.0 / f64::from(denominator);
                let error = quotient::<6>(numerator, denominator).to_f64() - exact;
                assert!(error.abs() < 2e-8, "{numerator} / {denominator}: {error}");
            }
        }
    }
}
