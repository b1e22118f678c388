//! The state of a trapezoidal filter.

use crate::dsp::limit_seldom;

/// A running sum within ±32 that carries its rounding error forward: its value is the high word,
/// with 23 fraction bits. It adds products of coefficients with 30 fraction bits and operands with
/// 25, which is a value times four.
#[derive(Clone, Copy, Debug, Default)]
#[repr(transparent)]
pub(crate) struct Integrator(pub(super) i64);

impl Integrator {
    /// The size of a coefficient of 1.
    pub const UNIT: f64 = (1 << 30) as f64;
    /// The bits that a value fits in.
    pub(super) const BITS: u32 = 29;

    #[inline(always)]
    pub fn value(self) -> i32 {
        (self.0 >> 32) as i32
    }

    /// Adds products, saturating, and returns the value before plus the value after.
    #[inline(always)]
    pub fn add<const N: usize>(&mut self, products: [(i32, i32); N]) -> i32 {
        let before = self.value();
        for (coefficient, operand) in products {
            self.0 += i64::from(coefficient) * i64::from(operand);
        }
        let after = limit_seldom::<{ Self::BITS }>(self.value());
        if cfg!(target_os = "none") || after != self.value() {
            self.0 = i64::from(after) << 32 | i64::from(self.0 as u32);
        }
        before + after
    }

    /// Ends a tail that has sunk into the rounding, where it could circle for ever.
    pub fn settle(states: &mut [Self], steps: u32) {
        if states.iter().all(|state| state.value().unsigned_abs() <= steps) {
            states.fill(Self(0));
        }
    }
}
