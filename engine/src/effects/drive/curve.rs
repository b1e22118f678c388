//! The four curves and their antiderivatives. Inputs and values have 24 fraction bits, and the
//! antiderivatives 30, because the shaper takes differences of close ones.

use crate::dsp::{high, quotient};
use core::f64::consts::LOG2_E;

pub(super) const ONE: i32 = 1 << 24;
const FINE_ONE: i32 = 1 << 30;

pub(super) trait Curve {
    fn value(u: i32) -> i32;
    fn integral(u: i32) -> i64;
}

#[inline(always)]
fn fine(u: i32) -> i64 {
    i64::from(u) << 6
}

/// The product of two numbers with 30 fraction bits.
#[inline(always)]
fn times(a: i32, b: i32) -> i32 {
    ((i64::from(a) * i64::from(b)) >> 30) as i32
}

/// `size` with the sign of `u`.
#[inline(always)]
fn odd(u: i32, size: i32) -> i32 {
    if u < 0 { -size } else { size }
}

/// `1 - e^(-a * 2^doublings)` with 30 fraction bits: a shift, and a quintic for the octave that is
/// exact at both its ends.
#[inline(always)]
fn rise(a: i32, doublings: u32) -> i32 {
    const fn term(value: f64) -> i32 {
        (value * (1u64 << 31) as f64) as i32
    }
    const TERMS: [i32; 5] = [
        term(-0.000_947_553_6),
        term(0.009_217_712_3),
        term(-0.055_313_322_8),
        term(0.240_188_099_1),
        term(-0.693_144_934_8),
    ];
    let scale = const { (LOG2_E * 256.0 * 65_536.0) as u32 } << doublings;
    let octaves = u64::from(a as u32) * u64::from(scale); // 48 fraction bits
    let (whole, fraction) = ((octaves >> 48) as u32, ((octaves >> 16) as u32 >> 1) as i32);
    let slope = TERMS[1..].iter().fold(TERMS[0], |y, term| term + 2 * high(y, fraction));
    FINE_ONE - ((FINE_ONE + high(slope, fraction)) >> whole.min(31))
}

/// Odd: `2u` up to 1/3, `1 - (2 - 3u)² / 3` up to 2/3, then 1.
pub(super) struct Overdrive;

impl Overdrive {
    const THIRD: i32 = ONE / 3;

    /// `2 - 3a` with 30 fraction bits, for `a` over 1/3, and no less than 0.
    #[inline(always)]
    fn left(a: i32) -> i32 {
        (2 * ONE - 3 * a.min(ONE)).max(0) << 6
    }
}

impl Curve for Overdrive {
    #[inline(always)]
    fn value(u: i32) -> i32 {
        let a = u.abs();
        if a <= Self::THIRD {
            return 2 * u;
        }
        let t = Self::left(a);
        odd(u, ONE - times(times(t, t), ONE / 3))
    }

    #[inline(always)]
    fn integral(u: i32) -> i64 {
        let a = u.abs();
        if a <= Self::THIRD {
            return times(a << 6, a << 6).into();
        }
        let t = Self::left(a);
        let cube = times(times(t, t), times(t, FINE_ONE / 27));
        fine(a) + i64::from(cube - const { (7 * FINE_ONE as i64 / 27) as i32 })
    }
}

/// Odd: `1 - e^-u`.
pub(super) struct Distortion;

impl Curve for Distortion {
    #[inline(always)]
    fn value(u: i32) -> i32 {
        odd(u, rise(u.abs(), 0) >> 6)
    }

    #[inline(always)]
    fn integral(u: i32) -> i64 {
        fine(u.abs()) - i64::from(rise(u.abs(), 0))
    }
}

/// `1 - e^-4u` above zero and `(e^8u - 1) / 2` below: twice as steep a bend, to half the height.
pub(super) struct Fuzz;

impl Curve for Fuzz {
    #[inline(always)]
    fn value(u: i32) -> i32 {
        let below = u32::from(u < 0);
        odd(u, rise(u.abs(), 2 + below) >> (6 + below))
    }

    #[inline(always)]
    fn integral(u: i32) -> i64 {
        let below = u32::from(u < 0);
        i64::from(u.abs()) * i64::from(64 >> below)
            - i64::from(rise(u.abs(), 2 + below) >> (2 + 2 * below))
    }
}

/// `u`, limited to ±1.
pub(super) struct Hard;

impl Curve for Hard {
    #[inline(always)]
    fn value(u: i32) -> i32 {
        u.clamp(-ONE, ONE)
    }

    #[inline(always)]
    fn integral(u: i32) -> i64 {
        let inside = u.abs().min(ONE);
        fine(u.abs() - inside) + i64::from(times(inside << 6, inside << 5))
    }
}

/// A curve's mean between one input and the next: `(F(u) - F(last)) / (u - last)`.
#[derive(Default)]
pub(super) struct Shaper {
    last: i32,
    /// `F(last)`, if the last step needed it.
    integral: Option<i64>,
}

impl Shaper {
    /// Over a shorter step the quotient would be mostly rounding, and the midpoint is as good.
    const SHORTEST_STEP: u32 = ONE as u32 >> 7;

    pub fn resting_at(last: i32) -> Self {
        Self { last, integral: None }
    }

    #[inline(always)]
    pub fn next<C: Curve>(&mut self, u: i32) -> i32 {
        let last = core::mem::replace(&mut self.last, u);
        let step = u - last;
        if step.unsigned_abs() < Self::SHORTEST_STEP {
            self.integral = None;
            return C::value(last + (step >> 1));
        }
        let before = self.integral.unwrap_or_else(|| C::integral(last));
        let area = *self.integral.insert(C::integral(u)) - before;
        odd(step, quotient::<6>(area, step.unsigned_abs()).0 >> 3)
    }
}
