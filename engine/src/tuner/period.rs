//! Roughly the period, by YIN's difference function (de Cheveigné and Kawahara, 2002).
//!
//! `d[t]` sums `(x[n] - x[n - t])²` over the newest samples, and a dip's depth is `d` over its own
//! mean so far. A weak fundamental leaves a deep dip at half the period too, so a fixed threshold
//! would be an octave out. Instead a later dip wins if it is several times deeper.

use super::{KEPT, LONGEST_PERIOD};

/// 40 ms.
const WINDOW: usize = 480;
/// A dip that is shallower than this is no note.
const DEEP: f32 = 0.15;
/// A later dip must be under this share of the best one's depth, less `MARGIN`.
const BETTER: f32 = 0.4;
const MARGIN: f32 = 0.002;
/// Between two lags, a dip can be deeper than it looks by this times its sharpness squared.
const DOUBT: f32 = 0.025;
/// The lags on each side of a dip that give its depth.
const REACH: usize = 4;
/// The mean square of a sine at -76 dBFS.
const FLOOR: f32 = 1.25e-8;

/// In samples.
pub(super) fn find(heard: &[f32; KEPT]) -> Option<f64> {
    let now = &heard[KEPT - WINDOW..];
    let d: [f32; LONGEST_PERIOD + REACH + 1] =
        core::array::from_fn(|lag| difference(now, &heard[KEPT - WINDOW - lag..]));
    let (mut sum, mut to_beat, mut period) = (0.0, DEEP, None);
    for lag in 1..=LONGEST_PERIOD {
        let (before, dip, after) = (d[lag - 1], d[lag], d[lag + 1]);
        sum += dip;
        let (curvature, mean) = (before + after - 2.0 * dip, sum / lag as f32);
        if dip < before && dip <= after && mean > 2.0 * FLOOR * WINDOW as f32 {
            let lowest = lag as f32 + 0.5 * (before - after) / curvature;
            let depth = between(&d, lowest) / mean;
            if depth < to_beat {
                let sharpness = curvature / mean;
                to_beat = BETTER * (depth - DOUBT * sharpness * sharpness) - MARGIN;
                period = Some(f64::from(lowest));
            }
        }
    }
    period
}

/// `d`, which is even, between two lags, by Lagrange's polynomial. A parabola would make a high
/// note's first dip look shallower than its later ones.
fn between(d: &[f32], at: f32) -> f32 {
    let lags = at as i32 + 1 - REACH as i32..at as i32 + 1 + REACH as i32;
    let term = |lag: i32| {
        let others = lags.clone().filter(|&other| other != lag);
        let weight: f32 = others.map(|other| (at - other as f32) / (lag - other) as f32).product();
        weight * d[lag.unsigned_abs() as usize]
    };
    lags.clone().map(term).sum()
}

/// Whether the span already has this period at its start, so that all of it is one note.
pub(super) fn starts(span: &[f32], period: f64) -> bool {
    let lag = (period + 0.5) as usize;
    let first = &span[..lag];
    let mean = first.iter().sum::<f32>() / lag as f32;
    let power: f32 = first.iter().map(|x| (x - mean) * (x - mean)).sum();
    power > FLOOR * lag as f32 && difference(first, &span[lag..]) < 0.6 * power
}

#[inline(never)]
fn difference(a: &[f32], b: &[f32]) -> f32 {
    a.iter().zip(b).map(|(a, b)| (a - b) * (a - b)).sum()
}
