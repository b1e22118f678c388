//! From an impulse response's audio to the engine's words.

use std::f64::consts::TAU;
use std::path::Path;

use diptych_engine::Sample;
use diptych_engine::asset::layout::{self, MOST_TAPS, TAPS_RATE};

use crate::audio_file::Reader;
use crate::{Result, bail};

/// No more than this is read, so a response must start within it.
const MOST_SECONDS: usize = 30;
/// What comes before the first sample that is this share of the peak is silence.
const ONSET: f64 = 1e-3;
/// A peak under -120 dBFS is no response.
const SILENT: f64 = 1e-6;
/// A normalized response leaves pink noise in this band as loud as it came.
const BAND_HZ: [f64; 2] = [80.0, 5000.0];

pub(super) struct Recording {
    rate: u32,
    frames: Vec<[f64; 2]>,
}

pub(super) fn read(path: &Path) -> Result<Recording> {
    let (mut reader, mut frames) = (Reader::open(path)?, Vec::new());
    let rate = reader.spec().rate;
    reader.read(MOST_SECONDS * rate as usize, |left, right| frames.push([left, right]))?;
    Ok(Recording { rate, frames })
}

pub(super) fn prepare(Recording { rate, frames }: Recording, words: &mut Vec<u32>) -> Result<()> {
    if let Some(frame) = frames.iter().position(|frame| !frame.iter().all(|x| x.is_finite())) {
        bail!("its frame {frame} is NaN or infinite");
    }
    let size = |frame: &[f64; 2]| frame[0].abs().max(frame[1].abs());
    let peak = frames.iter().map(size).fold(0.0, f64::max);
    if peak < SILENT {
        bail!("it is silent");
    } else if peak > 1.0 / SILENT {
        bail!("its peak is 120 dB over full scale");
    }
    let mut onset = frames.iter().position(|frame| size(frame) >= ONSET * peak).unwrap_or(0);
    let mut frames = &frames[..=frames.iter().rposition(|frame| size(frame) > 0.0).unwrap_or(0)];
    // One frame more than can play tells the engine that there was more.
    let most = MOST_TAPS * rate as usize / TAPS_RATE as usize + 1;
    if frames.len() > most {
        (frames, onset) = (&frames[onset..frames.len().min(onset + most)], 0);
    }
    let count = if frames.iter().all(|[left, right]| left == right) { 1 } else { 2 };
    let channels: Vec<Vec<f64>> =
        (0..count).map(|n| frames.iter().map(|frame| frame[n]).collect()).collect();

    // A power of two changes no tap's bits.
    let scale = libm::exp2(libm::ceil(libm::log2(peak)));
    let power = channels.iter().map(|taps| power(taps, rate)).sum::<f64>() / count as f64;
    // One with next to nothing in the band would have the rest made huge.
    let level = 1.0 / power.sqrt().max(peak / 4.0);
    words.extend([rate, count as u32, frames.len() as u32, onset as u32]);
    words.extend([level, scale].map(|gain| (gain as f32).to_bits()));
    let fixed =
        |taps: &Vec<f64>| taps.iter().map(|x| Sample::saturating_from_num(x / scale)).collect();
    let channels: Vec<Vec<_>> = channels.iter().map(fixed).collect();
    let converted =
        channels.iter().filter(|_| rate != TAPS_RATE).flat_map(|taps| layout::convert(taps, rate));
    words.extend(
        channels.concat().into_iter().chain(converted).map(|tap| tap.to_bits().cast_unsigned()),
    );
    Ok(())
}

/// The mean of the squared gain at even steps in pitch, each by Goertzel's recurrence.
fn power(taps: &[f64], rate: u32) -> f64 {
    const STEPS: u32 = 256;
    let [low, high] = [BAND_HZ[0], BAND_HZ[1].min(0.45 * f64::from(rate))];
    let at = |step: u32| {
        let hz = low * libm::pow(high / low, (f64::from(step) + 0.5) / f64::from(STEPS));
        let turn = 2.0 * libm::cos(TAU * hz / f64::from(rate));
        let (a, b) = taps.iter().fold((0.0, 0.0), |(a, b), x| (x + turn * a - b, a));
        a * a + b * b - turn * a * b
    };
    (0..STEPS).map(at).sum::<f64>() / f64::from(STEPS)
}
