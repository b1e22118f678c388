//! A guitar-like riff for when there is no recording: plucked strings after Karplus and Strong.

use diptych_engine::from_f32;

use crate::take::Audio;

const SECONDS: f64 = 4.0;
/// `(start in seconds, frequency in Hz, seconds until it is damped)`: a run in E minor, then a chord.
const NOTES: [(f64, f64, f64); 14] = [
    (0.00, 82.41, 0.50),
    (0.25, 164.81, 0.25),
    (0.50, 196.00, 0.25),
    (0.75, 220.00, 0.25),
    (1.00, 246.94, 0.40),
    (1.375, 293.66, 0.15),
    (1.50, 246.94, 0.25),
    (1.75, 196.00, 0.25),
    (2.00, 82.41, 1.85),
    (2.02, 123.47, 1.83),
    (2.04, 164.81, 1.81),
    (2.06, 196.00, 1.79),
    (2.08, 293.66, 1.77),
    (2.10, 369.99, 1.75),
];

/// Four seconds, the same in both channels, peaking at -6 dBFS. It uses only arithmetic that
/// rounds alike on every computer.
pub fn riff(rate: u32) -> Audio {
    let mut mix = vec![0.0; (SECONDS * f64::from(rate)) as usize];
    let mut seed = 1;
    for (start, frequency, length) in NOTES {
        let start = (start * f64::from(rate)) as usize;
        pluck(&mut mix[start..], f64::from(rate), frequency, length, &mut seed);
    }
    let peak = mix.iter().fold(f64::MIN_POSITIVE, |peak, x| x.abs().max(peak));
    let left: Vec<_> = mix.iter().map(|x| from_f32((0.5 * x / peak) as f32)).collect();
    Audio { rate, right: left.clone(), left }
}

fn pluck(mix: &mut [f64], rate: f64, frequency: f64, length: f64, seed: &mut u32) {
    // The loop is a line, half a frame in the averaging filter, and a tuning all-pass for the rest.
    let period = (rate / frequency).max(3.0);
    let whole = (period - 0.6) as usize;
    let fraction = period - 0.5 - whole as f64;
    let tuning = (1.0 - fraction) / (1.0 + fraction);

    // The pick is noise, softened above about 1.5 kHz, with no DC.
    let (softness, mut level) = (1.0 / (1.0 + rate / 9_000.0), 0.0);
    let mut line: Vec<f64> = (0..whole)
        .map(|_| {
            *seed = seed.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
            level += softness * (f64::from(seed.cast_signed()) - level);
            level
        })
        .collect();
    let mean = line.iter().sum::<f64>() / whole as f64;
    line.iter_mut().for_each(|x| *x -= mean);

    let (mut previous, mut state) = (0.0, 0.0);
    for (n, out) in mix.iter_mut().enumerate() {
        let x = line[n % whole];
        *out += x;
        // The loss for each trip round the loop, as a decay rate in nepers a second.
        let decay = if n as f64 / rate < length { 1.2 } else { 40.0 };
        let averaged = 0.5 * (x + previous) / (1.0 + decay / frequency);
        let tuned = tuning * averaged + state;
        (previous, state) = (x, averaged - tuning * tuned);
        line[n % whole] = tuned;
    }
}
