//! The state of a trapezoidal filter.

use crate::dsp::{limit, limit_seldom, vector};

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

    /// A first-order all-pass round it, for an `x` that fits [`Self::BITS`].
    #[inline(always)]
    pub fn all_pass(&mut self, coefficient: i32, x: i32) -> i32 {
        if !vector::PRESENT {
            return limit_seldom::<{ Self::BITS }>(
                self.add([(coefficient, 4 * (x - self.value()))]) - x,
            );
        }
        // The same, with less that has to wait for `x`.
        let (before, x, coefficient) = (self.0 >> 32, i64::from(x), 4 * i64::from(coefficient));
        let sum = self.0.wrapping_sub(coefficient * before).wrapping_add(coefficient * x);
        let (after, edge) = (sum >> 32, 1 << (Self::BITS - 1));
        let y = after + (before - x);
        if ((after + edge) | (y + edge)) as u64 >= 2 * edge as u64 {
            core::hint::cold_path();
            let after = limit::<{ Self::BITS }>(after as i32);
            self.0 = i64::from(after) << 32 | i64::from(sum as u32);
            return limit::<{ Self::BITS }>(after + (before - x) as i32);
        }
        self.0 = sum;
        y as i32
    }

    /// Ends a tail that has sunk into the rounding, where it could circle for ever.
    pub fn settle(states: &mut [Self], steps: u32) {
        if states.iter().all(|state| state.value().unsigned_abs() <= steps) {
            states.fill(Self(0));
        }
    }
}
