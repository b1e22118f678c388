//! Keeps the clock.

use crate::controls::{Beats, Song, Tick};
use crate::dsp::{Fade, Rate, TICK};
use crate::table::global::{LOCK_ALL, LOCK_NONE};
use crate::table::{Param, STEPS};

/// The `tempo` count of one beat a second.
const BEAT_A_SECOND: u64 = 60 * STEPS[Param::TEMPO.decimals() as usize] as u64;

/// A position that is given within this many beats of the expected one only corrects it.
const DRIFT: Beats = Beats::from_bits(1 << 27);
const JUMP_SECONDS: f64 = 4.0 * Fade::SECONDS;

/// A position, and what is left over under its last bit, so that it never drifts.
#[derive(Clone, Copy)]
struct Place {
    position: Beats,
    remainder: u64,
}

impl Place {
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
    song: Option<Place>,
    jumped: bool,
}

impl Transport {
    pub fn has_started(&self) -> bool {
        self.frames != 0
    }

    /// The song is at `position` with `frames` of this tick to go, at its `tempo`.
    pub fn play(&mut self, position: Beats, frames: usize, tempo: f64, rate: Rate) {
        let new = Place { position, remainder: 0 }.after(frames, tempo, rate);
        let is_far = |old: Place| old.position.saturating_dist(new.position) > DRIFT;
        self.jumped |= self.song.replace(new).is_none_or(is_far);
    }

    pub fn stop(&mut self) {
        self.song = None;
    }

    /// Starts a tick that runs at this tempo, with this choice of `song_lock`.
    #[inline]
    pub fn tick(&mut self, tempo: f64, lock: usize, rate: Rate) {
        self.tick.clock.frames = self.frames;
        self.frames += TICK as u64;
        self.tick.clock.position = self.song.map(|song| song.position);
        match self.song {
            Some(song) => self.advance(song, tempo, lock, rate),
            None => self.tick.song = None,
        }
    }

    #[inline(never)]
    fn advance(&mut self, place: Place, tempo: f64, lock: usize, rate: Rate) {
        self.song = Some(place.after(TICK, tempo, rate));
        // In halves, since a pedal converts 32 bits far sooner than 64.
        let bits = place.position.to_bits();
        let beats = f64::from((bits >> 32) as i32) + f64::from(bits as u32) / (1u64 << 32) as f64;
        let all = lock == LOCK_ALL;
        let relocked = self.tick.song.is_none_or(|last| last.all != all);
        let song = Song {
            frames: libm::floor(rate.frames(beats * 60.0 / tempo) + 0.5) as i64,
            jumped: core::mem::take(&mut self.jumped) || relocked,
            all,
            jump_ticks: (JUMP_SECONDS / rate.tick()) as u16 + 1,
        };
        self.tick.song = (lock != LOCK_NONE).then_some(song);
    }
}
