//! The audio thread's side of an active plugin: the host's changes, notes and buffers go into the
//! engine.

use std::sync::Arc;

use diptych_engine::{Engine, Event, Param, Sample};
use nice_plug::prelude::NoteEvent;

use crate::params::HostParams;
use crate::tap::{Socket, Tap};

/// How many frames of a mono track are processed at a time, beside a right side that is dropped.
const MONO_RUN: usize = 256;

pub(crate) struct Processor {
    engine: Engine<Vec<Sample>>,
    params: Arc<HostParams>,
    socket: Arc<Socket>,
    mono_input: bool,
    host_tempo: Option<f64>,
    /// In frames. `None` while the settings make sound without input.
    tail: Option<u32>,
    /// Whether the engine has run since it was made or reset.
    played: bool,
}

impl Processor {
    pub(crate) fn new(
        params: Arc<HostParams>,
        socket: Arc<Socket>,
        rate: u32,
        mono_input: bool,
    ) -> diptych::Result<Self> {
        let engine = diptych::null::engine(rate, &params.settings())?;
        Ok(Self { engine, params, socket, mono_input, host_tempo: None, tail: None, played: false })
    }

    pub(crate) fn reset(&mut self) {
        // Hosts reset straight after activating, and clearing the delays twice is slow.
        if std::mem::take(&mut self.played) {
            self.engine.reset();
        }
    }

    pub(crate) fn tail(&self) -> Option<u32> {
        self.tail
    }

    /// Processes one block in place. The framework has already cut it at every parameter change.
    pub(crate) fn process(
        &mut self,
        channels: &mut [&mut [f32]],
        tempo: Option<f64>,
        notes: impl Iterator<Item = (usize, Event)>,
    ) {
        let (left, mut right) = match channels {
            [] => return,
            [left] => (left, None),
            [left, right, ..] => (left, Some(right)),
        };
        let engine = &mut self.engine;
        let mut tap = self.socket.tap();
        let mut tap = tap.as_deref_mut().and_then(Option::as_mut);

        let mut changed = false;
        let mut set = |param, count| {
            apply(engine, tap.as_deref_mut(), Event::Set(param, count));
            changed = true;
        };
        let fresh = !std::mem::replace(&mut self.played, true);
        let tempo = tempo.filter(|bpm| bpm.is_finite() && *bpm > 0.0);
        if fresh {
            Param::all().for_each(|param| set(param, self.params.count(param)));
        }
        self.params.take_changes(|param, count| {
            if param != Param::TEMPO || tempo.is_none() {
                set(param, count);
            }
        });
        if fresh || tempo != self.host_tempo {
            self.host_tempo = tempo;
            self.socket.set_host_tempo(tempo);
            let own = || self.params.count(Param::TEMPO);
            set(Param::TEMPO, tempo.map_or_else(own, |bpm| Param::TEMPO.count(bpm)));
        }
        if changed {
            let rate = f64::from(engine.rate());
            self.tail =
                engine.settings().tail_seconds().map(|seconds| (seconds * rate).ceil() as u32);
        }

        let frames = left.len();
        let mut start = 0;
        let notes = notes.map(|(frame, note)| (frame, Some(note)));
        for (frame, note) in notes.chain([(frames, None)]) {
            let end = frame.clamp(start, frames);
            let left = &mut left[start..end];
            match &mut right {
                Some(right) => {
                    let right = &mut right[start..end];
                    if self.mono_input {
                        right.copy_from_slice(left);
                    }
                    run(engine, tap.as_deref_mut(), left, right);
                }
                None => run_mono(engine, tap.as_deref_mut(), left),
            }
            if let Some(note) = note {
                apply(engine, tap.as_deref_mut(), note);
            }
            start = end;
        }
    }
}

fn apply(engine: &mut Engine<Vec<Sample>>, tap: Option<&mut Tap>, event: Event) {
    if let Some(tap) = tap {
        tap.report(event);
    }
    engine.apply(event);
}

fn run(
    engine: &mut Engine<Vec<Sample>>,
    tap: Option<&mut Tap>,
    left: &mut [f32],
    right: &mut [f32],
) {
    match tap {
        Some(tap) => tap.process(engine, left, right),
        None => engine.process_f32(left, right),
    }
}

fn run_mono(engine: &mut Engine<Vec<Sample>>, mut tap: Option<&mut Tap>, audio: &mut [f32]) {
    let mut spare = [0.0; MONO_RUN];
    for left in audio.chunks_mut(MONO_RUN) {
        let right = &mut spare[..left.len()];
        right.copy_from_slice(left);
        run(engine, tap.as_deref_mut(), left, right);
    }
}

/// A host's note as the engine's event, with its frame in the block.
pub(crate) fn note(event: NoteEvent<()>) -> Option<(usize, Event)> {
    let note = match event {
        NoteEvent::NoteOn { key, velocity, .. } => Event::NoteOn {
            note: key.number()?,
            velocity: ((velocity * 127.0).round() as u8).clamp(1, 127),
        },
        NoteEvent::NoteOff { key, .. } | NoteEvent::Choke { key, .. } => {
            key.number().map_or(Event::AllNotesOff, |note| Event::NoteOff { note })
        }
        _ => return None,
    };
    Some((event.timing() as usize, note))
}
