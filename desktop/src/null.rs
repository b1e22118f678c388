//! The null test: one take through this computer's engine and a pedal's, compared bit for bit.

use diptych_engine::{Engine, Event, Sample, Settings, TICK, from_f32, memory_need, to_f32};

use crate::device::{Counter, Device};
use crate::{Context, Result, bail};

/// Stereo audio at the engine's resolution. The channels are equally long.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Audio {
    pub rate: u32,
    pub left: Vec<Sample>,
    pub right: Vec<Sample>,
}

impl Audio {
    /// Converts floats as the plugin does.
    pub fn from_f32(rate: u32, left: &[f32], right: &[f32]) -> Self {
        let convert = |channel: &[f32]| channel.iter().copied().map(from_f32).collect();
        Self { rate, left: convert(left), right: convert(right) }
    }

    /// Left and right, as the plugin would give them to its host.
    pub fn to_f32(&self) -> [Vec<f32>; 2] {
        [&self.left, &self.right].map(|channel| channel.iter().copied().map(to_f32).collect())
    }

    pub fn frames(&self) -> usize {
        self.left.len()
    }
}

/// Everything that decides an engine's output.
#[derive(Clone, Default)]
pub struct Take {
    pub audio: Audio,
    /// In force from the first frame.
    pub settings: Settings,
    /// Each event is applied just before its frame. They are in order of frame.
    pub events: Vec<(usize, Event)>,
}

impl Take {
    pub(crate) fn check(&self) -> Result<()> {
        if self.audio.left.len() != self.audio.right.len() {
            bail!("the take's channels differ in length");
        }
        if !self.events.is_sorted_by_key(|(frame, _)| frame) {
            bail!("the take's events are out of order");
        }
        Ok(())
    }

    /// Plays the take through a fresh engine on this computer.
    pub fn render(&self) -> Result<Audio> {
        self.check()?;
        let mut audio = self.audio.clone();
        play(&mut engine(audio.rate, &self.settings)?, &mut audio, self.events.iter().copied());
        Ok(audio)
    }
}

/// Processes `audio` in place, applying each event just before its frame.
#[doc(hidden)]
pub fn play(
    engine: &mut Engine<Vec<Sample>>,
    audio: &mut Audio,
    events: impl Iterator<Item = (usize, Event)>,
) {
    let mut start = 0;
    for (frame, event) in events {
        let end = frame.min(audio.frames());
        if end > start {
            engine.process(&mut audio.left[start..end], &mut audio.right[start..end]);
            start = end;
        }
        engine.apply(event);
    }
    engine.process(&mut audio.left[start..], &mut audio.right[start..]);
}

/// A fresh engine with memory of its own.
#[doc(hidden)]
pub fn engine(rate: u32, settings: &Settings) -> Result<Engine<Vec<Sample>>> {
    let need = memory_need(rate.min(768_000));
    let mut engine =
        Engine::new(rate, vec![Sample::ZERO; need.fast], vec![Sample::ZERO; need.slow])
            .context(format_args!("can't run at {rate} Hz"))?;
    engine.load(settings);
    Ok(engine)
}

/// How two sides differ.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Report {
    pub frames: usize,
    /// Counted over both channels.
    pub differing_samples: usize,
    /// The largest difference in dBFS. `None` when the sides are identical.
    pub peak_difference_db: Option<f64>,
    /// The first frame that differs.
    pub first_difference: Option<usize>,
}

impl Report {
    /// Compares left and right channels of samples or floats. A sample that only one side has
    /// differs, and so does NaN: both count as a full-scale difference.
    pub fn new<T: Copy + Into<f64>>(a: [&[T]; 2], b: [&[T]; 2]) -> Self {
        let frames = a.iter().chain(&b).map(|channel| channel.len()).max().unwrap_or(0);
        let (mut differing_samples, mut peak, mut first_difference) = (0, 0.0_f64, None);
        for frame in 0..frames {
            for (a, b) in a.iter().zip(&b) {
                let value =
                    |channel: &[T]| channel.get(frame).map_or(f64::NAN, |&sample| sample.into());
                let difference = (value(a) - value(b)).abs();
                if difference != 0.0 {
                    differing_samples += 1;
                    peak = peak.max(if difference.is_finite() { difference } else { 1.0 });
                    first_difference.get_or_insert(frame);
                }
            }
        }
        let peak_difference_db = first_difference.map(|_| 20.0 * peak.log10());
        Self { frames, differing_samples, peak_difference_db, first_difference }
    }

    /// Compares at the engine's full resolution.
    pub fn between(a: &Audio, b: &Audio) -> Self {
        Self::new([&a.left, &a.right], [&b.left, &b.right])
    }

    pub fn identical(&self) -> bool {
        self.differing_samples == 0
    }
}

/// What a take cost the pedal, for each frame.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Cost {
    /// Instructions on the emulator, cycles on a board.
    pub counter: Counter,
    pub mean: f64,
    /// Over the worst 32-frame block.
    pub max: f64,
    /// That block's first frame.
    pub max_at: usize,
}

impl Cost {
    pub(crate) fn new(counter: Counter, ticks: &[u32], frames: usize) -> Self {
        let total: f64 = ticks.iter().copied().map(f64::from).sum();
        let (worst, &max) =
            ticks.iter().enumerate().max_by_key(|(_, cost)| **cost).unwrap_or((0, &0));
        Self {
            counter,
            mean: total / frames.max(1) as f64,
            max: f64::from(max) / TICK as f64,
            max_at: worst * TICK,
        }
    }
}

/// Both sides of a null test, and the verdict.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Outcome {
    /// This computer's output.
    pub a: Audio,
    /// The pedal's.
    pub b: Audio,
    pub report: Report,
    pub cost: Cost,
}

/// Plays a take on both sides. `progress` gets the frames done, and returns false to give up.
pub fn run(
    take: &Take,
    device: &mut Device,
    progress: impl FnMut(usize) -> bool,
) -> Result<Outcome> {
    let a = take.render()?;
    let (b, cost) = device.render(take, progress)?;
    Ok(Outcome { report: Report::between(&a, &b), a, b, cost })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn one_flipped_bit_is_caught() {
        let a = crate::riff::riff(8_000);
        assert!(Report::between(&a, &a).identical());
        let mut b = a.clone();
        b.right[777] ^= Sample::DELTA;
        let report = Report::between(&a, &b);
        assert_eq!((report.differing_samples, report.first_difference), (1, Some(777)));
        assert!((report.peak_difference_db.unwrap() + 162.556).abs() < 0.001);
    }

    #[test]
    fn missing_samples_and_nan_differ() {
        let report = Report::new([&[0.0, f32::NAN], &[0.0, 0.0]], [&[0.0, f32::NAN], &[0.0]]);
        assert_eq!((report.differing_samples, report.peak_difference_db), (2, Some(0.0)));
    }
}
