//! From any rate to the tuner's own: a fourth-order Butterworth low-pass, then straight lines
//! between its samples.

use super::RATE;

/// It also favours a high note's fundamental over its harmonics.
const CUTOFF_HZ: f64 = 1_500.0;
/// `1 / Q` of the two sections.
const DAMPING: [f32; 2] = [1.847_759, 0.765_367];
/// At a lower rate each sample is repeated, or the straight lines would leave false notes.
const FILTER_RATE: u32 = 40_000;
/// Keeps the filter and the analysis clear of denormals in silence.
const OFFSET: f32 = 1e-7;

#[derive(Clone)]
pub(super) struct Resampler {
    /// The trapezoidal state-variable filter's `tan(pi f / rate)`, each section's
    /// `1 / (1 + g (g + damping))`, and its two integrators.
    g: f32,
    scales: [f32; 2],
    states: [[f32; 2]; 2],
    last: f32,
    repeats: u32,
    /// The filter's rate, and the time from its last sample to the next output, in `1 / (rate * RATE)` s.
    rate: u32,
    due: u32,
}

impl Resampler {
    pub fn new(rate: u32) -> Self {
        let rate = rate.clamp(1, 1 << 30);
        let repeats = FILTER_RATE.div_ceil(rate);
        let rate = rate * repeats;
        let angle = core::f64::consts::PI * CUTOFF_HZ / f64::from(rate);
        let g = (libm::sin(angle) / libm::cos(angle)) as f32;
        let scales = DAMPING.map(|damping| 1.0 / (1.0 + g * (g + damping)));
        Self { g, scales, states: [[0.0; 2]; 2], last: 0.0, repeats, rate, due: 0 }
    }

    #[inline]
    pub fn feed(&mut self, sample: f32, mut output: impl FnMut(f32)) {
        // A NaN fails the comparison too.
        let x = if sample.abs() < 1e3 { sample + OFFSET } else { OFFSET };
        (0..self.repeats).for_each(|_| self.step(x, &mut output));
    }

    #[inline]
    fn step(&mut self, mut x: f32, output: &mut impl FnMut(f32)) {
        for ([first, second], scale) in self.states.iter_mut().zip(self.scales) {
            let band = (*first + self.g * (x - *second)) * scale;
            x = *second + self.g * band;
            (*first, *second) = (2.0 * band - *first, 2.0 * x - *second);
        }
        while self.due < RATE as u32 {
            output(self.last + (x - self.last) * (self.due as f32 * (1.0 / RATE) as f32));
            self.due += self.rate;
        }
        (self.last, self.due) = (x, self.due - RATE as u32);
    }
}
