//! A tick's worth of audio, and the part of it that a call covers.

use super::{Gain, Ramp, Sample, Wide, vector};
use core::ops::Range;

/// Frames between the engine's control updates. A change takes effect at the next multiple.
pub const TICK: usize = 32;

/// One channel of a tick, indexed by the frame's place in the tick.
pub(crate) type Block = [Sample; TICK];
pub(crate) type Stereo = [Block; 2];
pub(crate) const SILENCE: Block = [Sample::ZERO; TICK];

/// The frames of the current tick that are to be processed now. Never empty.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Span {
    pub start: usize,
    pub end: usize,
}

impl Span {
    #[cfg(any(test, target_arch = "x86_64"))]
    pub const FULL: Self = Self { start: 0, end: TICK };

    /// The limit tells the compiler that indexing a block needs no check.
    #[inline(always)]
    pub fn frames(self) -> Range<usize> {
        self.start..self.end.min(TICK)
    }

    /// A block with `frame(i)` in the span.
    #[inline(always)]
    pub fn map<T: Copy + Default>(self, mut frame: impl FnMut(usize) -> T) -> [T; TICK] {
        let mut block = [T::default(); TICK];
        for i in self.frames() {
            block[i] = frame(i);
        }
        block
    }

    /// Consecutive spans of at most `length` frames.
    #[inline(always)]
    pub fn parts(self, length: usize) -> impl Iterator<Item = Self> {
        let part = move |start| Self { start, end: self.end.min(start + length) };
        self.frames().step_by(length.max(1)).map(part)
    }
}

/// The mean of the two channels.
#[inline(never)]
pub(crate) fn mono(audio: &Stereo, span: Span) -> Block {
    let mut mono = SILENCE;
    vector::each_frame((&mut mono, audio, ()), span, |mono, [left, right], (), i| {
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
        if gain.is(Gain::ZERO) {
            return;
        }
        vector::each_frame((self, block, gain), span, |sum, block, gain, i| {
            sum.0[i] += block[i] * gain.at(i);
        });
    }

    /// Rounds the sum into `block`.
    #[inline(never)]
    pub fn store(&self, block: &mut Block, span: Span) {
        vector::each_frame((self, block, ()), span, |sum, block, (), i| {
            block[i] = sum.0[i].sample()
        });
    }
}
