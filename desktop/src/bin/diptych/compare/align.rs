//! Finds the delay and gain for which `b(t + delay) = gain * a(t)` holds best.

use std::f64::consts::TAU;
use std::ops::Range;

use realfft::RealFftPlanner;
use realfft::num_complex::Complex64;

use super::Channels;
use super::spectrum::transform;

/// A shift by a fraction of a frame rings at the ends of a file, so this much of them is left out.
const EDGE: usize = 256;

/// Two recordings, cut to where they overlap.
pub struct Alignment {
    /// In frames; positive when B is late.
    pub delay: f64,
    /// Negative when B is inverted.
    pub gain: f64,
    pub a: Channels,
    /// Moved into line with A, at its own level.
    pub b: Channels,
    /// A, less the multiple of B that cancels most of it.
    pub residual: Channels,
}

impl Alignment {
    pub fn find(a: &Channels, b: &Channels) -> Option<Self> {
        let size = (a[0].len() + b[0].len() + 2).next_power_of_two();
        let spectra: Vec<_> = b.iter().map(|channel| transform(channel, size)).collect();
        let estimate = correlation_peak(a, b, &spectra, size)?;

        let lag = estimate.round() as isize;
        let span = overlap(a, b, lag);
        let moved = span.start.strict_add_signed(lag)..span.end.strict_add_signed(lag);
        let whole = Self::new(lag as f64, cut(a, &span), cut(b, &moved));

        // Gauss-Newton: a small further shift of B adds that much of its slope.
        let edge = EDGE.min(span.len() / 8);
        let (span, moved) =
            (span.start + edge..span.end - edge, moved.start + edge..moved.end - edge);
        let shifted = |fraction: f64, slope: bool| -> Channels {
            let filter = |w: f64| {
                Complex64::cis(w * fraction) * if slope { Complex64::I * w } else { Complex64::ONE }
            };
            spectra
                .iter()
                .map(|spectrum| filtered(spectrum, filter)[moved.clone()].to_vec())
                .collect()
        };
        let (a, mut fraction) = (cut(a, &span), estimate - lag as f64);
        for _ in 0..8 {
            let (b, slope) = (shifted(fraction, false), shifted(fraction, true));
            let (bb, bs, ss) = (dot(&b, &b), dot(&b, &slope), dot(&slope, &slope));
            let (ab, a_slope) = (dot(&a, &b), dot(&a, &slope));
            let step = (a_slope * bb - ab * bs) / (ab * ss - a_slope * bs);
            if !(1e-7..1.0).contains(&step.abs()) {
                break;
            }
            fraction += step;
        }
        let fine = Self::new(lag as f64 + fraction, a, shifted(fraction, false));

        // A whole number of frames needs no interpolation, so it can null perfectly.
        let depth = |alignment: &Self| alignment.null_db().unwrap_or(f64::NEG_INFINITY);
        [whole, fine].into_iter().flatten().min_by(|x, y| depth(x).total_cmp(&depth(y)))
    }

    fn new(delay: f64, a: Channels, b: Channels) -> Option<Self> {
        let (gain, cancelling) = (dot(&a, &b) / dot(&a, &a), dot(&a, &b) / dot(&b, &b));
        let subtract = |(a, b): (&Vec<f64>, &Vec<f64>)| {
            a.iter().zip(b).map(|(a, b)| a - cancelling * b).collect()
        };
        let residual = a.iter().zip(&b).map(subtract).collect();
        gain.is_normal().then_some(Self { delay, gain, a, b, residual })
    }

    pub fn gain_db(&self) -> f64 {
        20.0 * self.gain.abs().log10()
    }

    /// The residual's level against A's. `None` if nothing is left.
    pub fn null_db(&self) -> Option<f64> {
        let ratio = dot(&self.residual, &self.residual) / dot(&self.a, &self.a);
        (ratio > 0.0).then(|| 10.0 * ratio.log10())
    }

    pub fn null_text(&self) -> String {
        self.null_db().map_or("perfect".to_owned(), |db| format!("{db:.1} dB"))
    }
}

/// The lag, to within a fraction of a frame, at which the recordings match best.
fn correlation_peak(
    a: &Channels,
    b: &Channels,
    b_spectra: &[Vec<Complex64>],
    size: usize,
) -> Option<f64> {
    let mut cross = vec![Complex64::ZERO; size / 2 + 1];
    for (a, b) in a.iter().zip(b_spectra) {
        for ((sum, a), b) in cross.iter_mut().zip(transform(a, size)).zip(b) {
            *sum += a.conj() * b;
        }
    }
    let correlation = filtered(&cross, |_| Complex64::ONE);
    let at = |lag: isize| correlation[lag.rem_euclid(size as isize) as usize];
    let floor = 0.5 * correlation.iter().fold(0.0, |peak, x| x.abs().max(peak));
    let (a_energy, b_energy) = (running_energy(a), running_energy(b));

    let candidate = |lag: isize| {
        let (before, peak, after) = (at(lag - 1), at(lag), at(lag + 1));
        if peak.abs() <= floor || peak.abs() < (before * peak.signum()).max(after * peak.signum()) {
            return None;
        }
        // The cosine through three points gives the height and place of the peak between them.
        let w = ((before + after) / (2.0 * peak)).clamp(-0.99, 1.0 - 1e-12).acos();
        let lean = (after - before) / (2.0 * peak * w.sin());
        // A steady tone correlates as well a period early. Only the true lag also leaves no part of
        // the overlap unmatched, so the height is weighted by the normalised correlation.
        let span = overlap(a, b, lag);
        let energies = (a_energy[span.end] - a_energy[span.start])
            * (b_energy[span.end.strict_add_signed(lag)]
                - b_energy[span.start.strict_add_signed(lag)]);
        let score = peak * peak * (1.0 + lean * lean) / energies.sqrt();
        score.is_finite().then(|| (score, lag as f64 + (lean.atan() / w).clamp(-0.499, 0.499)))
    };
    let lags = 1 - a[0].len() as isize..b[0].len() as isize;
    lags.filter_map(candidate).max_by(|x, y| x.0.total_cmp(&y.0)).map(|(_, delay)| delay)
}

/// The frames of A that B also has, when B is `lag` frames late.
fn overlap(a: &Channels, b: &Channels, lag: isize) -> Range<usize> {
    (-lag).max(0) as usize..a[0].len().min(b[0].len().saturating_sub_signed(lag))
}

fn cut(channels: &Channels, span: &Range<usize>) -> Channels {
    channels.iter().map(|channel| channel[span.clone()].to_vec()).collect()
}

fn dot(x: &Channels, y: &Channels) -> f64 {
    x.iter().flatten().zip(y.iter().flatten()).map(|(x, y)| x * y).sum()
}

/// The energy before each frame, and after the last.
fn running_energy(channels: &Channels) -> Vec<f64> {
    let mut sums = vec![0.0];
    for n in 0..channels[0].len() {
        sums.push(sums[n] + channels.iter().map(|channel| channel[n] * channel[n]).sum::<f64>());
    }
    sums
}

/// The signal of a spectrum, after a filter that is given by radians a frame.
fn filtered(spectrum: &[Complex64], filter: impl Fn(f64) -> Complex64) -> Vec<f64> {
    let size = 2 * (spectrum.len() - 1);
    let scaled =
        |(k, bin): (usize, &Complex64)| bin * filter(TAU * k as f64 / size as f64) / size as f64;
    let mut bins: Vec<_> = spectrum.iter().enumerate().map(scaled).collect();
    (bins[0].im, bins[size / 2].im) = (0.0, 0.0);
    let mut signal = vec![0.0; size];
    RealFftPlanner::new()
        .plan_fft_inverse(size)
        .process(&mut bins, &mut signal)
        .expect("the lengths match");
    signal
}
