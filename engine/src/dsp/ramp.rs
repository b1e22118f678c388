//! A value that moves in a straight line across each tick.

use super::{Block, Gain, Span, Stereo, TICK};

/// It keeps moving until it is told the same target twice, which is why an effect is configured
/// once more after its last change.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Ramp {
    from: i32,
    step: i32,
    to: i32,
}

impl Ramp {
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
        let step = ((i64::from(to) - i64::from(self.to)) / TICK as i64) as i32;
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

    pub fn target(&self) -> Gain {
        Gain(self.to)
    }

    /// Whether it holds `value` all through this tick.
    #[inline(always)]
    pub fn is(&self, value: Gain) -> bool {
        self.from == value.0 && self.to == value.0
    }

    /// Multiplies both channels by the ramp.
    #[inline(always)]
    pub fn scale(&self, [left, right]: &mut Stereo, span: Span) {
        if !self.is(Gain::ONE) {
            for i in span.frames() {
                left[i] = (left[i] * self.at(i)).sample();
                right[i] = (right[i] * self.at(i)).sample();
            }
        }
    }

    /// Moves `block` toward `other`: not at all at 0, and all the way at 1.
    #[inline(always)]
    pub fn blend(&self, block: &mut Block, other: &Block, span: Span) {
        for i in span.frames() {
            let share = self.at(i);
            block[i] = (block[i] * (Gain::ONE - share) + other[i] * share).sample();
        }
    }

    /// `block = dry * block + wet * other`.
    #[inline(always)]
    pub fn mix(block: &mut Block, dry: &Self, other: &Block, wet: &Self, span: Span) {
        for i in span.frames() {
            block[i] = (block[i] * dry.at(i) + other[i] * wet.at(i)).sample();
        }
    }
}
