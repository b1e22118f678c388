//! Finds the delay for which `b(t + delay) = gain * a(t)` holds best, in audio that is in memory.

use std::f64::consts::TAU;
use std::ops::Range;

use realfft::num_complex::Complex64;

use super::Channels;
use super::fit::{Fit, dot};
use super::fourier::{inverse, transform};

/// A shift by a fraction of a frame rings at the ends of a file, so this much of them is left out.
const EDGE: usize = 256;

pub struct Alignment {
    /// In frames; positive when B is late.
    pub delay: f64,
    /// Over the frames that both have.
    pub fit: Fit,
}

impl Alignment {
    pub fn find(a: &Channels, b: &Channels) -> Option<Self> {
        let (spectra, size) = spectra(a, b);
        let estimate = correlation_peak(a, b, &spectra, size)?;

        let lag = estimate.round() as isize;
        let span = overlap([a[0].len(), b[0].len()], lag);
        let moved = span.start.strict_add_signed(lag)..span.end.strict_add_signed(lag);
        let whole = Self::new(lag as f64, &cut(a, &span), &cut(b, &moved));
        if whole.as_ref().is_some_and(|whole| whole.fit.left() == 0.0) {
            return whole;
        }

        // Gauss-Newton: a small further shift of B adds that much of its slope.
        let (span, moved) = (without_edges(span), without_edges(moved));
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
        let fine = Self::new(lag as f64 + fraction, &a, &shifted(fraction, false));

        // A whole number of frames needs no interpolation, so it can null perfectly.
        [whole, fine].into_iter().flatten().min_by(|x, y| x.fit.left().total_cmp(&y.fit.left()))
    }

    fn new(delay: f64, a: &Channels, b: &Channels) -> Option<Self> {
        let fit = Fit::of(a, b);
        fit.gain().is_normal().then_some(Self { delay, fit })
    }

    /// Whether it cancels twice as much of A, or leaves half as much of what can be heard.
    pub fn is_clearly_better_than(&self, other: &Self) -> bool {
        let (mine, theirs) = (self.fit.left(), other.fit.left());
        1.0 - mine > 2.0 * (1.0 - theirs) || 2.0 * mine + 1e-4 < theirs
    }
}

/// The delay, without the search for its exact fraction.
pub fn rough_delay(a: &Channels, b: &Channels) -> Option<f64> {
    let (spectra, size) = spectra(a, b);
    correlation_peak(a, b, &spectra, size)
}

/// B's spectra, at a size in which no lag wraps round.
fn spectra(a: &Channels, b: &Channels) -> (Vec<Vec<Complex64>>, usize) {
    let size = (a[0].len() + b[0].len() + 2).next_power_of_two();
    (b.iter().map(|channel| transform(channel, size)).collect(), size)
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
    let correlation = inverse(cross);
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
        let span = overlap([a[0].len(), b[0].len()], lag);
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
pub fn overlap([a, b]: [usize; 2], lag: isize) -> Range<usize> {
    (-lag).max(0) as usize..a.min(b.saturating_sub_signed(lag))
}

pub fn without_edges(span: Range<usize>) -> Range<usize> {
    let edge = EDGE.min(span.len() / 8);
    span.start + edge..span.end - edge
}

fn cut(channels: &Channels, span: &Range<usize>) -> Channels {
    channels.iter().map(|channel| channel[span.clone()].to_vec()).collect()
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
    inverse(
        spectrum
            .iter()
            .enumerate()
            .map(|(k, bin)| bin * filter(TAU * k as f64 / size as f64))
            .collect(),
    )
}
