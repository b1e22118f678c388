//! A whole performance, told to the plugin as a DAW would tell it.
//!
//! The song and its tempo go by the transport, a new sound by a saved state, and the sustain pedal by
//! MIDI. Each step is given at the start of the tick in which an engine would act on it.

use std::path::Path;

use clack_host::events::EventFlags;
use clack_host::events::event_types::{MidiEvent, TransportEvent, TransportFlags};
use clack_host::prelude::*;
use clack_host::utils::BeatTime;
use diptych_engine::{Beats, Cue, Event, Module, Param, Routes, Settings, TICK};

use super::{Layout, Plugin, refused, transport};
use crate::performance::{Performance, Step};
use crate::{Result, bail};

/// No multiple of the engine's tick, as with many hosts.
const BLOCK: usize = 500;
const SUSTAIN: u8 = 64;
const ALL_SOUND_OFF: u8 = 120;
/// The plugin takes a smaller move than this many beats and frames for a host's rounding.
const SLACK: (f64, f64) = (1.0 / 1920.0, 2.0);

/// Plays a performance through a fresh instance of the plugin in `bundle`, and gives left and right.
/// It fails if the performance holds something that no host can tell a plugin.
pub fn perform(bundle: &Path, performance: &Performance) -> Result<[Vec<f32>; 2]> {
    performance.check()?;
    Player::start(bundle, performance)?.play(performance)
}

fn tick(frame: usize) -> usize {
    frame.next_multiple_of(TICK)
}

/// A plugin that plays a performance in parts.
#[doc(hidden)]
pub struct Player {
    plugin: Plugin,
    /// A second instance, which turns sounds into states.
    scribe: Plugin,
    /// As the steps so far have left it.
    sound: Settings,
    song: Song,
    /// The frames played, and the steps that are for a later tick than any of those.
    played: usize,
    steps: Vec<(usize, Step)>,
}

impl Player {
    /// With the rate and the sound of the first part.
    pub fn start(bundle: &Path, performance: &Performance) -> Result<Self> {
        let rate = performance.audio.rate;
        let song = Song { rate, frame: 0, position: None, bpm: 0.0, pace: 0.0 };
        let (plugin, scribe) = (Plugin::load(bundle)?, Plugin::load(bundle)?);
        let mut player =
            Self { plugin, scribe, sound: Settings::default(), song, played: 0, steps: Vec::new() };
        player.load(Cue::Preset(&performance.settings))?;
        player.plugin.activate(rate, Layout::Stereo, BLOCK)?;
        Ok(player)
    }

    /// Plays the next part's audio and steps. Each part but the last is a whole number of ticks.
    pub fn play(&mut self, part: &Performance) -> Result<[Vec<f32>; 2]> {
        part.check()?;
        let [mut left, mut right] = part.audio.to_f32();
        let (origin, finish) = (self.played, self.played + left.len());
        let mut steps = std::mem::take(&mut self.steps);
        steps.extend(
            part.steps.iter().map(|(frame, step)| (frame.saturating_add(origin), step.clone())),
        );
        self.steps = steps.split_off(steps.partition_point(|(frame, _)| tick(*frame) < finish));
        self.played = finish;
        let steps: Vec<_> = steps.iter().map(|(frame, step)| (*frame, step.cue())).collect();

        let (mut start, mut rest) = (origin, &steps[..]);
        while start < finish {
            self.song.move_to(start);
            if let [(frame, cue), later @ ..] = rest
                && tick(*frame) == start
                && self.load(*cue)?
            {
                rest = later;
            }
            // A state is loaded between two blocks. What comes just before it gets an empty one.
            let near = &rest[..rest.partition_point(|(frame, _)| tick(*frame) < start + BLOCK)];
            let state =
                near.iter().position(|(_, cue)| matches!(cue, Cue::Preset(_) | Cue::Routes(_)));
            let end = state.map_or(finish.min(start + BLOCK), |state| tick(near[state].0));
            let due = near[..state.unwrap_or(near.len())]
                .partition_point(|(frame, _)| tick(*frame) < end.max(start + 1));
            let transport = self.song.event(0);
            for &(frame, cue) in rest.split_off(..due).unwrap_or_default() {
                self.queue(start, frame, cue)?;
            }
            let block = start - origin..end - origin;
            let stream = self.plugin.stream.as_mut().ok_or_else(|| refused("activate"))?;
            stream.process([&mut left[block.clone()], &mut right[block]], Some(&transport))?;
            start = end;
        }
        Ok([left, right])
    }

    /// Returns false for a cue that isn't given as a state.
    fn load(&mut self, cue: Cue) -> Result<bool> {
        match cue {
            Cue::Preset(settings) => self.sound.clone_from(settings),
            Cue::Routes(routes) => self.reroute(routes)?,
            _ => return Ok(false),
        }
        if self.sound.routes().iter().any(|route| route.target() == Param::TEMPO) {
            bail!(
                "the plugin can't match a sound with a route to `tempo`, since its song keeps the host's time"
            );
        }
        self.song.bpm = self.sound.value(Param::TEMPO);
        self.plugin.load_state(&self.scribe.state_of(&self.sound)?).map(|()| true)
    }

    fn reroute(&mut self, routes: &Routes) -> Result<()> {
        let mut trails = Module::all().filter_map(Module::trails);
        if let Some(switch) = trails.find(|&switch| self.sound.get(switch) != 0) {
            bail!(
                "a host can only change the plugin's routes with a whole new sound, which isn't the same while `{}` is on",
                switch.id()
            );
        }
        *self.sound.routes_mut() = *routes;
        Ok(())
    }

    /// Adds an event to the block that begins at `start`.
    fn queue(&mut self, start: usize, frame: usize, cue: Cue) -> Result<()> {
        let stream = self.plugin.stream.as_mut().ok_or_else(|| refused("activate"))?;
        let time = (tick(frame) - start) as u32;
        self.song.move_to(tick(frame));
        if let Cue::Event(Event::Set(param, count)) = cue {
            self.sound.set(param, count);
        }
        let control = |number, value| MidiEvent::new(time, 0, [0xB0, number, value]);
        match cue {
            Cue::Event(Event::Set(Param::TEMPO, _)) => {
                self.song.bpm = self.sound.value(Param::TEMPO)
            }
            Cue::Play(position) => self.song.play(frame, position)?,
            Cue::Stop => self.song.position = None,
            Cue::Event(event) => stream.queue(&self.plugin.addresses, time, &event),
            Cue::Sustain(down) => stream.events.push(&control(SUSTAIN, 127 * u8::from(down))),
            Cue::Hush => stream.events.push(&control(ALL_SOUND_OFF, 0)),
            _ => bail!("a host has no way to give the plugin {cue:?}, at frame {frame}"),
        }
        if matches!(cue, Cue::Event(Event::Set(Param::TEMPO, _)) | Cue::Play(_) | Cue::Stop) {
            stream.events.push(&self.song.event(time));
        }
        Ok(())
    }
}

/// The host's transport at `frame`.
struct Song {
    rate: u32,
    frame: usize,
    position: Option<f64>,
    bpm: f64,
    /// The beats in a frame, on the way to here.
    pace: f64,
}

impl Song {
    fn move_to(&mut self, frame: usize) {
        if frame > self.frame {
            self.pace = self.bpm / (60.0 * f64::from(self.rate));
            let way = (frame - std::mem::replace(&mut self.frame, frame)) as f64 * self.pace;
            self.position = self.position.map(|position| position + way);
        }
    }

    /// The song was at `position` at `frame`, within the last tick.
    fn play(&mut self, frame: usize, position: Beats) -> Result<()> {
        let now = position.to_num::<f64>() + (self.frame - frame) as f64 * self.pace;
        let unheard = 1e-8..SLACK.0 + SLACK.1 * self.pace;
        if self.position.replace(now).is_some_and(|old| unheard.contains(&(old - now).abs())) {
            bail!(
                "the song moves by so little at frame {frame} that the plugin would not follow it"
            );
        }
        Ok(())
    }

    fn event(&self, time: u32) -> TransportEvent {
        let mut event = transport(self.bpm);
        event.header = EventHeader::new_core(time, EventFlags::empty());
        event.flags.set(TransportFlags::IS_PLAYING, self.position.is_some());
        event.flags.insert(TransportFlags::HAS_BEATS_TIMELINE);
        event.song_pos_beats = BeatTime::from_float(self.position.unwrap_or(0.0));
        event
    }
}
