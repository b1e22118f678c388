//! The pedal's side of a null test: the link's audio through the engine, with its cost.

use heapless::Vec;

use super::Board;
use crate::link::{self, FRAME_BYTES, MAX_FRAMES, MAX_ITEMS, Refusal, Reply, Timed};
use crate::{Cue, Event, Sample, TICK};

/// A test that hears nothing for this many milliseconds ends, and the pedal plays again.
const PATIENCE: u32 = 8_000;

pub(super) struct NullTest {
    /// Milliseconds since the last request, while a test runs.
    idle: Option<u32>,
    output: [u8; MAX_FRAMES * FRAME_BYTES],
}

impl Default for NullTest {
    fn default() -> Self {
        Self { idle: None, output: [0; _] }
    }
}

impl NullTest {
    pub(super) fn start(&mut self) {
        self.idle = Some(0);
    }

    pub(super) fn stop(&mut self) {
        self.idle = None;
    }

    pub(super) fn running(&self) -> bool {
        self.idle.is_some()
    }

    /// Counts a millisecond, and says whether the computer has gone away.
    pub(super) fn abandoned(&mut self) -> bool {
        self.idle = self.idle.map(|idle| idle + 1);
        self.idle > Some(PATIENCE)
    }

    pub(super) fn cue<B: Board>(&mut self, board: &mut B, cue: Cue) -> Result<(), Refusal> {
        *self.idle.as_mut().ok_or(Refusal::NotTesting)? = 0;
        board.with_audio(|audio| audio.engine.cue(cue));
        Ok(())
    }

    pub(super) fn process<B: Board>(
        &mut self,
        board: &mut B,
        changes: &[Timed],
        input: &[u8],
    ) -> Result<Reply<'_>, Refusal> {
        *self.idle.as_mut().ok_or(Refusal::NotTesting)? = 0;
        let frames = input.len() / FRAME_BYTES;
        if !input.len().is_multiple_of(FRAME_BYTES)
            || frames > MAX_FRAMES
            || !changes.is_sorted_by_key(|timed| timed.frame)
            || changes.last().is_some_and(|timed| usize::from(timed.frame) > frames)
        {
            return Err(Refusal::Malformed);
        }
        let mut events = Vec::<_, MAX_ITEMS>::new();
        for timed in changes {
            let event = (usize::from(timed.frame), Event::try_from(timed.change)?);
            events.push(event).map_err(|_| Refusal::Malformed)?;
        }

        let (mut left, mut right) = ([Sample::ZERO; MAX_FRAMES], [Sample::ZERO; MAX_FRAMES]);
        link::unpack_audio(input, &mut left, &mut right);
        let costs = board.with_audio(|audio| {
            let mut events = events.iter().peekable();
            // A block's cost includes its changes. A message with no audio still has one block.
            let block = |start: usize| {
                let (mut at, end) = (start, frames.min(start + TICK));
                B::lap();
                while let Some(&(frame, event)) =
                    events.next_if(|(frame, _)| *frame < end || end == frames)
                {
                    if frame > at {
                        audio.engine.process(&mut left[at..frame], &mut right[at..frame]);
                        at = frame;
                    }
                    audio.engine.apply(event);
                }
                audio.engine.process(&mut left[at..end], &mut right[at..end]);
                B::lap()
            };
            (0..frames.max(1)).step_by(TICK).map(block).collect()
        });
        let output = &mut self.output[..input.len()];
        link::pack_audio(&left, &right, output);
        Ok(Reply::Audio { costs, audio: output })
    }
}
