//! Keeps the clock.

use crate::controls::{Beats, Tick};
use crate::dsp::{Rate, TICK};
use crate::table::{Param, STEPS};

/// The `tempo` count of one beat a second.
const BEAT_A_SECOND: u64 = 60 * STEPS[Param::TEMPO.decimals() as usize] as u64;

/// A position, and what is left over under its last bit, so that it never drifts.
#[derive(Clone, Copy)]
struct Song {
    position: Beats,
    remainder: u64,
}

impl Song {
    #[inline(never)]
    fn after(self, frames: usize, tempo: f64, rate: Rate) -> Self {
        let divisor = BEAT_A_SECOND * u64::from(rate.0 as u32);
        // The product has at most 15 + 5 + 32 bits.
        let way = (Param::TEMPO.count(tempo) as u64 * frames as u64) << Beats::FRAC_NBITS;
        let way = way + self.remainder;
        let position = self.position.wrapping_add(Beats::from_bits((way / divisor) as i64));
        Self { position, remainder: way % divisor }
    }
}

#[derive(Default)]
pub(super) struct Transport {
    pub tick: Tick,
    /// Where the next tick starts.
    frames: u64,
    song: Option<Song>,
}

impl Transport {
    pub fn has_started(&self) -> bool {
        self.frames != 0
    }

    /// The song is at `position` with `frames` of this tick to go, at its `tempo`.
    pub fn play(&mut self, position: Beats, frames: usize, tempo: f64, rate: Rate) {
        self.song = Some(Song { position, remainder: 0 }.after(frames, tempo, rate));
    }

    pub fn stop(&mut self) {
        self.song = None;
    }

    /// Starts a tick that runs at this tempo.
    #[inline]
    pub fn tick(&mut self, tempo: f64, rate: Rate) {
        self.tick.clock.frames = self.frames;
        self.frames += TICK as u64;
        self.tick.clock.position = None;
        if let Some(song) = &mut self.song {
            self.tick.clock.position = Some(song.position);
            *song = song.after(TICK, tempo, rate);
        }
    }
}
