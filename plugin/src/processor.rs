//! The audio thread's side of an active plugin: the host's changes, notes and buffers go into the
//! engine.

use std::sync::Arc;

use diptych_engine::{Engine, Event, Param, Sample, TICK};

use crate::buffers::Channels;
use crate::instance::Instance;
use crate::tap::Tap;

/// How many frames of a mono track are processed at a time, beside a right side that is dropped.
const MONO_RUN: usize = 256;

/// What a host says of a block as a whole.
#[derive(Clone, Copy, Default)]
pub(crate) struct Conditions {
    pub tempo: Option<f64>,
    pub offline: bool,
    /// Whether the transport is playing, and past any count-in before the start of the song.
    pub in_song: bool,
}

pub(crate) struct Processor {
    instance: Arc<Instance>,
    playing: Playing,
    stage: Stage,
}

/// A host may begin a bounce without a reset, and run the plugin on silence for a while before the
/// song (Ardour does both). The oscillators would then start anywhere.
#[derive(Clone, Copy, PartialEq)]
enum Stage {
    Live,
    /// Offline and on silence, before the song.
    LeadIn,
    Bounce,
}

/// What lasts from block to block.
struct Playing {
    engine: Engine<Vec<Sample>>,
    /// As the engine last got them. Those of the instance may be a host's late echo.
    positions: Box<[f64]>,
    /// A count of [`Param::TEMPO`].
    host_tempo: Option<i32>,
    /// A bit for each key that is down.
    keys: u128,
    /// The next frame's place in the engine's tick.
    phase: usize,
    /// Whether the engine has run since it was made or reset.
    played: bool,
}

/// What a block has done.
#[derive(Clone, Copy)]
pub(crate) struct Outcome {
    /// Whether the engine got an event.
    pub changed: bool,
    /// Whether a key or an audition may sound without any input.
    pub held: bool,
}

impl Processor {
    /// `None`, with the reason in the log, at a rate that the engine refuses.
    pub(crate) fn new(instance: Arc<Instance>, rate: f64) -> Option<Self> {
        let engine = diptych::new_engine(rate.round() as u32, &instance.values.heard())
            .inspect_err(|error| nice_plug::nice_error!("{error}"))
            .ok()?;
        let positions = vec![0.0; Param::COUNT].into();
        let playing =
            Playing { engine, positions, host_tempo: None, keys: 0, phase: 0, played: false };
        Some(Self { instance, playing, stage: Stage::Live })
    }

    pub(crate) fn reset(&mut self) {
        self.stage = Stage::Live;
        let playing = &mut self.playing;
        // Hosts reset straight after activating, and clearing the delays twice is slow.
        if std::mem::take(&mut playing.played) {
            playing.engine.reset();
            (playing.keys, playing.phase) = (0, 0);
        }
    }

    /// Starts the engine afresh where a bounce begins, and again where its song does.
    fn follow_bounce(&mut self, conditions: Conditions, channels: &Channels) {
        if !conditions.offline {
            self.stage = Stage::Live;
            return;
        }
        let waiting = self.stage == Stage::LeadIn && self.playing.keys == 0;
        if self.stage == Stage::Live || waiting && conditions.in_song {
            self.reset();
        }
        let begun = conditions.in_song || !channels.is_silent();
        self.stage = if begun { Stage::Bounce } else { Stage::LeadIn };
    }

    /// Processes one block in place. `events` gives the host's changes, in order of their frames.
    pub(crate) fn process(
        &mut self,
        channels: Channels,
        conditions: Conditions,
        events: impl FnOnce(&mut Block),
    ) -> Outcome {
        self.follow_bounce(conditions, &channels);
        let (instance, playing) = (&*self.instance, &mut self.playing);
        let mut tap = instance.socket.tap();
        let tap = tap.as_deref_mut().and_then(Option::as_mut);
        let Channels { left, right } = channels;
        let right = right.map(|right| &mut *right);
        let mut block = Block { instance, playing, tap, left, right, done: 0, changed: false };
        block.start(conditions);
        events(&mut block);
        block.run_to(block.frames());
        if block.changed {
            instance.socket.news.post();
        }
        let held = block.playing.keys != 0 || instance.socket.is_auditioning();
        Outcome { changed: block.changed, held }
    }
}

/// A block that is part of the way through.
pub(crate) struct Block<'a> {
    instance: &'a Instance,
    playing: &'a mut Playing,
    tap: Option<&'a mut Tap>,
    left: &'a mut [f32],
    right: Option<&'a mut [f32]>,
    done: usize,
    changed: bool,
}

impl Block<'_> {
    fn start(&mut self, conditions: Conditions) {
        if let Some(tap) = self.tap.as_mut().filter(|_| conditions.offline) {
            tap.cut_audition();
        }
        self.set_tempo(conditions.tempo);
        if !std::mem::replace(&mut self.playing.played, true) {
            Param::all().for_each(|param| self.fetch(param));
        }
        self.take_changes();
    }

    pub(crate) fn frames(&self) -> usize {
        self.left.len()
    }

    /// The frame at which the engine takes a change that is made at `frame`: its next tick, which
    /// may lie past the end of the block.
    pub(crate) fn tick_from(&self, frame: usize) -> usize {
        let ahead = frame.saturating_sub(self.done) + self.playing.phase;
        self.done + ahead.next_multiple_of(TICK) - self.playing.phase
    }

    /// Plays as far as a change at `frame` isn't heard. Cutting only at ticks keeps them whole,
    /// which the engine's vector path needs.
    pub(crate) fn wait_for(&mut self, frame: usize) {
        self.run_to(self.tick_from(frame).min(self.frames()));
    }

    pub(crate) fn position(&self, param: Param) -> f64 {
        self.playing.positions[param.index()]
    }

    /// The host's automation.
    pub(crate) fn set(&mut self, param: Param, position: f64) {
        if position.is_finite() && !self.instance.edits.hold(param) {
            self.playing.positions[param.index()] = position;
            self.instance.values.show(param, position as f32);
            self.send(param);
        }
    }

    /// Takes up whatever has been stored in the instance since the block began.
    pub(crate) fn take_changes(&mut self) {
        let instance = self.instance;
        instance.values.take_changes(|param| self.fetch(param));
    }

    pub(crate) fn set_tempo(&mut self, bpm: Option<f64>) {
        let tempo = bpm.filter(|bpm| bpm.is_finite() && *bpm > 0.0);
        let tempo = tempo.map(|bpm| Param::TEMPO.count(bpm));
        self.instance.socket.set_host_tempo(tempo);
        if std::mem::replace(&mut self.playing.host_tempo, tempo) != tempo {
            self.send(Param::TEMPO);
        }
    }

    /// `velocity` is from 0 to 1.
    pub(crate) fn press(&mut self, key: impl TryInto<u8>, velocity: f32) {
        if let Ok(note @ 0..128) = key.try_into() {
            self.playing.keys |= 1 << note;
            let velocity = ((velocity * 127.0).round() as u8).clamp(1, 127);
            self.apply(Event::NoteOn { note, velocity });
        }
    }

    /// Anything that is no key's number stands for them all.
    pub(crate) fn lift(&mut self, key: impl TryInto<u8>) {
        let (keys, event) = match key.try_into() {
            Ok(note @ 0..128) => (1 << note, Event::NoteOff { note }),
            _ => (u128::MAX, Event::AllNotesOff),
        };
        self.playing.keys &= !keys;
        self.apply(event);
    }

    fn fetch(&mut self, param: Param) {
        self.playing.positions[param.index()] = self.instance.values.position(param).into();
        self.send(param);
    }

    fn send(&mut self, param: Param) {
        let count = match self.playing.host_tempo {
            Some(tempo) if param == Param::TEMPO => tempo,
            _ => self.instance.values.modulated(param, self.position(param) as f32),
        };
        if count != self.playing.engine.settings().get(param) {
            self.apply(Event::Set(param, count));
        }
    }

    fn apply(&mut self, event: Event) {
        if let Some(tap) = &mut self.tap {
            tap.report(event);
        }
        self.playing.engine.apply(event);
        self.changed = true;
    }

    fn run_to(&mut self, end: usize) {
        let frames = std::mem::replace(&mut self.done, end)..end;
        if frames.is_empty() {
            return;
        }
        self.playing.phase = (self.playing.phase + frames.len()) % TICK;
        let (engine, tap) = (&mut self.playing.engine, &mut self.tap);
        let mut run = |left: &mut [f32], right: &mut [f32]| match tap {
            Some(tap) => tap.process(engine, left, right),
            None => engine.process_f32(left, right),
        };
        let left = &mut self.left[frames.clone()];
        if let Some(right) = &mut self.right {
            return run(left, &mut right[frames]);
        }
        let mut spare = [0.0; MONO_RUN];
        for left in left.chunks_mut(MONO_RUN) {
            let right = &mut spare[..left.len()];
            right.copy_from_slice(left);
            run(left, right);
        }
    }
}
