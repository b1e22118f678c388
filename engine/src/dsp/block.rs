//! A tick's worth of audio, and the part of it that a call covers.

use super::Sample;
use core::ops::Range;

/// Frames between the engine's control updates. A change takes effect at the next multiple.
pub const TICK: usize = 32;

/// One channel of a tick, indexed by the frame's place in the tick.
pub(crate) type Block = [Sample; TICK];
pub(crate) type Stereo = [Block; 2];
pub(crate) const SILENCE: Block = [Sample::ZERO; TICK];

/// The frames of the current tick that are to be processed now. Never empty.
///
/// A block's other frames mean nothing, and a vector unit may overwrite them. So what has to last
/// from one span to the next is copied out of the block.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Span {
    pub start: usize,
    pub end: usize,
}

impl Span {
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

    /// Copies its frames to the tick at the start of `to`, and perhaps the later ones too.
    #[inline(always)]
    pub fn write(self, block: &Block, to: &mut [Sample]) {
        if !super::vector::PRESENT {
            return to[self.frames()].copy_from_slice(&block[self.frames()]);
        }
        // A copy of a known length needs no call.
        let (to, start) = (&mut to[..TICK], self.start as i32);
        if start == 0 {
            return to.copy_from_slice(block);
        }
        for (i, (to, new)) in (0..).zip(to.iter_mut().zip(block)) {
            let kept = (i - start) >> 31;
            *to = Sample::from_bits(to.to_bits() & kept | new.to_bits() & !kept);
        }
    }

    /// Processes `audio` in consecutive spans of at most `length` frames.
    #[inline(always)]
    pub fn in_parts(
        self,
        length: usize,
        audio: &mut Stereo,
        mut process: impl FnMut(&mut Stereo, Self),
    ) {
        let mut start = self.start;
        while start < self.end {
            let part = Self { start, end: self.end.min(start + length.max(1)) };
            start = part.end;
            if !super::vector::PRESENT || part == self {
                process(audio, part);
                continue;
            }
            // A vector unit would overwrite the other parts.
            let mut copy = *audio;
            process(&mut copy, part);
            for (block, copy) in audio.iter_mut().zip(&copy) {
                block[part.frames()].copy_from_slice(&copy[part.frames()]);
            }
        }
    }
}
