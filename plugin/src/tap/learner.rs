//! Catches the next MIDI controller that moves, for the panel to map.

use std::sync::atomic::{AtomicU8, Ordering::Relaxed};

use diptych_engine::Controllers;

const IDLE: u8 = 0;
const LISTENING: u8 = 1;
/// Plus the controller's number.
const CAUGHT: u8 = 2;

#[derive(Default)]
pub(crate) struct Learner(AtomicU8);

impl Learner {
    pub(crate) fn listen(&self) {
        self.0.store(LISTENING, Relaxed);
    }

    pub(crate) fn stop(&self) {
        self.0.store(IDLE, Relaxed);
    }

    pub(crate) fn is_idle(&self) -> bool {
        self.0.load(Relaxed) == IDLE
    }

    pub(crate) fn caught(&self) -> Option<u8> {
        self.0.load(Relaxed).checked_sub(CAUGHT)
    }

    /// For the audio thread. A controller that is taken must not do its old job meanwhile.
    pub(crate) fn takes(&self, number: u8) -> bool {
        number < Controllers::COUNT
            && (self.0.compare_exchange(LISTENING, CAUGHT + number, Relaxed, Relaxed))
                .map_or_else(|state| state == CAUGHT + number, |_| true)
    }
}
