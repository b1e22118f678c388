//! What happens to the chain from outside.

use crate::table::Param;

/// Something that happens between two frames, and takes effect at the next tick.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Event {
    /// A parameter's new count.
    Set(Param, i32),
    /// A key goes down. The synth plays the latest key that is held.
    NoteOn {
        /// The MIDI note number: 69 is 440 Hz.
        note: u8,
        /// From 1 to 127. A velocity of 0 lifts the key.
        velocity: u8,
    },
    /// A key comes up.
    NoteOff {
        /// The MIDI note number.
        note: u8,
    },
    /// Every key comes up.
    AllNotesOff,
}
