//! One partial's exact period, by frequency reassignment (Auger and Flandrin, 1995).
//!
//! A string's upper partials are sharp, and pull the period of its whole wave with them, so the
//! tuner measures a low one alone. With `X` the span's spectrum at a guess `w` under the window
//! `h = sin⁴`, and `D` that under `h'`, the partial is at `w - Im(D / X)`, however it decays. The
//! span is whole periods long, which puts DC and the other partials in the window's zeros.

use core::f64::consts::{PI, TAU};

/// The partials to choose from, and the share of the strongest one's power that is enough.
const CHOICES: [f64; 4] = [1.0, 2.0, 3.0, 4.0];
const STRONG: f64 = 1.0 / 16.0;

pub(super) struct Partial {
    /// In samples.
    pub period: f64,
    power: f64,
}

/// The number of the lowest partial that is strong enough to measure, where 1 is the fundamental.
pub(super) fn lowest_strong(span: &[f32], period: f64) -> f64 {
    let powers = CHOICES.map(|number| measure(span, period / number).power);
    let enough = STRONG * powers.into_iter().fold(0.0, f64::max);
    CHOICES[powers.iter().position(|&power| power >= enough).unwrap_or(0)]
}

/// The partial whose period is near `guess`.
#[inline(never)]
pub(super) fn measure(span: &[f32], guess: f64) -> Partial {
    let (speed, window_speed) = (TAU / guess, PI / span.len() as f64);
    let (turn, window_turn) = (unit(-speed), unit(window_speed));
    let (mut wave, mut window) = ([1.0, 0.0], [1.0, 0.0]);
    let (mut x, mut d) = ([0.0; 2], [0.0; 2]);
    for &sample in span {
        let [cos, sin] = window;
        let weighted = f64::from(sample) * sin * sin * sin;
        for part in 0..2 {
            x[part] += weighted * sin * wave[part];
            d[part] += weighted * cos * wave[part];
        }
        (wave, window) = (times(wave, turn), times(window, window_turn));
    }
    let power = x[0] * x[0] + x[1] * x[1];
    let error = 4.0 * window_speed * (d[1] * x[0] - d[0] * x[1]) / power;
    Partial { period: TAU / (speed - error), power }
}

fn unit(angle: f64) -> [f64; 2] {
    [libm::cos(angle), libm::sin(angle)]
}

fn times([a, b]: [f64; 2], [c, d]: [f64; 2]) -> [f64; 2] {
    [a * c - b * d, a * d + b * c]
}
