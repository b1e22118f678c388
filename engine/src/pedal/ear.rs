//! The tuner's part in the audio interrupt: it hears the input, and can mute the output.

use core::mem::MaybeUninit;

use super::RATE;
use crate::tuner::Tuner;

/// The mute fades in this many frames, about 11 ms.
const FADE: i32 = 512;

#[derive(Default)]
pub(super) struct Ear {
    pub tuner: Option<Tuner>,
    mutes: bool,
    /// From 0, with all of the output heard, to `FADE`.
    faded: i32,
}

impl Ear {
    #[inline(never)] // So that its frame is gone before the engine needs its own.
    pub fn build(place: &mut MaybeUninit<Self>) -> &mut Self {
        place.write(Self::default())
    }

    #[inline(never)] // The tuner passes through this frame.
    pub fn open(&mut self, mutes: bool) {
        (self.tuner, self.mutes) = (Some(Tuner::new(RATE)), mutes);
    }

    pub fn close(&mut self) {
        (self.tuner, self.mutes) = (None, false);
    }

    #[inline]
    pub fn is_idle(&self) -> bool {
        self.tuner.is_none() && self.faded == 0
    }

    /// A word has `unused` bits above its sample, and the right input is at `right` in a frame.
    #[inline(never)]
    pub fn listen(
        &mut self,
        input: &[[u32; 2]],
        right: usize,
        output: &mut [[u32; 2]],
        unused: u32,
    ) {
        let sample = |word: u32| (word << unused).cast_signed();
        if let Some(tuner) = &mut self.tuner {
            let sum = |frame: &[u32; 2]| sample(frame[0]) as f32 + sample(frame[right % 2]) as f32;
            tuner.feed(input.iter().map(|frame| sum(frame) * (0.5 / -(i32::MIN as f32))));
        }
        if !self.mutes && self.faded == 0 {
            return;
        }
        for frame in output {
            self.faded = if self.mutes { FADE.min(self.faded + 1) } else { 0.max(self.faded - 1) };
            let scale = |word| (sample(word) / FADE * (FADE - self.faded)) >> unused;
            *frame = frame.map(|word| scale(word).cast_unsigned());
        }
    }
}
