//! The panel's end of the tap: the last seconds of audio, their cues, and the meters.

use std::collections::VecDeque;
use std::sync::Arc;
use std::sync::atomic::Ordering;

use diptych::null::{Audio, Performance, Step};
use diptych_engine::{Meters, Param, Settings, from_f32};
use rtrb::{Consumer, RingBuffer};

use super::audition::{self, Remote};
use super::opening::Opening;
use super::{Frame, READINGS_PER_SECOND, Report, Routed, Socket, Tap};

/// How much audio is kept for the A/B.
const KEPT_SECONDS: usize = 8;
/// Dense automation shortens the take rather than growing without bound.
const KEPT_STEPS: usize = 1 << 18;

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
    new_reports: Consumer<(u64, Report)>,
    new_presets: Consumer<Settings>,
    new_routings: Consumer<Routed>,
    new_readings: Consumer<Meters>,
    pub audition: Remote,
    rate: u32,
    frames: VecDeque<Frame>,
    /// The number of the oldest kept frame.
    first_frame: u64,
    opening: Opening,
    steps: VecDeque<(u64, Step)>,
    routed: Routed,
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
        let (reports, new_reports) = RingBuffer::new(1 << 14);
        let (presets, new_presets) = RingBuffer::new(16);
        let (routings, new_routings) = RingBuffer::new(16);
        let (readings, new_readings) = RingBuffer::new(Self::READINGS);
        let (audition, player) = audition::pair(socket.selector.clone());
        socket.plug(Some(Tap {
            socket: socket.clone(),
            frames,
            reports,
            presets,
            readings,
            routings,
            routed: Routed::default(),
            assets: Default::default(),
            player,
            frames_sent: 0,
            out_of_date: true,
            lost_place: true,
            frames_to_linger: 0,
            frames_since_reading: 0,
        }));
        Self {
            socket,
            new_frames,
            new_reports,
            new_presets,
            new_routings,
            new_readings,
            audition,
            rate: 48_000,
            frames: VecDeque::new(),
            first_frame: 0,
            opening: Opening::default(),
            steps: VecDeque::new(),
            routed: Routed::default(),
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
        self.receive_steps();
        while let Ok(routed) = self.new_routings.pop() {
            self.routed = routed;
        }

        let too_old = self.frames.len().saturating_sub(KEPT_SECONDS * self.rate as usize);
        let crowded = self.steps.len().checked_sub(KEPT_STEPS);
        let too_dense =
            crowded.map_or(0, |index| self.steps[index].0.saturating_sub(self.first_frame));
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

    fn receive_steps(&mut self) {
        while let Ok((frame, report)) = self.new_reports.pop() {
            let step = match report {
                Report::Cue(cue) => Some(cue.into()),
                Report::Routes(routes) => Some(Step::routes(routes)),
                Report::Preset => self.new_presets.pop().ok().map(Step::preset),
            };
            self.steps.extend(step.map(|step| (frame, step)));
        }
    }

    /// Drops the oldest frames, and folds their steps into the opening.
    fn forget(&mut self, frames: usize) {
        self.frames.drain(..frames);
        let mut now = self.first_frame;
        self.first_frame += frames as u64;
        let due = self.steps.partition_point(|(frame, _)| *frame <= self.first_frame);
        for (frame, step) in self.steps.drain(..due) {
            self.opening.pass(frame.saturating_sub(now), self.rate);
            self.opening.take_in(step.cue());
            now = now.max(frame);
        }
        self.opening.pass(self.first_frame - now, self.rate);
    }

    pub(crate) fn rate(&self) -> u32 {
        self.rate
    }

    /// The last seconds of sound, oldest first.
    pub(crate) fn frames(&self) -> &VecDeque<Frame> {
        &self.frames
    }

    /// How many frames there have been.
    pub(crate) fn now(&self) -> u64 {
        self.first_frame + self.frames.len() as u64
    }

    /// The frames that have come since `mark`, which moves to their end.
    pub(crate) fn frames_since(&self, mark: &mut u64) -> impl Iterator<Item = &Frame> + use<'_> {
        let seen = std::mem::replace(mark, self.now()).saturating_sub(self.first_frame);
        self.frames.iter().skip(seen as usize)
    }

    /// Each parameter that a route moves, with the count at which it last played.
    pub(crate) fn routed(&self) -> impl Iterator<Item = (Param, i32)> {
        self.routed.0.iter().map(|route| route.target()).zip(self.routed.1)
    }

    /// The last [`Self::READINGS`] readings, oldest first.
    pub(crate) fn readings(&self) -> &VecDeque<Reading> {
        &self.readings
    }

    /// The kept input, with all that the engine was told meanwhile.
    pub(crate) fn performance(&self) -> Performance {
        let [left, right] = [0, 1]
            .map(|side| self.frames.iter().map(|frame| from_f32(frame.input[side])).collect());
        let audio = Audio { rate: self.rate, left, right };
        let mut performance = Performance::new(audio, self.opening.settings.clone());
        let steps = (self.steps.iter())
            .map(|(frame, step)| (frame.saturating_sub(self.first_frame) as usize, step.clone()))
            .filter(|(frame, _)| *frame < self.frames.len());
        performance.steps = self.opening.steps().map(|step| (0, step)).chain(steps).collect();
        performance
    }
}

impl Drop for Monitor {
    fn drop(&mut self) {
        self.socket.plug(None);
    }
}
