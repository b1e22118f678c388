//! A value that moves in a straight line across each tick.

use super::{Gain, TICK};

/// A tick takes it to its target, and there it rests until it gets another.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Ramp {
    from: i32,
    step: i32,
    to: i32,
    target: i32,
}

impl Ramp {
    pub const UNITY: Self = Self::resting(Gain::ONE);

    pub const fn resting(Gain(at): Gain) -> Self {
        Self { from: at, step: 0, to: at, target: at }
    }

    /// One that crosses this tick between two coefficients in a format of their own.
    #[inline(always)]
    pub fn between(from: i32, to: i32) -> Self {
        let mut ramp = Self::resting(Gain(from));
        ramp.tick_to_bits(to);
        ramp
    }

    /// Gives it a target for the next [`Self::tick`].
    #[inline(always)]
    pub fn set(&mut self, target: f64) {
        self.set_bits(Gain::quickly(target).0);
    }

    /// The same, for a coefficient in a format of its own.
    #[inline(always)]
    pub fn set_bits(&mut self, target: i32) {
        self.target = target;
    }

    /// Starts a tick, which ends at the target.
    #[inline(always)]
    pub fn tick(&mut self) {
        if !self.is_resting() {
            core::hint::cold_path();
            self.tick_to_bits(self.target);
        }
    }

    /// [`Self::set`] and [`Self::tick`], for a ramp that gets a new target in every tick.
    #[inline(always)]
    pub fn tick_to(&mut self, target: f64) {
        self.tick_to_bits(Gain::quickly(target).0);
    }

    #[inline(always)]
    pub fn tick_to_bits(&mut self, to: i32) {
        // Halved, so that the difference fits; rounded toward zero, so that it never overshoots.
        let step = ((to >> 1) - (self.to >> 1)) / (TICK as i32 / 2);
        *self = Self { from: self.to, step, to, target: to };
    }

    /// Whether another tick would change nothing.
    #[inline(always)]
    pub fn is_resting(&self) -> bool {
        self.is(self.target())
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

    /// What [`Self::bits_at`] gains in a frame.
    #[cfg(target_arch = "x86_64")]
    #[inline(always)]
    pub fn step(&self) -> i32 {
        self.step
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
        let to = self.to << 3;
        Self { from: self.from << 3, step: self.step << 3, to, target: to }
    }

    pub fn target(&self) -> Gain {
        Gain(self.target)
    }

    /// Whether it holds `value` all through this tick.
    #[inline(always)]
    pub fn is(&self, value: Gain) -> bool {
        self.from == value.0 && self.to == value.0
    }

    /// One minus the ramp.
    pub fn complement(&self) -> Self {
        let rest = |share| Gain::ONE.0 - share;
        Self {
            from: rest(self.from),
            step: -self.step,
            to: rest(self.to),
            target: rest(self.target),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_ramp_that_is_told_once_arrives_and_rests() {
        let mut ramp = Ramp::default();
        ramp.set(1.0);
        assert!(ramp.is(Gain::ZERO));
        ramp.tick();
        assert_eq!([0, TICK / 2, TICK].map(|frame| ramp.at(frame).to_f64()), [0.0, 0.5, 1.0]);
        for _ in 0..3 {
            ramp.tick();
            assert!(ramp.is(Gain::ONE) && !ramp.is_moving());
        }
    }
}
