//! The host's transport, and when the engine has to be told of it.
//!
//! The engine moves the song on by itself, so it only hears of a start, a stop, a jump or a drift.

use diptych_engine::{Beats, Cue, Engine, Param, Sample, TICK};

/// How far the host may be from the engine before it is followed. Hosts round to a frame.
const SLACK_FRAMES: f64 = 1.5;
/// Some hosts count in ticks of this many beats, as Ardour does, and are no more exact than one.
const HOST_TICK: f64 = 1.0 / 1920.0;
/// Within what [`Beats`] can hold.
const FARTHEST: f64 = 1e9;
const BEAT: f64 = Beats::ONE.to_bits() as f64;

/// What a host says of its song at one frame. Places are in quarter notes.
#[derive(Clone, Copy, Default)]
pub(crate) struct Transport {
    pub tempo: Option<f64>,
    pub playing: bool,
    pub position: Option<f64>,
    /// The start and the end of its loop, while that is on.
    pub cycle: Option<[f64; 2]>,
}

pub(crate) fn play_at(beats: f64) -> Cue<'static> {
    Cue::Play(Beats::from_bits((beats * BEAT).round() as i64))
}

pub(crate) fn beats(position: Beats) -> f64 {
    position.to_bits() as f64 / BEAT
}

/// The beats in a frame, at a count of [`Param::TEMPO`].
pub(crate) fn pace(tempo: i32, rate: u32) -> f64 {
    Param::TEMPO.value(tempo) / (60.0 * f64::from(rate))
}

pub(crate) fn pace_of(engine: &Engine<Vec<Sample>>) -> f64 {
    pace(engine.played_count(Param::TEMPO), engine.rate())
}

#[derive(Default)]
pub(crate) struct Song {
    /// Where the engine has the next frame, while its song plays.
    at: Option<f64>,
    /// The host's position for its last block.
    given: Option<f64>,
    cycle: Option<[f64; 2]>,
}

impl Song {
    pub(crate) fn position(&self) -> Option<f64> {
        self.at
    }

    /// Takes every cue that the engine gets.
    pub(crate) fn note(&mut self, cue: Cue) {
        match cue {
            Cue::Play(position) => self.at = Some(beats(position)),
            Cue::Stop => self.at = None,
            _ => {}
        }
    }

    /// The engine has run for `frames`, from `phase` in a tick.
    pub(crate) fn advance(&mut self, engine: &Engine<Vec<Sample>>, phase: usize, frames: usize) {
        let Some(at) = &mut self.at else { return };
        let ticked = phase == 0 || phase + frames > TICK;
        let (from, frames) = match engine.clock().position.filter(|_| ticked) {
            Some(tick) => (beats(tick), (phase + frames - 1) % TICK + 1),
            None => (*at, frames),
        };
        *at = from + frames as f64 * pace_of(engine);
    }

    /// Makes the next position count even if it is the last one again.
    pub(crate) fn expect_news(&mut self) {
        self.given = None;
    }

    /// The cue, if any, that brings the engine to where the host was `late` frames ago.
    #[inline(always)]
    pub(crate) fn follow(
        &mut self,
        transport: Transport,
        late: usize,
        pace: impl FnOnce() -> f64,
    ) -> Option<Cue<'static>> {
        let scale = transport.tempo.map_or(1.0, scale);
        let is_loop = |&[start, end]: &[f64; 2]| -FARTHEST < start && start < end && end < FARTHEST;
        self.cycle = transport.cycle.map(|ends| ends.map(|end| end * scale)).filter(is_loop);
        if !transport.playing {
            self.given = None;
            return self.at.map(|_| Cue::Stop);
        }
        let given = transport.position.filter(|given| (given * scale).abs() < FARTHEST)?;
        let pace = pace();
        // A host that cuts up a block may give each part the position of the first.
        let repeated = self.given.replace(given) == Some(given) && self.cycle.is_none();
        let ticks = given / HOST_TICK;
        let coarse = if (ticks - ticks.round()).abs() < 1e-5 { HOST_TICK } else { 0.0 };
        let now = match (self.cycle, given * scale + late as f64 * pace) {
            (Some(cycle @ [_, end]), now) if given * scale < end && end <= now => round(cycle, now),
            (_, now) => now,
        };
        let is_near = |at: f64| repeated || (at - now).abs() <= SLACK_FRAMES * pace + coarse;
        (!self.at.is_some_and(is_near)).then(|| play_at(now))
    }

    /// The frames until the host's loop ends. Not every host cuts its block there, or says so.
    pub(crate) fn frames_in_loop(&self, pace: impl FnOnce() -> f64) -> Option<usize> {
        let left = self.cycle?[1] - self.at?;
        (left > 0.0).then(|| ((left / pace()).round() as usize).max(1))
    }

    /// The cue that goes round the loop, once those frames have passed.
    pub(crate) fn go_round(&self) -> Option<Cue<'static>> {
        Some(play_at(round(self.cycle?, self.at?)))
    }
}

/// Where a song is that has gone past the end of its loop.
fn round([start, end]: [f64; 2], beats: f64) -> f64 {
    start + (beats - end) % (end - start)
}

/// Past the ends of the engine's range of tempos, its song is the host's at another speed.
fn scale(bpm: f64) -> f64 {
    let [low, high] =
        [Param::min_count, Param::max_count].map(|end| Param::TEMPO.value(end(Param::TEMPO)));
    if bpm.is_finite() && bpm > 0.0 { bpm.clamp(low, high) / bpm } else { 1.0 }
}
