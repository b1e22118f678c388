//! A value that moves in a straight line across each tick.

use super::{Gain, TICK};

/// It keeps moving until it is told the same target twice, which is why an effect is configured
/// once more after its last change.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Ramp {
    from: i32,
    step: i32,
    to: i32,
}

impl Ramp {
    pub const UNITY: Self = Self::resting(Gain::ONE);

    pub const fn resting(Gain(at): Gain) -> Self {
        Self { from: at, step: 0, to: at }
    }

    /// Arrives at `target` at the start of the next tick.
    #[inline(always)]
    pub fn go(&mut self, target: f64) {
        self.go_bits(Gain::new(target).0);
    }

    /// The same, for a coefficient in a format of its own.
    #[inline(always)]
    pub fn go_bits(&mut self, to: i32) {
        // Halved, so that the difference fits; rounded toward zero, so that it never overshoots.
        let step = ((to >> 1) - (self.to >> 1)) / (TICK as i32 / 2);
        *self = Self { from: self.to, step, to };
    }

    #[inline(always)]
    pub fn at(&self, frame: usize) -> Gain {
        Gain(self.bits_at(frame))
    }

    #[inline(always)]
    pub fn bits_at(&self, frame: usize) -> i32 {
        // The product may wrap, but the sum lies between `from` and `to`.
        self.from.wrapping_add(self.step.wrapping_mul(frame as i32))
    }

    #[inline(always)]
    pub fn is_moving(&self) -> bool {
        self.step != 0
    }

    /// A copy of a ramp that is not moving, in which the compiler can see that.
    #[inline(always)]
    pub fn still(self) -> Self {
        Self { step: 0, ..self }
    }

    /// The same gains with 30 fraction bits. They must be within ±2.
    #[inline(always)]
    pub fn finer(self) -> Self {
        Self { from: self.from << 3, step: self.step << 3, to: self.to << 3 }
    }

    pub fn target(&self) -> Gain {
        Gain(self.to)
    }

    /// Whether it holds `value` all through this tick.
    #[inline(always)]
    pub fn is(&self, value: Gain) -> bool {
        self.from == value.0 && self.to == value.0
    }

    /// One minus the ramp.
    pub fn complement(&self) -> Self {
        let rest = |share| Gain::ONE.0 - share;
        Self { from: rest(self.from), step: -self.step, to: rest(self.to) }
    }
}
