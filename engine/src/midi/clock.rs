//! From the jittery times of MIDI's clock to a tempo and a position.
//!
//! A straight line is fitted to the pulses' times, recursively: by least squares until there are
//! [`MEMORY`] of them, and then with the same weights, so that old pulses are forgotten.

use crate::{Beats, Cue, Event, Param};

const PULSES: u32 = 24;
const MEMORY: u32 = 4 * PULSES;
/// The pulses before a tempo is given, and between two looks at it.
const LOOK: u32 = PULSES / 2;
/// A mean lateness of this share of a pulse, plus [`JITTER_SECONDS`], is a new tempo.
const DRIFT: f64 = 0.05;
const JITTER_SECONDS: f64 = 0.002;
/// The longest pulse, at 30 BPM, with some slack. After a longer gap the clock has gone.
const LONGEST_SECONDS: f64 = 0.25;
/// The tempo stays until the fit has left it by this share, so that it doesn't flicker.
const STEADY: f64 = 0.0005;

#[derive(Clone, Debug, Default)]
pub(super) struct Follower {
    /// The fit: its pulses, the time of the last, and the time between two.
    pulses: u32,
    time: f64,
    period: f64,
    lateness: f64,
    since_look: u32,
    bpm: Option<f64>,
    /// The song's next pulse.
    position: u32,
    playing: bool,
    /// Whether the engine has been told of that.
    told: bool,
}

impl Follower {
    pub fn bpm(&self, seconds: f64) -> Option<f64> {
        self.bpm.filter(|_| seconds - self.time < LONGEST_SECONDS)
    }

    pub fn locate(&mut self, sixteenths: u16) {
        (self.position, self.told) = (u32::from(sixteenths) * PULSES / 4, false);
    }

    /// The song moves from the next pulse on.
    pub fn play(&mut self, playing: bool) {
        (self.playing, self.told) = (playing, false);
    }

    pub fn pulse(&mut self, seconds: f64, mut cue: impl FnMut(Cue<'static>)) {
        self.fit(seconds);
        self.since_look += 1;
        let looks = self.pulses > LOOK && self.since_look >= LOOK;
        if looks {
            self.since_look = 0;
            let bpm = 60.0 / (f64::from(PULSES) * self.period);
            if self.bpm.is_none_or(|old| (bpm - old).abs() > STEADY * old) {
                self.bpm = Some(bpm);
            }
            // Each time, in case a preset or a tap has set another.
            cue(Event::Set(Param::TEMPO, Param::TEMPO.count(self.bpm.unwrap_or(bpm))).into());
        }
        if self.playing {
            if looks || !self.told {
                let late = if self.pulses > 2 { (seconds - self.time) / self.period } else { 0.0 };
                let beats = (f64::from(self.position) + late) / f64::from(PULSES);
                cue(Cue::Play(Beats::from_bits((beats * Beats::ONE.to_bits() as f64) as i64)));
            }
            (self.position, self.told) = (self.position.wrapping_add(1), true);
        }
    }

    fn fit(&mut self, seconds: f64) {
        let gap = seconds - self.time;
        if !(-LONGEST_SECONDS..LONGEST_SECONDS).contains(&gap) {
            self.bpm = None;
            self.pulses = 0;
        }
        let late = gap - self.period;
        self.lateness += (late - self.lateness) / 8.0;
        let lost = self.pulses > LOOK && self.lateness.abs() > DRIFT * self.period + JITTER_SECONDS;
        if self.pulses == 0 || lost {
            (self.pulses, self.time, self.period, self.lateness) = (1, seconds, 0.0, 0.0);
            return;
        }
        self.pulses = MEMORY.min(self.pulses + 1);
        let n = f64::from(self.pulses);
        self.time += self.period + late * 2.0 * (2.0 * n - 1.0) / (n * (n + 1.0));
        self.period = (self.period + late * 6.0 / (n * (n + 1.0))).max(1e-4);
        if self.pulses == 2 {
            self.lateness = 0.0;
        }
    }
}
