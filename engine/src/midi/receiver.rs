//! What each message does.

use super::Message;
use super::clock::Follower;
use crate::{Controllers, Cue, Event};

const SUSTAIN: u8 = 64;
const ALL_SOUND_OFF: u8 = 120;
const RESET_CONTROLLERS: u8 = 121;
/// The changes of mode, which come after it, do the same.
const ALL_NOTES_OFF: u8 = 123;

/// Turns messages on any channel into cues.
#[derive(Clone, Debug, Default)]
pub struct Receiver {
    clock: Follower,
}

impl Receiver {
    /// Gives `cue` what a message does. `seconds` is its time on any steady clock. A program change
    /// is the caller's business, so its number is returned.
    pub fn take(
        &mut self,
        message: Message,
        seconds: f64,
        controllers: &Controllers,
        mut cue: impl FnMut(Cue<'static>),
    ) -> Option<u8> {
        match message {
            Message::NoteOn { note, velocity, .. } => cue(Event::NoteOn { note, velocity }.into()),
            Message::NoteOff { note, .. } => cue(Event::NoteOff { note }.into()),
            Message::Control { number, value, .. } => {
                control(number, value, controllers).into_iter().for_each(cue);
            }
            Message::Program { number, .. } => return Some(number),
            Message::SongPosition(sixteenths) => self.clock.locate(sixteenths),
            Message::Clock => self.clock.pulse(seconds, cue),
            Message::Start => {
                self.clock.locate(0);
                self.clock.play(true);
            }
            Message::Continue => self.clock.play(true),
            Message::Stop => {
                self.clock.play(false);
                cue(Cue::Stop);
            }
        }
        None
    }

    /// The clock's tempo, if it is still running at this time. A new preset should keep it.
    pub fn tempo(&self, seconds: f64) -> Option<i32> {
        self.clock.bpm(seconds).map(|bpm| crate::Param::TEMPO.count(bpm))
    }
}

fn control(number: u8, value: u8, controllers: &Controllers) -> Option<Cue<'static>> {
    if let Some((param, count)) = controllers.apply(number, value) {
        return Some(Event::Set(param, count).into());
    }
    match number {
        SUSTAIN => Some(Cue::Sustain(value >= 64)),
        ALL_SOUND_OFF => Some(Cue::Hush),
        RESET_CONTROLLERS => Some(Cue::Sustain(false)),
        ALL_NOTES_OFF.. => Some(Event::AllNotesOff.into()),
        _ => None,
    }
}
