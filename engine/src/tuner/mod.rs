//! A tuner, for the panel and the pedal alike.
//!
//! [`Tuner::feed`] is cheap enough for an audio thread. [`Tuner::frequency`] is a quarter of a million
//! multiplications, so call it elsewhere, on the tuner or on a clone, some twenty times a second.
//!
//! ```
//! use diptych_engine::tuner::{Note, Tuner};
//!
//! let mut tuner = Tuner::new(48_000);
//! tuner.feed((0..7_200).map(|n| (n as f32 * 111.0 / 48_000.0).fract() - 0.5));
//! let note = Note::nearest(tuner.frequency().unwrap(), 440.0);
//! assert_eq!((note.name(), note.octave(), note.cents.round()), ("A", 2, 16.0));
//! ```

mod note;
mod partial;
mod period;
mod resampler;

pub use note::Note;

use resampler::Resampler;

/// The rate at which the input is kept and analysed.
const RATE: f64 = 12_000.0;
/// A little beyond the lowest and the highest note.
const RANGE_HZ: [f64; 2] = [28.0, 1_500.0];
const LONGEST_PERIOD: usize = (RATE / RANGE_HZ[0]) as usize + 1;
/// A note is measured over the whole periods in 120 ms, and over no fewer than four.
const SPAN: f64 = 0.12 * RATE;
const FEWEST_PERIODS: usize = 4;
const KEPT: usize = FEWEST_PERIODS * LONGEST_PERIOD;

/// The last 140 ms of one channel, in 7 kB.
#[derive(Clone)]
pub struct Tuner {
    resampler: Resampler,
    ring: [f32; KEPT],
    oldest: usize,
}

impl Tuner {
    /// The frequencies of the A above middle C that a player may ask for.
    pub const REFERENCES: core::ops::RangeInclusive<u16> = 415..=466;

    /// A tuner that has heard only silence, for `rate` samples a second.
    pub fn new(rate: u32) -> Self {
        Self { resampler: Resampler::new(rate), ring: [0.0; _], oldest: 0 }
    }

    /// Takes any number of samples, with full scale at 1.
    pub fn feed(&mut self, samples: impl IntoIterator<Item = f32>) {
        for sample in samples {
            self.resampler.feed(sample, |sample| {
                self.ring[self.oldest] = sample;
                self.oldest = if self.oldest + 1 < KEPT { self.oldest + 1 } else { 0 };
            });
        }
    }

    /// The frequency in Hz, from 30 to 1400 within a cent, if one note has sounded for 150 ms at
    /// -70 dBFS or more. Silence and noise have none.
    pub fn frequency(&self) -> Option<f64> {
        let mut heard = Heard::SILENCE;
        self.copy_to(&mut heard);
        heard.frequency()
    }

    pub(crate) fn copy_to(&self, Heard(heard): &mut Heard) {
        let (newer, older) = self.ring.split_at(self.oldest);
        heard[..older.len()].copy_from_slice(older);
        heard[older.len()..].copy_from_slice(newer);
    }
}

/// A tuner's samples, the oldest first. A pedal has the stack for these, but not for a clone too.
pub(crate) struct Heard([f32; KEPT]);

impl Heard {
    pub const SILENCE: Self = Self([0.0; _]);

    pub fn frequency(&self) -> Option<f64> {
        let heard = &self.0;
        let period = period::find(heard)?;
        let periods = FEWEST_PERIODS.max((SPAN / period) as usize);
        let span = |periods: usize, period: f64| {
            &heard[KEPT.saturating_sub((periods as f64 * period + 0.5) as usize)..]
        };
        if !period::starts(span(periods, period), period) {
            return None;
        }
        // A short span forgives a rough period, and makes it good enough for the long one.
        let short = span(periods.min(4 * FEWEST_PERIODS), period);
        let number = partial::lowest_strong(short, period);
        let refine = |span, guess: f64| {
            let better = number * partial::measure(span, guess / number).period;
            ((better / guess - 1.0).abs() < 0.03).then_some(better)
        };
        let period = refine(short, period)?;
        let hz = RATE / refine(span(periods, period), period)?;
        (RANGE_HZ[0]..RANGE_HZ[1]).contains(&hz).then_some(hz)
    }
}
