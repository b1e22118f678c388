//! What happens to the chain from outside.

use super::Offset;
use crate::controls::Beats;
use crate::table::{Param, Routes, Settings};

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

/// Anything that changes the sound between two frames, from the next tick on. The same cues at the
/// same frames give the same bits, so a list of them is a recording of a performance.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Cue<'a> {
    /// A change or a note.
    Event(Event),
    /// A new sound, all at once. A delay or a reverb with `trails` rings on under it.
    Preset(&'a Settings),
    /// Plays a number this far along its taper from its own count, which stays as it is. It takes
    /// the place of the parameter's last offset. A switch or a choice ignores it, and a route to
    /// the parameter takes its place.
    Offset(Param, Offset),
    /// The song plays, and the next frame is at this position. It moves on at the `tempo`.
    Play(Beats),
    /// The song stops.
    Stop,
    /// New routes, in the place of the sound's own.
    Routes(&'a Routes),
    /// The sustain pedal goes down or comes up. While it is down, lifted keys sound on.
    Sustain(bool),
    /// Every key comes up, and the synth fades within 50 ms whatever its release.
    Hush,
    /// Every trail fades out now.
    EndTrails,
}

impl From<Event> for Cue<'_> {
    fn from(event: Event) -> Self {
        Self::Event(event)
    }
}
