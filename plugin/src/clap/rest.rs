//! Follows the tail from block to block: when to announce it, and when it is over.

/// The longest that a change of the tail goes unannounced. Working it out for each change of a
/// dense automation would cost more than the audio.
const ANNOUNCING_SECONDS: f64 = 0.1;
/// Silence after the tail, for glides to end and the panel's meters to fall.
const SETTLING_SECONDS: f64 = 2.0;

pub(super) struct Rest {
    rate: f64,
    /// As the host last had it. `None` is endless.
    tail: Option<u32>,
    /// Whether the settings have changed since then.
    stale: bool,
    frames_since_look: u64,
    idle_frames: u64,
}

impl Rest {
    pub(super) fn new(rate: f64, tail: Option<u32>) -> Self {
        Self { rate, tail, stale: false, frames_since_look: u64::MAX, idle_frames: 0 }
    }

    /// Takes a block. Returns true if the tail, which `measure` works out, is a new one.
    pub(super) fn follow_tail(
        &mut self,
        frames: usize,
        changed: bool,
        measure: impl FnOnce() -> Option<u32>,
    ) -> bool {
        self.stale |= changed;
        self.frames_since_look = self.frames_since_look.saturating_add(frames as u64);
        if !self.stale || (self.frames_since_look as f64) < ANNOUNCING_SECONDS * self.rate {
            return false;
        }
        (self.stale, self.frames_since_look) = (false, 0);
        let tail = measure();
        std::mem::replace(&mut self.tail, tail) != tail
    }

    /// Takes a block that was `idle` or not. Returns true once nothing more can come out.
    pub(super) fn is_over(&mut self, frames: usize, idle: bool) -> bool {
        self.idle_frames = if idle { self.idle_frames + frames as u64 } else { 0 };
        let needed = |tail| f64::from(tail) + SETTLING_SECONDS * self.rate;
        self.tail.is_some_and(|tail| self.idle_frames as f64 > needed(tail))
    }
}
