//! Spectra, thinned to one point for each narrow band of the audible range.

use std::f32::consts::TAU;
use std::sync::Arc;

use realfft::{RealFftPlanner, RealToComplex};

use super::decibels;
use super::plot::Curve;
use crate::tap::Monitor;

pub(super) const FLOOR_DB: f32 = -96.0;
pub(super) const SIZE: usize = 4096;
const POINTS: usize = 360;

pub(super) struct Analyser(Arc<dyn RealToComplex<f32>>);

impl Default for Analyser {
    fn default() -> Self {
        Self(RealFftPlanner::new().plan_fft_forward(SIZE))
    }
}

impl Analyser {
    /// The spectrum of the plugin's latest output.
    pub(super) fn output(&self, monitor: &Monitor) -> Curve {
        self.tones(
            monitor.frames().iter().rev().map(|frame| (frame.output[0] + frame.output[1]) / 2.0),
            monitor.rate(),
        )
    }

    /// Through a Hann window, scaled so that a full-scale sine reads 0 dB.
    pub(super) fn tones(&self, samples: impl Iterator<Item = f32>, rate: u32) -> Curve {
        let window =
            |index: usize| (1.0 - (TAU * index as f32 / SIZE as f32).cos()) * 2.0 / SIZE as f32;
        self.response(samples.enumerate().map(|(index, sample)| sample * window(index)), rate)
    }

    /// The frequency response that has this impulse response, cut or padded to [`SIZE`].
    pub(super) fn response(&self, samples: impl Iterator<Item = f32>, rate: u32) -> Curve {
        let mut input: Vec<f32> = samples.chain(std::iter::repeat(0.0)).take(SIZE).collect();
        let mut bins = self.0.make_output_vec();
        self.0.process(&mut input, &mut bins).expect("both buffers have the planned length");
        let level = |bin: usize| bins.get(bin).map_or(0.0, |bin| bin.norm());
        let hz = |point: usize| 20.0 * 1000f32.powf(point as f32 / POINTS as f32);
        let bin = |point: usize| hz(point) * SIZE as f32 / rate as f32;
        let point = |point: usize| {
            let (from, to) = (bin(point), bin(point + 1));
            let between = egui::lerp(level(from as usize)..=level(from as usize + 1), from.fract());
            (
                hz(point),
                decibels((from as usize + 1..=to as usize).map(level).fold(between, f32::max)),
            )
        };
        (0..=POINTS).map(point).collect()
    }
}
