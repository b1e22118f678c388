//! The time, as a tick carries it.

/// A place in a song, in quarter notes from its start. A count-in is negative.
pub type Beats = fixed::types::I32F32;

/// The time at the start of a tick.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Clock {
    /// Frames since the engine was reset.
    pub frames: u64,
    /// The song's position, while it plays.
    pub position: Option<Beats>,
}

/// The song, as oscillators lock to it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Song {
    /// From its start to this tick's, had it always had the present tempo.
    pub frames: i64,
    /// Whether it has just started, or moved to another place.
    pub jumped: bool,
    /// Whether free-running oscillators lock too.
    pub all: bool,
    /// The length of the crossfade to a new phase.
    pub jump_ticks: u16,
}

/// What an effect is told of the coming tick.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Tick {
    pub clock: Clock,
    /// While the song plays, unless `song_lock` is off.
    pub song: Option<Song>,
    /// Whether it is the tick of no length that starts an effect, and puts it at time zero.
    pub first: bool,
    /// Whether a module is fading, so that the level in the chain says nothing of the playing.
    pub unsteady: bool,
    /// Whether the effect takes no more input, and is to come to an end.
    pub ringing: bool,
}
