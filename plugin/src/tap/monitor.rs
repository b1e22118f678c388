//! The panel's end of the tap: the last seconds of audio, their automation, and the meters.

use std::collections::VecDeque;
use std::sync::Arc;
use std::sync::atomic::Ordering;

use diptych::null::{Audio, Take};
use diptych_engine::{Event, Meters, Settings, from_f32};

use rtrb::{Consumer, RingBuffer};

use super::audition::{self, Remote};
use super::{Frame, READINGS_PER_SECOND, Socket, Tap};

/// How much audio is kept for the A/B.
const KEPT_SECONDS: usize = 8;
/// Dense automation shortens the take rather than growing without bound.
const KEPT_EVENTS: usize = 1 << 18;

/// One look at the engine, for the pictures that scroll.
pub(crate) struct Reading {
    pub meters: Meters,
    /// The peaks since the reading before, as gains.
    pub input: [f32; 2],
    pub output: [f32; 2],
}

pub(crate) struct Monitor {
    socket: Arc<Socket>,
    new_frames: Consumer<Frame>,
    new_events: Consumer<(u64, Event)>,
    new_readings: Consumer<Meters>,
    pub audition: Remote,
    rate: u32,
    frames: VecDeque<Frame>,
    /// The number of the oldest kept frame, and the settings at that frame.
    first_frame: u64,
    first_settings: Settings,
    events: VecDeque<(u64, Event)>,
    readings: VecDeque<Reading>,
    peaks: Frame,
    /// Whether the input, and the output, have passed full scale since these were cleared.
    pub clipped: [bool; 2],
}

impl Monitor {
    /// How long readings are kept for, and how many that makes.
    pub(crate) const READING_SECONDS: f32 = 4.0;
    pub(crate) const READINGS: usize =
        (Self::READING_SECONDS * READINGS_PER_SECOND as f32) as usize;

    /// Plugs a tap into `socket`, until this is dropped.
    pub(crate) fn attach(socket: Arc<Socket>) -> Self {
        let (frames, new_frames) = RingBuffer::new(1 << 17);
        let (events, new_events) = RingBuffer::new(1 << 14);
        let (readings, new_readings) = RingBuffer::new(Self::READINGS);
        let (audition, player) = audition::pair(socket.selector.clone());
        socket.plug(Some(Tap {
            socket: socket.clone(),
            frames,
            events,
            readings,
            player,
            frames_sent: 0,
            out_of_date: true,
            frames_to_linger: 0,
            frames_since_reading: 0,
        }));
        Self {
            socket,
            new_frames,
            new_events,
            new_readings,
            audition,
            rate: 48_000,
            frames: VecDeque::new(),
            first_frame: 0,
            first_settings: Settings::default(),
            events: VecDeque::new(),
            readings: VecDeque::new(),
            peaks: Frame::default(),
            clipped: [false; 2],
        }
    }

    /// Takes in what the audio thread has sent.
    pub(crate) fn update(&mut self) {
        let rate = self.socket.rate.load(Ordering::Relaxed);
        if rate != 0 && rate != self.rate {
            self.rate = rate;
            self.forget(self.frames.len());
        }
        // Frames come in an even share for each reading, so a slow panel still sees their course.
        let readings = self.new_readings.slots();
        for left in (1..=readings).rev() {
            self.receive_frames(self.new_frames.slots() / left);
            let Ok(meters) = self.new_readings.pop() else { break };
            let Frame { input, output } = std::mem::take(&mut self.peaks);
            self.readings.push_back(Reading { meters, input, output });
        }
        self.receive_frames(self.new_frames.slots());
        self.readings.drain(..self.readings.len().saturating_sub(Self::READINGS));
        self.events.extend(std::iter::from_fn(|| self.new_events.pop().ok()));

        let too_old = self.frames.len().saturating_sub(KEPT_SECONDS * self.rate as usize);
        let crowded = self.events.len().checked_sub(KEPT_EVENTS);
        let too_dense =
            crowded.map_or(0, |index| self.events[index].0.saturating_sub(self.first_frame));
        self.forget(too_old.max(too_dense as usize).min(self.frames.len()));
    }

    fn receive_frames(&mut self, count: usize) {
        for frame in std::iter::from_fn(|| self.new_frames.pop().ok()).take(count) {
            for side in 0..2 {
                let (input, output) = (frame.input[side].abs(), frame.output[side].abs());
                self.peaks.input[side] = self.peaks.input[side].max(input);
                self.peaks.output[side] = self.peaks.output[side].max(output);
                self.clipped[0] |= input > 1.0;
                self.clipped[1] |= output > 1.0;
            }
            self.frames.push_back(frame);
        }
    }

    /// Drops the oldest frames, and folds their automation into the first settings.
    fn forget(&mut self, frames: usize) {
        self.frames.drain(..frames);
        self.first_frame += frames as u64;
        let due = self.events.partition_point(|(frame, _)| *frame <= self.first_frame);
        let mut held_note = None;
        for (_, event) in self.events.drain(..due) {
            match event {
                Event::Set(param, count) => self.first_settings.set(param, count),
                Event::NoteOn { note, velocity } => held_note = Some((note, velocity)),
                Event::NoteOff { note } => held_note = held_note.filter(|held| held.0 != note),
                Event::AllNotesOff => held_note = None,
            }
        }
        if let Some((note, velocity)) = held_note {
            self.events.push_front((self.first_frame, Event::NoteOn { note, velocity }));
        }
    }

    pub(crate) fn rate(&self) -> u32 {
        self.rate
    }

    /// The last seconds of sound, oldest first.
    pub(crate) fn frames(&self) -> &VecDeque<Frame> {
        &self.frames
    }

    /// The last [`Self::READINGS`] readings, oldest first.
    pub(crate) fn readings(&self) -> &VecDeque<Reading> {
        &self.readings
    }

    /// The kept input, with its settings and automation.
    pub(crate) fn take(&self) -> Take {
        let events = (self.events.iter())
            .map(|&(frame, event)| (frame.saturating_sub(self.first_frame) as usize, event))
            .filter(|(frame, _)| *frame < self.frames.len());
        let [left, right] = [0, 1]
            .map(|side| self.frames.iter().map(|frame| from_f32(frame.input[side])).collect());
        Take {
            audio: Audio { rate: self.rate, left, right },
            settings: self.first_settings.clone(),
            events: events.collect(),
        }
    }
}

impl Drop for Monitor {
    fn drop(&mut self) {
        self.socket.plug(None);
    }
}
