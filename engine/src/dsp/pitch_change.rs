//! The `pitch` source: how fast the notes are changing.
//!
//! 24 resonators sit on the semitones from E6 to Eb8, among the partials of guitar notes. Each
//! band's magnitude is compared with its own recent past, and the source is the summed change over
//! the summed level. The past is scaled down when the whole sound fades, so that a note's decay is
//! no change. A low string's partials fill all of those bands, so eight narrower ones, from E4 to B4,
//! are read in the same way, and the larger change counts.

use super::{Rate, Span, Stereo, TICK, approach, sqrt};
use core::f64::consts::TAU;

const HIGH_BANDS: usize = 24;
const BANDS: usize = HIGH_BANDS + 8;
/// Of the high bands, and of the low.
const LOWEST_HZ: [f64; 2] = [1318.51, 329.63];
const SEMITONE: f64 = 1.059_463_094_359_295_3;
/// The radii of the poles and zeros at `REFERENCE_RATE`.
const POLE_RADIUS: [f64; 2] = [0.995, 0.9985];
const ZERO_RADIUS: f64 = 0.45;
const REFERENCE_RATE: f64 = 44_100.0;
/// The bands would alias at a lower rate.
const LOWEST_RATE: f64 = 11_000.0;

/// Three lags of this length remove the beating of a low note's partials within a band.
const MAGNITUDE_SECONDS: f64 = 0.0055;
const PAST_SECONDS: f64 = 0.035;
/// Neighbouring notes put partials in many of the same bands, so a change is scaled up to reach 1.
const SCALE: [f64; 2] = [4.0, 5.5];
/// This share of the high bands' level drowns any noise in the low ones under a high note.
const MASKING: f64 = 0.05;
/// The low bands have up to sixteen times the gain.
const LOW_SHIFT: u32 = 4;
/// The summed level of a note at about -90 dBFS. Quieter input reads as silence.
const FLOOR: f64 = 400.0;
/// A coefficient of 1. They reach 2.
const UNIT: f64 = (1 << 29) as f64;

#[derive(Clone, Copy, Default)]
struct Band {
    poles: [i32; 2],
    zeros: [i32; 2],
    state: BandState,
}

#[derive(Clone, Copy, Default)]
struct BandState {
    history: [i32; 2],
    power: [f64; 3],
    magnitude: f64,
    past: f64,
}

pub(crate) struct PitchChange {
    bands: [Band; BANDS],
    /// Frames in one of the resonators' samples, as a power of two.
    decimation: u32,
    input: [i32; TICK],
    magnitude_lag: f64,
    past_lag: f64,
    value: f64,
}

impl PitchChange {
    pub fn new(rate: Rate) -> Self {
        let decimation = ((rate.0 / LOWEST_RATE) as usize).clamp(1, TICK).ilog2();
        let band_rate = rate.0 / f64::from(1 << decimation);
        let radius = |radius| libm::exp(libm::log(radius) * REFERENCE_RATE / band_rate);
        let (poles, zero) = (POLE_RADIUS.map(radius), radius(ZERO_RADIUS));
        let mut frequencies = LOWEST_HZ.map(|hz| hz / SEMITONE);
        let bands = core::array::from_fn(|n| {
            let group = usize::from(n >= HIGH_BANDS);
            frequencies[group] *= SEMITONE;
            let (hz, pole) = (frequencies[group], poles[group]);
            // Bands beyond Nyquist gather just under it.
            let cos = libm::cos(TAU * (hz / band_rate).min(0.46));
            let pair = |r: f64| [(2.0 * r * cos * UNIT) as i32, (-r * r * UNIT) as i32];
            Band { poles: pair(pole), zeros: pair(zero).map(|c| -c), state: BandState::default() }
        });
        Self {
            bands,
            decimation,
            input: [0; TICK],
            magnitude_lag: rate.lag(MAGNITUDE_SECONDS),
            past_lag: rate.lag(PAST_SECONDS),
            value: 0.0,
        }
    }

    pub fn clear(&mut self) {
        self.bands.iter_mut().for_each(|band| band.state = BandState::default());
        (self.input, self.value) = ([0; TICK], 0.0);
    }

    pub fn value(&self) -> f64 {
        self.value
    }

    /// Keeps the mean of the channels with 18 fraction bits, which leaves room for the resonators'
    /// gain of at most 200 in the high bands.
    #[inline(always)]
    pub fn listen(&mut self, [left, right]: &Stereo, span: Span) {
        for i in span.frames() {
            self.input[i] = left[i].mean(right[i]).to_bits() >> 9;
        }
    }

    pub fn tick(&mut self) {
        let mut input = [0; TICK];
        let input = &mut input[..TICK >> self.decimation];
        for (x, frames) in input.iter_mut().zip(self.input.chunks_exact(1 << self.decimation)) {
            *x = frames.iter().sum::<i32>() >> self.decimation;
        }
        let (high, level) = self.change(0..HIGH_BANDS, input, 0.0);
        input.iter_mut().for_each(|x| *x >>= LOW_SHIFT);
        let (low, _) = self.change(HIGH_BANDS..BANDS, input, MASKING * level);
        self.value = high.max(low);
    }

    /// These bands' change, from 0 to 1, and their level.
    #[inline(never)]
    fn change(&mut self, bands: core::ops::Range<usize>, input: &[i32], mask: f64) -> (f64, f64) {
        let (scale, bands) = (SCALE[usize::from(bands.start != 0)], &mut self.bands[bands]);
        let (mut level, mut past_level) = (0.0, 0.0);
        for band in &mut *bands {
            let power = band.resonate(input);
            let state = &mut band.state;
            let power =
                state.power.iter_mut().fold(power, |x, lag| approach(lag, x, self.magnitude_lag));
            state.magnitude = sqrt(power);
            level += state.magnitude;
            past_level += approach(&mut state.past, state.magnitude, self.past_lag);
        }
        let fade = (level / past_level.max(FLOOR)).min(1.0);
        let change = |Band { state, .. }: &Band| (state.magnitude - fade * state.past).abs();
        let change = bands.iter().map(change).sum::<f64>() / (level + mask).max(FLOOR);
        let heard = (level / FLOOR - 1.0).clamp(0.0, 1.0);
        ((scale * change).min(1.0) * heard, level)
    }
}

impl Band {
    /// Returns the mean square of the band's output.
    fn resonate(&mut self, input: &[i32]) -> f64 {
        let weigh = |[a, b]: [i32; 2], [y1, y2]: [i32; 2]| {
            ((i64::from(a) * i64::from(y1) + i64::from(b) * i64::from(y2)) >> 29) as i32
        };
        let (mut history, mut energy) = (self.state.history, 0);
        for x in input {
            let y = x + weigh(self.poles, history);
            let out = i64::from((y + weigh(self.zeros, history)) >> 2);
            energy += out * out;
            history = [y, history[0]];
        }
        self.state.history = history;
        let (high, low) = (f64::from((energy >> 32) as i32), f64::from(energy as u32));
        (high * (1u64 << 32) as f64 + low) / input.len() as f64
    }
}
