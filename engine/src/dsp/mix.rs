//! Blocks times gains.

use super::vector::{Lanes, One, Portable, Products, Unit, dispatch};
use super::{Block, Gain, Ramp, SILENCE, Sample, Span, Stereo, TICK, Wide, vector};

/// `x` plus `gain`, which is at most 1, times what comes `back` round a loop, bled so that the loop empties.
#[inline(always)]
fn fed_back<L: Lanes>(x: L, back: L, gain: L) -> L {
    x.plus(back.bleed::<6>() * gain)
}

impl Ramp {
    /// Multiplies both channels by the ramp.
    #[inline]
    pub fn scale(&self, audio: &mut Stereo, span: Span) {
        if !self.is(Gain::ONE) {
            self.scale_both(audio, span);
        }
    }

    #[inline(never)]
    fn scale_both(&self, [left, right]: &mut Stereo, span: Span) {
        dispatch!((left, right, self), span, |v, left, right, gain, span| {
            for i in v.steps(span) {
                (v.load(left, i) * v.ramp(gain, i)).round().store(left, i);
                (v.load(right, i) * v.ramp(gain, i)).round().store(right, i);
            }
        });
    }

    /// Multiplies each channel by its own ramp.
    #[inline]
    pub fn scale_each(ramps: [&Self; 2], audio: &mut Stereo, span: Span) {
        if ramps[0] == ramps[1] {
            return ramps[0].scale(audio, span);
        }
        for (ramp, block) in ramps.into_iter().zip(audio) {
            Self::mix(block, ramp, &SILENCE, ramp, span);
        }
    }

    /// Adds the ramp's share of `other` to both channels.
    pub fn add(&self, audio: &mut Stereo, other: &Stereo, span: Span) {
        for (block, other) in audio.iter_mut().zip(other) {
            Self::mix(block, &Self::UNITY, other, self, span);
        }
    }

    /// Moves `block` toward `other`: not at all at 0, and all the way at 1.
    pub fn blend(&self, block: &mut Block, other: &Block, span: Span) {
        Self::mix(block, &self.complement(), other, self, span);
    }

    /// `block = dry * block + wet * other`.
    #[inline(never)]
    pub fn mix(block: &mut Block, dry: &Self, other: &Block, wet: &Self, span: Span) {
        dispatch!((block, dry, wet), span, |v, block, dry, wet, span| {
            for i in v.steps(span) {
                let sum = v.load(block, i) * v.ramp(dry, i) + v.load(other, i) * v.ramp(wet, i);
                sum.round().store(block, i);
            }
        });
    }

    /// Adds the ramp's share of what comes `back` round a loop.
    #[inline(never)]
    pub fn feed_back(&self, block: &mut Block, back: &Block, span: Span) {
        dispatch!((block, back, self), span, |v, block, back, gain, span| {
            for i in v.steps(span) {
                fed_back(v.load(block, i), v.load(back, i), v.ramp(gain, i)).store(block, i);
            }
        });
    }

    /// The same for one frame.
    #[inline(always)]
    pub fn fed_back(&self, x: Sample, back: Sample, frame: usize) -> Sample {
        Sample::from_bits(
            fed_back(One(x.to_bits()), One(back.to_bits()), Portable.ramp(self, frame)).0,
        )
    }
}

/// An all-pass's two sums, `w = x + back * d` and `y = gain * w + through * d`. It turns `block`
/// from `x` into `y`, and puts `w` in `line`.
#[inline(never)]
pub(crate) fn lattice(
    block: &mut Block,
    d: &Block,
    line: &mut Block,
    ramps: [&Ramp; 3],
    span: Span,
) {
    let is_moving = ramps.iter().any(|ramp| ramp.is_moving());
    if is_moving && vector::PRESENT {
        let [back, gain, through] = ramps.map(|ramp| *ramp);
        dispatch!((block, d, line), span, |v, block, d, line, span| {
            for i in v.steps(span) {
                let d = v.load(d, i);
                let w = fed_back(v.load(block, i), d, v.ramp(&back, i));
                w.store(line, i);
                (w * v.ramp(&gain, i) + d * v.ramp(&through, i)).round().store(block, i);
            }
        });
    } else if is_moving {
        // A Cortex-M hasn't the registers for three ramps at once.
        let [back, gain, through] = ramps;
        back.feed_back(block, d, span);
        *line = *block;
        Ramp::mix(block, gain, d, through, span);
    } else {
        let [back, gain, through] = ramps.map(|ramp| ramp.bits_at(0));
        dispatch!((block, d, line), span, |v, block, d, line, span| {
            for i in v.steps(span) {
                let d = v.load(d, i);
                let w = fed_back(v.load(block, i), d, v.all(back));
                w.store(line, i);
                (w * v.all(gain) + d * v.all(through)).round().store(block, i);
            }
        });
    }
}

/// The sum of blocks times steady gains.
#[inline(never)]
pub(crate) fn weigh<const N: usize>(terms: &[(&Block, Gain); N], span: Span) -> Block {
    let mut sum = SILENCE;
    dispatch!((&mut sum, terms, ()), span, |v, sum, terms, (), span| {
        for i in v.steps(span) {
            let mut total = v.load(terms[0].0, i) * v.all(terms[0].1.0);
            for (block, gain) in &terms[1..] {
                total += v.load(block, i) * v.all(gain.0);
            }
            total.round().store(sum, i);
        }
    });
    sum
}

/// The same for gains that may be moving.
pub(crate) fn weigh_ramps<const N: usize>(terms: [(&Block, &Ramp); N], span: Span) -> Block {
    if !terms.iter().any(|(_, gain)| gain.is_moving()) {
        return weigh(&terms.map(|(block, gain)| (block, gain.at(0))), span);
    }
    let (mut sum, mut block) = (Sum::default(), SILENCE);
    terms.iter().for_each(|(block, gain)| sum.add(block, gain, span));
    sum.store(&mut block, span);
    block
}

/// The mean of the two channels.
#[inline(never)]
pub(crate) fn mono(audio: &Stereo, span: Span) -> Block {
    let mut mono = SILENCE;
    vector::cover((&mut mono, audio, ()), span, |mono, [left, right], (), i| {
        mono[i] = left[i].mean(right[i]);
    });
    mono
}

/// Blocks times their gains, added up in 64 bits.
#[derive(Default)]
pub(crate) struct Sum(pub(super) [Wide; TICK]);

impl Sum {
    #[inline(never)]
    pub fn add(&mut self, block: &Block, gain: &Ramp, span: Span) {
        if gain.is_moving() {
            vector::cover((self, block, gain), span, |sum, block, gain, i| {
                sum.0[i] += block[i] * gain.at(i)
            });
        } else if gain.at(0) != Gain::ZERO {
            vector::cover((self, block, gain.at(0)), span, |sum, block, gain, i| {
                sum.0[i] += block[i] * *gain
            });
        }
    }

    /// Rounds the sum into `block`.
    #[inline(never)]
    pub fn store(&self, block: &mut Block, span: Span) {
        vector::cover((self, block, ()), span, |sum, block, (), i| block[i] = sum.0[i].sample());
    }
}
