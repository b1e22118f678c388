//! A value that moves in a straight line across each tick.

use super::{Block, Gain, Sample, Span, Stereo, TICK, Wide, bleed, vector};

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

    pub fn between(from: Gain, Gain(to): Gain) -> Self {
        let mut ramp = Self::resting(from);
        ramp.go_bits(to);
        ramp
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

    /// Multiplies both channels by the ramp.
    #[inline]
    pub fn scale(&self, audio: &mut Stereo, span: Span) {
        if !self.is(Gain::ONE) {
            self.scale_both(audio, span);
        }
    }

    #[inline(never)]
    fn scale_both(&self, audio: &mut Stereo, span: Span) {
        vector::each_frame((self, audio, ()), span, |gain, [left, right], (), i| {
            left[i] = (left[i] * gain.at(i)).sample();
            right[i] = (right[i] * gain.at(i)).sample();
        });
    }

    /// Moves `block` toward `other`: not at all at 0, and all the way at 1.
    pub fn blend(&self, block: &mut Block, other: &Block, span: Span) {
        let rest = |share| Gain::ONE.0 - share;
        let own = Self { from: rest(self.from), step: -self.step, to: rest(self.to) };
        Self::mix(block, &own, other, self, span);
    }

    /// `block = dry * block + wet * other`.
    #[inline(never)]
    pub fn mix(block: &mut Block, dry: &Self, other: &Block, wet: &Self, span: Span) {
        vector::each_frame((block, other, (*dry, *wet)), span, |block, other, (dry, wet), i| {
            block[i] = (block[i] * dry.at(i) + other[i] * wet.at(i)).sample();
        });
    }

    /// `x` plus the ramp's share of what comes `back` round a loop, bled so that the loop empties.
    #[inline(always)]
    pub fn fed_back(&self, x: Sample, back: Sample, frame: usize) -> Sample {
        (Wide::from(x) + bleed::<6>(back) * self.at(frame)).sample()
    }

    /// The same for a block.
    #[inline(never)]
    pub fn feed_back(&self, block: &mut Block, back: &Block, span: Span) {
        vector::each_frame((self, block, back), span, |gain, block, back, i| {
            block[i] = gain.fed_back(block[i], back[i], i);
        });
    }
}
