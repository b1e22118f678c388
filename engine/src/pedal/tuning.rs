//! The tuner's part in the main loop, and its lights. Times are in scans of a millisecond.

use embedded_storage_async::nor_flash::NorFlash;

use super::lights::{BLUE, GREEN, RED, YELLOW, lit};
use super::{Board, Core};
use crate::link::Colour;
use crate::tuner::{Heard, Note};

const LOOK_EVERY: u32 = 50;
/// In cents.
const IN_TUNE: f32 = 2.0;
const NEAR: f32 = 10.0;

#[derive(Default)]
pub(super) struct Tuning {
    age: u32,
    cents: Option<f32>,
    /// In blinks.
    phase: f32,
}

impl Tuning {
    /// The first light says flat and the second sharp. They blink slower as the note comes nearer.
    pub fn lights(&self) -> [Colour; 2] {
        match self.cents {
            None => [lit(self.age % 1000 < 60, BLUE); 2],
            Some(cents) if cents.abs() <= IN_TUNE => [GREEN; 2],
            Some(cents) => {
                let colour = if cents.abs() <= NEAR { YELLOW } else { RED };
                [cents < 0.0, cents > 0.0].map(|side| lit(side && self.phase < 0.5, colour))
            }
        }
    }
}

impl<B: Board, F: NorFlash> Core<B, F> {
    pub(super) fn set_tuner(&mut self, open: bool) {
        self.tuning = open.then(Tuning::default);
        let mutes = self.setup.tuner_mute;
        self.board.with_audio(|audio| if open { audio.ear.open(mutes) } else { audio.ear.close() });
    }

    #[inline(never)] // What the tuner has heard passes through this frame.
    pub(super) fn tune(&mut self) {
        let Some(tuning) = &mut self.tuning else { return };
        tuning.age = tuning.age.wrapping_add(1);
        let blinks_a_second = 1.5 + tuning.cents.map_or(0.0, f32::abs) / 5.0;
        tuning.phase += blinks_a_second / 1000.0;
        if tuning.phase >= 1.0 {
            tuning.phase = 0.0;
        }
        if tuning.age.is_multiple_of(LOOK_EVERY) {
            let mut heard = Heard::SILENCE;
            self.board.with_audio(|audio| audio.ear.tuner.as_ref().map(|t| t.copy_to(&mut heard)));
            let note = |hz| Note::nearest(hz, self.setup.tuner_reference.into());
            tuning.cents = heard.frequency().map(|hz| note(hz).cents as f32);
        }
    }
}
