//! How things stand at the oldest frame that the monitor has kept.

use diptych::null::Step;
use diptych_engine::{Cue, Event, Param, Settings};

use crate::song;

struct Key {
    note: u8,
    velocity: u8,
    /// Whether only the sustain pedal holds it.
    lifted: bool,
}

#[derive(Default)]
pub(super) struct Opening {
    pub settings: Settings,
    /// Oldest first.
    keys: Vec<Key>,
    sustain: bool,
    song: Option<f64>,
}

impl Opening {
    pub(super) fn pass(&mut self, frames: u64, rate: u32) {
        if let Some(position) = &mut self.song {
            *position += frames as f64 * song::pace(self.settings.get(Param::TEMPO), rate);
        }
    }

    pub(super) fn take_in(&mut self, cue: Cue) {
        match cue {
            Cue::Event(Event::Set(param, count)) => self.settings.set(param, count),
            Cue::Event(Event::NoteOff { note } | Event::NoteOn { note, velocity: 0 }) => {
                self.keys.iter_mut().for_each(|key| key.lifted |= key.note == note);
            }
            Cue::Event(Event::NoteOn { note, velocity }) => {
                self.keys.retain(|key| key.note != note);
                self.keys.push(Key { note, velocity, lifted: false });
            }
            Cue::Event(Event::AllNotesOff) | Cue::Hush => self.keys.clear(),
            Cue::Sustain(down) => self.sustain = down,
            Cue::Preset(settings) => self.settings.clone_from(settings),
            Cue::Routes(routes) => *self.settings.routes_mut() = *routes,
            Cue::Play(position) => self.song = Some(song::beats(position)),
            Cue::Stop => self.song = None,
            _ => {}
        }
        self.keys.retain(|key| self.sustain || !key.lifted);
    }

    /// What brings a fresh engine with these settings to the same point.
    pub(super) fn steps(&self) -> impl Iterator<Item = Step> {
        let keys = self.keys.iter().flat_map(|&Key { note, velocity, lifted }| {
            [Some(Event::NoteOn { note, velocity }), lifted.then_some(Event::NoteOff { note })]
        });
        let cues = [self.song.map(song::play_at), self.sustain.then_some(Cue::Sustain(true))];
        cues.into_iter().flatten().chain(keys.flatten().map(Cue::from)).map(Step::from)
    }
}
