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

/// What an effect is told of the coming tick.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Tick {
    pub clock: Clock,
    /// Whether it is the tick of no length that starts an effect, and puts it at time zero.
    pub first: bool,
}
