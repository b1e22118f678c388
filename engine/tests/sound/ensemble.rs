//! The ensemble's models, measured at its output against their published figures.

use crate::measure::*;
use crate::rig::*;
use realfft::num_complex::Complex64;
use std::f64::consts::TAU;

/// Each side's delay in ms, once a millisecond. A steady slope comes out late by just that.
fn delays(rate: u32, words: &str, gains: [f64; 2], seconds: f64) -> Stereo {
    let slope = 4.0 / seconds;
    let input = signal(rate, seconds + 0.1, |t| slope * t - 2.0);
    let output = render(rate, &format!("ensemble dry=0 {words}"), &input);
    let times = (100..(1000.0 * seconds) as usize + 99).map(|ms| frames(rate, ms as f64 / 1000.0));
    [0, 1].map(|side| {
        times.clone().map(|n| 1000.0 * (input[n] - output[side][n] / gains[side]) / slope).collect()
    })
}

/// A filter: its zeros and poles in Hz, and its pairs of poles with their Qs.
struct Filters(&'static [f64], &'static [f64], &'static [(f64, f64)]);

impl Filters {
    fn at(&self, hz: f64) -> Complex64 {
        let first = |corner: &f64| Complex64::new(1.0, hz / corner);
        let pair =
            |(corner, q): &(f64, f64)| Complex64::new(1.0 - (hz / corner).powi(2), hz / corner / q);
        let product = |corners: &[f64]| corners.iter().map(first).product::<Complex64>();
        product(self.0) / product(self.1) / self.2.iter().map(pair).product::<Complex64>()
    }

    fn delay_ms(&self) -> f64 {
        -1000.0 * self.at(1.0).arg() / TAU
    }
}

const SYNTH: Filters = Filters(
    &[],
    &[7410.0, 28_050.0],
    &[(9690.0, 0.55), (10_340.0, 1.24), (8870.0, 0.54), (10_380.0, 1.24)],
);
const STOMP: Filters = Filters(&[], &[6600.0, 6600.0], &[(6600.0, 1.0), (6600.0, 1.0)]);
const STRINGS: Filters = Filters(&[], &[], &[(9560.0, 1.471), (9560.0, 1.471), (5750.0, 1.087)]);
/// With both lines alike, each less the other's highs is its lows.
const WIDE: Filters = Filters(&[], &[200.0], &[(10_000.0, std::f64::consts::FRAC_1_SQRT_2)]);

fn centred(x: &[f64]) -> Vec<f64> {
    let (low, high) = span(x);
    x.iter().map(|y| y - (low + high) / 2.0).collect()
}

/// Over whole cycles. A triangle's peak is √3 times its RMS, and a sine's √2.
fn crest(x: &[f64]) -> f64 {
    let (x, cycles) = (centred(x), rises(&centred(x)));
    let x = &x[cycles[0] as usize..cycles[cycles.len() - 1] as usize];
    peak(x) / rms(x)
}

#[test]
fn each_model_has_its_rate_its_sweep_and_its_stereo_scheme() {
    let (mut worst_rate, mut worst_sweep) = (0.0_f64, 0.0_f64);
    for rate in RATES {
        for (model, filters, gain, hz, ends, crest_squared, sides) in [
            ("synth_1", &SYNTH, 1.0, 0.513, [1.66, 5.35], 3.0, -1.0),
            ("synth_2", &SYNTH, 1.0, 0.863, [1.66, 5.35], 3.0, -1.0),
            ("synth_both", &SYNTH, 1.0, 9.75, [3.3, 3.7], 2.0, 1.0),
            ("stomp", &STOMP, 0.7, 1.025, [4.0, 5.12], 3.0, 1.0),
            ("wide", &WIDE, 0.45, 0.25, [7.0, 9.0], 3.0, -1.0),
        ] {
            let [left, right] =
                delays(rate, &format!("model={model}"), [gain; 2], (3.2_f64 / hz).max(1.0));
            let (low, high) = span(&left);
            for (found, wanted) in [low, high].into_iter().zip(ends) {
                let error = (found - filters.delay_ms() - wanted).abs();
                worst_sweep = worst_sweep
                    .max(error / wanted)
                    .max(((high - low) / (ends[1] - ends[0]) - 1.0).abs());
            }
            worst_rate = worst_rate.max((wobble_frequency(&left, 1000) / hz - 1.0).abs());
            assert_near(crest(&left).powi(2), crest_squared, 0.1, model);
            assert_near(correlation(&centred(&left), &centred(&right)), sides, 0.005, model);
        }
    }
    assert_under(100.0 * worst_rate, 1.0, "the ensemble's rates, off by percent");
    assert_under(100.0 * worst_sweep, 5.0, "its sweeps");
}

#[test]
fn the_stomp_s_triangle_is_on_its_clock() {
    let [left, _] = delays(RATE, "model=stomp depth=200", [0.7; 2], 4.0);
    let filters = delays(RATE, "model=stomp depth=0", [0.7; 2], 1.0)[0][0] - 512.0 / 114.0;
    let khz: Vec<_> = left.iter().map(|ms| 512.0 / (ms - filters)).collect();
    let mut sorted = khz.clone();
    sorted.sort_by(f64::total_cmp);
    assert_near(sorted[0], 86.0, 1.0, "the slowest clock");
    assert_near(sorted[sorted.len() - 1], 142.0, 1.0, "the fastest");
    // A triangle on the delay would spend half its time under 107 kHz.
    assert_near(sorted[sorted.len() / 2], 114.0, 1.0, "the median");
}

/// Left is 1 + 2 - 3 and right 1 - 2 - 3, so half their difference is line 2, and half their sum 1 - 3.
#[test]
fn the_strings_have_three_lines_a_third_of_a_cycle_apart() {
    for rate in RATES {
        let [left, right] = delays(rate, "model=strings", [0.6, -0.6], 20.0);
        let second: Vec<_> = left.iter().zip(&right).map(|(l, r)| (l + r) / 2.0).collect();
        let others: Vec<_> = left.iter().zip(&right).map(|(l, r)| (l - r) / 2.0).collect();
        let (low, high) = span(&second);
        assert_near(low - STRINGS.delay_ms(), 4.0, 0.1, "the shortest delay");
        assert_near(high - STRINGS.delay_ms(), 6.0, 0.1, "the longest");
        for (hz, ms) in [(0.6, 0.88), (6.0, 0.12)] {
            let centred = centred(&second);
            let at = |x: &[f64], share: f64| tone(x, 1000, hz * share);
            assert!(at(&centred, 1.0) > at(&centred, 0.99).max(at(&centred, 1.01)));
            assert_near(at(&centred, 1.0), ms, 0.01, "a line's sweep");
            assert_near(at(&others, 1.0), 3f64.sqrt() * ms, 0.02, "two lines' difference");
        }
    }
}

#[test]
fn each_model_has_its_filters_and_its_mix() {
    let mut worst = 0.0_f64;
    for rate in RATES {
        for (model, filters, dry, wet) in [
            ("synth_1", &SYNTH, 0.83, 1.0),
            ("synth_2", &SYNTH, 0.83, 1.0),
            ("synth_both", &SYNTH, 0.83, 1.0),
            ("stomp", &STOMP, 0.7, 0.7),
            ("strings", &STRINGS, 0.0, 0.6),
            ("wide", &WIDE, 0.85, 0.45),
        ] {
            for mut side in
                render(rate, &format!("ensemble model={model} depth=0"), &impulse(rate, 0.05))
            {
                assert_near(std::mem::take(&mut side[0]), dry, 1e-6, model);
                // A crossing that is 28 dB down is no filter to hold to a decibel.
                for hz in (1..=if model == "wide" { 50 } else { 100 }).map(|n| 100.0 * f64::from(n))
                {
                    let error = db(response(&side, rate, hz) / wet / filters.at(hz).norm()).abs();
                    assert!(error < 1.0, "{model} at {hz} Hz of {rate}: {error} dB");
                    worst = worst.max(error);
                }
            }
        }
    }
    println!("the ensemble's filters, off by dB: {worst:.2}");
}

#[test]
fn rate_and_depth_scale_the_unit_s_own() {
    for (rate, depth) in [(25.0, 50.0), (200.0, 10.0), (400.0, 200.0)] {
        let words = format!("model=synth_2 rate={rate} depth={depth}");
        let [left, _] = delays(RATE, &words, [1.0; 2], 420.0 / rate);
        let (low, high) = span(&left);
        assert_near(wobble_frequency(&left, 1000) / 0.863, rate / 100.0, rate / 1e4, &words);
        assert_near((high - low) / 3.69, depth / 100.0, depth / 2000.0, &words);
    }
}

/// A hold of one cycle is `sinc(f / clock)`: at 8 kHz, 1.5 dB more at 24 kHz than at 77.
#[test]
fn a_slower_clock_is_duller_and_hisses_more() {
    let at_ends = |words: &str, input: &[f64]| {
        let output = left(192_000, &format!("ensemble dry=0 {words}"), input);
        let level = |cycles: f64| rms(&output[frames(192_000, cycles / 0.513 - 0.04)..][..15_360]);
        db(level(0.25) / level(0.75))
    };
    assert_near(at_ends("", &sine(192_000, 2.0, 8000.0, 0.5)), -1.4, 0.3, "the tone");
    assert_near(at_ends("hiss=100", &silence(192_000, 2.0)), 4.0, 1.2, "the hiss");
    for rate in RATES {
        let [left, right] = render(rate, "ensemble hiss=100 depth=0", &silence(rate, 1.0));
        assert_near(db(rms(&left)), -60.0, 1.5, "the hiss's level");
        assert!(correlation(&left, &right).abs() < 0.05);
    }
}

#[test]
fn the_wide_model_s_sweep_is_gone_in_mono_and_width_narrows_any() {
    let [left, right] = render(RATE, "ensemble model=wide dry=0", &sine(RATE, 4.0, 4000.0, 0.5));
    let sum: Vec<_> = left.iter().zip(&right).map(|(l, r)| (l + r) / 2.0).collect();
    assert_under(db(rms(&sum) / rms(&left)), -25.0, "wide, in mono");
    let [left, right] = render(RATE, "ensemble width=0", &plucks(RATE, 0.3));
    assert_eq!(left, right);
}
