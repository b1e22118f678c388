//! The little of a comparison's audio that its picture shows.

use super::Channels;

const LEVEL_POINTS: usize = 400;

pub struct Sketch {
    /// A's highest sample on the left.
    pub peak: f64,
    /// The left channel of A, of B and of the residual, for 10 ms round that peak.
    pub waveforms: [Vec<f64>; 3],
    length: usize,
    /// The peaks of A and of the residual, in each `stride` frames.
    pub levels: [Vec<f64>; 2],
    pub stride: usize,
}

impl Sketch {
    pub fn new(rate: u32, frames: usize) -> Self {
        let stride = frames.div_ceil(LEVEL_POINTS);
        let levels = [(); 2].map(|()| vec![0.0; frames.div_ceil(stride)]);
        Self {
            peak: -1.0,
            waveforms: Default::default(),
            length: rate as usize / 100,
            levels,
            stride,
        }
    }

    /// `start` is the windows' place in the overlap.
    pub fn add(&mut self, start: usize, a: &Channels, b: &Channels, residual: &Channels) {
        for (levels, channels) in self.levels.iter_mut().zip([a, residual]) {
            for (frame, x) in channels.iter().flat_map(|channel| (start..).zip(channel)) {
                let level = &mut levels[frame / self.stride];
                *level = level.max(x.abs());
            }
        }
        let left = &a[0];
        let loudest = (0..left.len()).max_by(|&x, &y| left[x].abs().total_cmp(&left[y].abs()));
        if let Some(loudest) = loudest.filter(|&loudest| left[loudest].abs() > self.peak) {
            let from =
                loudest.saturating_sub(self.length / 2).min(left.len().saturating_sub(self.length));
            let span = from..left.len().min(from + self.length);
            self.peak = left[loudest].abs();
            self.waveforms = [a, b, residual].map(|channels| channels[0][span.clone()].to_vec());
        }
    }
}
