//! What MIDI does to a pedal.

use embedded_storage_async::nor_flash::NorFlash;

use super::{Board, Pedal};
use crate::midi::Message;
use crate::{Beats, Cue, Event, Kind, Param};

impl<B: Board, F: NorFlash> Pedal<B, F> {
    /// Takes a message that came at this time of [`Board::seconds`]. While another call waits for the
    /// flash, the board must keep the messages that come, with their times.
    pub async fn play_midi(&mut self, message: Message, seconds: f64) {
        let core = &mut self.core;
        if message.channel().zip(core.setup.midi_channel).is_some_and(|(on, own)| on + 1 != own) {
            return;
        }
        let mut cues = heapless::Vec::<_, 4>::new();
        let controllers = core.sound.settings().controllers();
        let program = core.receiver.take(message, seconds, controllers, |cue| _ = cues.push(cue));
        for &cue in &cues {
            match cue {
                // A clock, or a foot on a controller, may never rest.
                Cue::Event(Event::Set(param, count)) if param.kind() == Kind::Number => {
                    core.follow(param, count);
                }
                Cue::Event(event) => core.apply(event),
                // The song has moved on while the message waited.
                Cue::Play(position) => {
                    let minutes = (core.board.seconds() - seconds).clamp(0.0, 10.0) / 60.0;
                    let beats = minutes * core.sound.settings().value(Param::TEMPO);
                    let since = Beats::from_bits((beats * Beats::ONE.to_bits() as f64) as i64);
                    core.cue(Cue::Play(position.saturating_add(since)));
                }
                _ => core.cue(cue),
            }
        }
        if let Some(number) = program {
            core.choose(number.saturating_add(1)).await;
        }
    }
}
