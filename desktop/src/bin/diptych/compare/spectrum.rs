//! The difference in frequency response, and a test tone's distortion.

use std::f64::consts::PI;
use std::ops::Range;

use diptych::Result;

use super::fourier::transform;
use super::recording::both;
use super::{Channels, WINDOW};

/// B's level against A's in a third of an octave, once the overall gain is taken out.
pub struct Band {
    pub hz: f64,
    pub db: f64,
}

#[derive(Clone, Copy)]
pub struct Tone {
    pub hz: f64,
    /// Harmonics 2 to 10, up to 20 kHz, against the fundamental: of A, then of B.
    pub thd_db: [f64; 2],
}

/// What is gathered of A and B, a window at a time.
pub struct Spectra {
    rate: f64,
    /// The transforms' size.
    size: usize,
    /// The power in each bin, over all the windows and channels.
    powers: [Vec<f64>; 2],
    /// The weights for a window of the last one's length.
    taper: Vec<f64>,
    /// The frames in which a tone is measured, and where they are in the overlap.
    middles: [Channels; 2],
    middle: Range<usize>,
}

impl Spectra {
    pub fn new(rate: u32, channels: usize, frames: usize) -> Self {
        let length = frames.min(WINDOW);
        let (size, start) = (length.next_power_of_two().max(2), (frames - length) / 2);
        Self {
            rate: rate.into(),
            size,
            powers: [(); 2].map(|()| vec![0.0; size / 2 + 1]),
            taper: Vec::new(),
            middles: [(); 2].map(|()| vec![Vec::new(); channels]),
            middle: start..start + length,
        }
    }

    /// `start` is the windows' place in the overlap.
    pub fn add(&mut self, start: usize, a: &Channels, b: &Channels) -> Result<()> {
        let length = a[0].len();
        if self.taper.len() != length {
            // Flat but for a fade over 2 % at each end, so that the whole take counts.
            self.taper = weights(length, |t| (PI * (25.0 * t.min(1.0 - t)).min(0.5)).sin().powi(2));
        }
        let powers = both(|| Ok(self.power(a, &self.taper)), || Ok(self.power(b, &self.taper)))?;
        for (sum, power) in self.powers.iter_mut().flatten().zip(powers.iter().flatten()) {
            *sum += power;
        }
        let within = |frame: usize| frame.saturating_sub(start).min(length);
        for (middle, channel) in self.middles.iter_mut().flatten().zip(a.iter().chain(b)) {
            middle.extend(&channel[within(self.middle.start)..within(self.middle.end)]);
        }
        Ok(())
    }

    /// The power in each bin, summed over the channels.
    fn power(&self, channels: &Channels, weights: &[f64]) -> Vec<f64> {
        let mut power = vec![0.0; self.size / 2 + 1];
        for channel in channels {
            let weighted: Vec<_> =
                channel.iter().zip(weights).map(|(x, weight)| x * weight).collect();
            let spectrum = transform(&weighted, self.size);
            power.iter_mut().zip(spectrum).for_each(|(sum, bin)| *sum += bin.norm_sqr());
        }
        power
    }

    /// The bands from 20 Hz to 20 kHz in which A has enough signal to tell.
    pub fn response(&self, gain_db: f64) -> Vec<Band> {
        let [a, b] = &self.powers;
        let floor = 1e-6 * a.iter().sum::<f64>();
        let band = |third: i32| {
            let hz = |thirds: f64| 1000.0 * 10_f64.powf(thirds / 10.0);
            let bin = |edge: f64| {
                ((hz(f64::from(third) + edge) / self.rate * self.size as f64).ceil() as usize)
                    .min(a.len())
            };
            let [a, b] = [a, b].map(|power| power[bin(-0.5)..bin(0.5)].iter().sum::<f64>());
            (a > floor && b > 0.0).then(|| Band {
                hz: hz(third.into()).round(),
                db: 10.0 * (b / a).log10() - gain_db,
            })
        };
        (-17..=13).filter_map(band).collect()
    }

    /// The distortion, if A is a steady tone.
    pub fn tone(&self) -> Option<Tone> {
        /// Under the window, sin^8, all but -110 dB of a tone lies within this many bins of its centre.
        const LOBE: usize = 16;
        let weights = weights(self.middle.len(), |t| (PI * t).sin().powi(8));
        let [a, b] = self.middles.each_ref().map(|middle| self.power(middle, &weights));
        let lobe = |centre: f64| {
            (centre.round() as usize).saturating_sub(LOBE)
                ..(centre.round() as usize + LOBE + 1).min(a.len())
        };
        let sum = |power: &[f64], centre: f64| power[lobe(centre)].iter().sum::<f64>();

        let peak = (2 * LOBE + 2..a.len()).max_by(|&x, &y| a[x].total_cmp(&a[y]))? as f64;
        let centre = lobe(peak).map(|bin| bin as f64 * a[bin]).sum::<f64>() / sum(&a, peak);
        let hz = centre * self.rate / self.size as f64;
        let limit = 20_000_f64.min(self.rate / 2.0);
        let harmonics = |power: &[f64]| -> f64 {
            (2..=10).map(f64::from).filter(|n| n * hz < limit).map(|n| sum(power, n * centre)).sum()
        };
        // A distorted tone is still a tone, but a note or a chord isn't this pure.
        let is_tone =
            2.0 * hz < limit && sum(&a, centre) + harmonics(&a) > 0.995 * a.iter().sum::<f64>();
        // Nor is the middle of a slow melody, whose other notes lie elsewhere.
        let share = |power: &[f64]| sum(power, centre) / power.iter().sum::<f64>();
        (is_tone && share(&self.powers[0]) > 0.5 * share(&a)).then(|| Tone {
            hz,
            thd_db: [&a, &b]
                .map(|power| 10.0 * (harmonics(power) / sum(power, centre)).max(1e-30).log10()),
        })
    }
}

/// A window, which is given from 0 to 1, at each of `length` frames.
fn weights(length: usize, window: impl Fn(f64) -> f64) -> Vec<f64> {
    (0..length).map(|n| window((n as f64 + 0.5) / length as f64)).collect()
}
