//! `diptych compare` on loops whose delay, gain, noise and distortion are known from their formulas.

mod support;

use std::f64::consts::TAU;

use serde_json::Value;
use support::Folder;

const FRAMES: i32 = 24_000;

/// Partials from 40 Hz to 18 kHz under a smooth swell, at any time, whole or not.
fn music(frame: f64) -> f64 {
    let swell = (TAU / 2.0 * (frame / f64::from(FRAMES)).clamp(0.0, 1.0)).sin().powi(2);
    let partial =
        |n: i32| (TAU * 40.0 * 1.11_f64.powi(n) * frame / 48_000.0 + f64::from(n * n)).sin();
    swell * (0..59).map(partial).sum::<f64>() / 40.0
}

fn compare(a: impl Fn(f64) -> f64, b: impl FnMut(f64) -> f64) -> Value {
    let folder = Folder::new();
    folder.write_mono("a.wav", (0..FRAMES).map(f64::from).map(a));
    folder.write_mono("b.wav", (0..FRAMES).map(f64::from).map(b));
    folder.json("diptych compare a.wav b.wav --json", 1)
}

#[track_caller]
fn near(value: &Value, expected: f64, tolerance: f64) {
    assert!((value.as_f64().unwrap() - expected).abs() <= tolerance, "{value}, not {expected}");
}

#[test]
fn delay_gain_and_polarity_are_found() {
    for (delay, gain) in [(123.37, 0.5), (-2000.5, -2.0), (0.01, 1.0)] {
        let report = compare(music, |frame| gain * music(frame - delay));
        near(&report["delay_frames"], delay, 1e-4);
        near(&report["gain_db"], 20.0 * f64::abs(gain).log10(), 1e-3);
        assert_eq!(report["inverted"], gain < 0.0);
        assert!(
            report["null_db"].as_f64().unwrap() < -90.0 && report["tone"].is_null(),
            "{report}"
        );
    }
    let whole = compare(music, |frame| -0.5 * music(frame - 77.0));
    assert_eq!((&whole["delay_frames"], &whole["null_db"]), (&77.0.into(), &Value::Null));
}

#[test]
fn the_null_is_as_deep_as_the_noise() {
    let level = (0..FRAMES).map(|n| music(n.into()).powi(2)).sum::<f64>() / f64::from(FRAMES);
    // Uniform noise within ±x has a power of x² / 3.
    let (reach, mut rng) = ((3.0 * level * 1e-5).sqrt(), fastrand::Rng::with_seed(1));
    let report =
        compare(music, |frame| 0.25 * (music(frame - 40.25) + reach * (2.0 * rng.f64() - 1.0)));
    near(&report["null_db"], -50.0, 0.3);
    near(&report["delay_frames"], 40.25, 1e-3);
}

#[test]
fn a_filter_shows_in_the_response() {
    let report = compare(music, |frame| {
        0.1 * (music(frame - 1.0) + music(frame + 1.0)) + 0.8 * music(frame)
    });
    let bands = report["response"].as_array().unwrap();
    assert!(bands.len() > 20);
    for band in bands {
        let w = TAU * band["hz"].as_f64().unwrap() / 48_000.0;
        near(
            &band["db"],
            20.0 * (0.8 + 0.2 * w.cos()).log10() - report["gain_db"].as_f64().unwrap(),
            0.3,
        );
    }
}

#[test]
fn a_tone_gets_its_distortion_and_its_true_delay() {
    let tone = |harmonic: f64, frame: f64| {
        if frame < 0.0 { 0.0 } else { 0.5 * (harmonic * TAU * 997.0 * frame / 48_000.0).sin() }
    };
    let report = compare(
        |frame| tone(1.0, frame),
        |frame| {
            tone(1.0, frame - 300.4)
                + 0.003 * tone(2.0, frame - 300.4)
                + 0.004 * tone(3.0, frame - 300.4)
        },
    );
    near(&report["delay_frames"], 300.4, 0.01);
    assert_eq!(report["inverted"], false);
    near(&report["tone"]["hz"], 997.0, 0.01);
    near(&report["tone"]["thd_b_db"], 20.0 * 0.005_f64.log10(), 0.05);
    assert!(report["tone"]["thd_a_db"].as_f64().unwrap() < -140.0);
}

#[test]
fn it_writes_the_difference_and_a_plot_and_names_faults() {
    let folder = Folder::new();
    let frames = || (0..FRAMES).map(f64::from);
    folder.write_mono("a.wav", frames().map(music));
    assert_eq!(folder.json("diptych compare a.wav a.wav --json", 0)["null_db"], Value::Null);

    folder.write_mono(
        "b.wav",
        frames().map(|frame| music(frame) + if frame == 9000.0 { 0.01 } else { 0.0 }),
    );
    folder.json("diptych compare a.wav b.wav --json --difference d.wav --plot p.svg", 1);
    let loud: Vec<_> =
        folder.frames("d.wav").into_iter().filter(|frame| frame[0].abs() > 1e-4).collect();
    assert!(loud.len() == 1 && (loud[0][0] + 0.01).abs() < 1e-4, "{loud:?}");
    let plot = String::from_utf8(folder.read("p.svg")).unwrap();
    assert!(plot.matches("<polyline").count() == 6 && !plot.contains("NaN"));

    folder.write_mono("silent.wav", [0.0; 100]);
    folder.write_mono("one.wav", [0.5]);
    folder.ok("sox a.wav -r 44100 slow.wav");
    folder.json("diptych compare one.wav one.wav --json --plot p.svg", 0);
    folder.fails("diptych compare a.wav silent.wav", &["silent.wav", "silent"]);
    folder.fails("diptych compare a.wav slow.wav", &["48000", "44100"]);
    folder.fails("diptych compare a.wav b.wav --difference b.wav", &["b.wav", "an input"]);
}
