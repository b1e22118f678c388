//! What every format's reader gives.

use super::fault::Result;
use super::input::Input;
use super::{Spec, Tags};

/// A file, or one of several that were joined.
pub(super) struct Part {
    pub spec: Spec,
    pub tags: Tags,
    pub source: Box<dyn Source>,
    /// The frames that an encoder put before the audio.
    pub delay: u64,
    /// Whether frames past `spec.frames` are an encoder's padding.
    pub padded: bool,
    /// How many of `spec.frames` a whole file may lack.
    pub slack: u64,
    /// Where a WAV's audio ends, and more tags may follow.
    pub tags_at: Option<u64>,
}

impl Part {
    pub fn new(spec: Spec, source: impl Source + 'static) -> Self {
        let (source, tags) = (Box::new(source), Tags::default());
        Self { spec, tags, source, delay: 0, padded: false, slack: 0, tags_at: None }
    }
}

pub(super) trait Source: Send {
    /// Fills the empty `samples` with the next few frames, interleaved, at a full scale of 1.
    /// A double holds any file's samples exactly.
    fn next(&mut self, input: &mut Input, samples: &mut Vec<f64>) -> Result<Next>;
}

pub(super) enum Next {
    Samples,
    /// Another stream follows in the same container.
    Stream(Spec),
    /// The audio is over. `input` is left at whatever follows it.
    End,
}
