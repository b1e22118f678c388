//! The difference in frequency response, and a test tone's distortion.

use std::f64::consts::PI;

use realfft::RealFftPlanner;
use realfft::num_complex::Complex64;

use super::align::Alignment;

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

/// The spectrum of a signal that is padded with zeros to `size`.
pub fn transform(signal: &[f64], size: usize) -> Vec<Complex64> {
    let mut padded = signal.to_vec();
    padded.resize(size, 0.0);
    let mut spectrum = vec![Complex64::ZERO; size / 2 + 1];
    RealFftPlanner::new()
        .plan_fft_forward(size)
        .process(&mut padded, &mut spectrum)
        .expect("the lengths match");
    spectrum
}

/// The power in each bin, summed over the channels, and the bins' spacing in cycles a frame.
fn power(channels: &[Vec<f64>], window: impl Fn(f64) -> f64) -> (Vec<f64>, f64) {
    let length = channels[0].len();
    let size = length.next_power_of_two().max(2);
    let mut power = vec![0.0; size / 2 + 1];
    for channel in channels {
        let weighted = |(n, x): (usize, &f64)| x * window((n as f64 + 0.5) / length as f64);
        let windowed: Vec<_> = channel.iter().enumerate().map(weighted).collect();
        power
            .iter_mut()
            .zip(transform(&windowed, size))
            .for_each(|(sum, bin)| *sum += bin.norm_sqr());
    }
    (power, 1.0 / size as f64)
}

/// The bands from 20 Hz to 20 kHz in which A has enough signal to tell.
pub fn response(aligned: &Alignment, rate: u32) -> Vec<Band> {
    // Flat but for a fade over 2 % at each end, so that the whole take counts.
    let window = |t: f64| (PI * (25.0 * t.min(1.0 - t)).min(0.5)).sin().powi(2);
    let ((a, spacing), (b, _)) = (power(&aligned.a, window), power(&aligned.b, window));
    let floor = 1e-6 * a.iter().sum::<f64>();
    let band = |third: i32| {
        let hz = |thirds: f64| 1000.0 * 10_f64.powf(thirds / 10.0);
        let bin = |edge: f64| {
            ((hz(f64::from(third) + edge) / f64::from(rate) / spacing).ceil() as usize).min(a.len())
        };
        let [a, b] = [&a, &b].map(|power| power[bin(-0.5)..bin(0.5)].iter().sum::<f64>());
        (a > floor && b > 0.0).then(|| Band {
            hz: hz(third.into()).round(),
            db: 10.0 * (b / a).log10() - aligned.gain_db(),
        })
    };
    (-17..=13).filter_map(band).collect()
}

/// The distortion, if A is a steady tone.
pub fn tone(aligned: &Alignment, rate: u32) -> Option<Tone> {
    /// Under the window, sin^8, all but -110 dB of a tone lies within this many bins of its centre.
    const LOBE: usize = 16;
    let window = |t: f64| (PI * t).sin().powi(8);
    let ((a, spacing), (b, _)) = (power(&aligned.a, window), power(&aligned.b, window));
    let lobe = |centre: f64| {
        (centre.round() as usize).saturating_sub(LOBE)
            ..(centre.round() as usize + LOBE + 1).min(a.len())
    };
    let sum = |power: &[f64], centre: f64| power[lobe(centre)].iter().sum::<f64>();

    let peak = (2 * LOBE + 2..a.len()).max_by(|&x, &y| a[x].total_cmp(&a[y]))? as f64;
    let centre = lobe(peak).map(|bin| bin as f64 * a[bin]).sum::<f64>() / sum(&a, peak);
    let hz = centre * spacing * f64::from(rate);
    let limit = 20_000_f64.min(f64::from(rate) / 2.0);
    let harmonics = |power: &[f64]| -> f64 {
        (2..=10).map(f64::from).filter(|n| n * hz < limit).map(|n| sum(power, n * centre)).sum()
    };
    // A distorted tone is still a tone, but a note or a chord isn't this pure.
    let is_tone =
        2.0 * hz < limit && sum(&a, centre) + harmonics(&a) > 0.995 * a.iter().sum::<f64>();
    is_tone.then(|| Tone {
        hz,
        thd_db: [&a, &b]
            .map(|power| 10.0 * (harmonics(power) / sum(power, centre)).max(1e-30).log10()),
    })
}
