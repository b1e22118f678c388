//! What a pedal does about a sound that is too heavy for it. Times are in scans of a millisecond.

use embedded_storage_async::nor_flash::NorFlash;

use super::{Board, Core, first_sound};
use crate::Param;
use crate::link::Sound;

/// A sound that has played unchanged for this long is safe to start with.
const PROOF_TIME: u32 = 3_000;
/// After an overload, a changed sound gets its chance once the controls have rested this long.
const RETRY_DELAY: u32 = 250;

pub(super) struct Guard {
    /// The load that made the pedal give its sound up, while it passes the dry one.
    pub overload: Option<u16>,
    /// The sound has overloaded and not proved itself since, so it mustn't be stored.
    pub suspect: bool,
    /// What to start with instead, and the slot that it came from.
    pub safe: (Option<u8>, Sound),
    /// Whether the sound has changed since the engine was reset, and for how long it hasn't.
    changed: bool,
    steady_for: u32,
    /// Whether it has been changed from the safe one, other than by the bypass or by what never rests.
    pub edited: bool,
}

impl Guard {
    pub fn new() -> Self {
        let safe = (None, first_sound());
        Self { overload: None, suspect: false, safe, changed: false, steady_for: 0, edited: false }
    }

    pub fn note_change(&mut self) {
        (self.changed, self.steady_for) = (true, 0);
    }

    pub fn note_restart(&mut self) {
        (self.overload, self.changed, self.steady_for) = (None, false, 0);
    }
}

impl<B: Board, F: NorFlash> Core<B, F> {
    /// Called at every scan.
    pub(super) async fn guard_against_overload(&mut self) {
        if self.test.running() {
            return;
        }
        let guard = &mut self.guard;
        guard.steady_for = guard.steady_for.saturating_add(1);
        match (guard.overload, self.board.with_audio(|audio| audio.overload())) {
            (Some(_), _) if guard.changed && guard.steady_for >= RETRY_DELAY => self.restart(),
            // The way to a sound costs more than the sound, which may fit if it starts afresh.
            (None, Some(_)) if guard.changed => self.restart(),
            (None, Some(load)) => self.give_up(load).await,
            (None, None) if guard.steady_for == PROOF_TIME => self.trust(),
            _ => {}
        }
    }

    async fn give_up(&mut self, load: u16) {
        let (safe, playing) = (self.guard.safe.1.settings(), self.sound.settings());
        let is_same = |param: Param| {
            param.outlasts_presets()
                || param == Param::TEMPO
                || safe.get(param) == playing.get(param)
        };
        if !self.guard.edited
            || Param::all().all(is_same)
                && safe.routes() == playing.routes()
                && safe.assets().eq(playing.assets())
        {
            self.guard.safe = (None, first_sound());
        }
        (self.guard.overload, self.guard.suspect) = (Some(load), true);
        let (slot, sound) = &self.guard.safe;
        // With flash that has failed, it may start with this sound, and will give it up again.
        let _ = self.store.set_last_sound(*slot, sound).await;
    }

    fn trust(&mut self) {
        // Bypassed, a sound proves nothing.
        self.guard.suspect &= self.sound.settings().get(Param::BYPASS) != 0;
        if !self.guard.suspect {
            (self.guard.safe, self.guard.edited) = ((self.slot, self.sound.clone()), false);
        }
    }
}
