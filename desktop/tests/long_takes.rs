//! `compare` and `ab` on takes that are longer than they hold in memory.

mod support;

use std::f64::consts::TAU;

use serde_json::Value;
use support::Folder;

const SECOND: i32 = 48_000;

/// Plucked notes at any time, whole or not. They repeat every `bar` notes.
fn notes(frame: f64, bar: u64) -> f64 {
    const LENGTH: f64 = 9_001.0;
    let (note, age) = ((frame / LENGTH).floor(), (frame / LENGTH).rem_euclid(1.0));
    let mut rng = fastrand::Rng::with_seed(note as u64 % bar);
    let (pitch, level) = (0.002 + 0.02 * rng.f64(), 0.1 + 0.3 * rng.f64());
    let partials = [1.0, 2.0, 7.0].map(|n| (TAU * n * pitch * age * LENGTH).sin() / n);
    let swell = (TAU / 2.0 * age).sin().powi(2) * (-4.0 * age).exp();
    if frame < 0.0 { 0.0 } else { 3.0 * level * swell * partials.iter().sum::<f64>() }
}

fn melody(frame: f64) -> f64 {
    notes(frame, u64::MAX)
}

fn with_pair(seconds: [i32; 2], a: impl Fn(f64) -> f64, b: impl FnMut(f64) -> f64) -> Folder {
    let folder = Folder::new();
    folder.write_mono("a.wav", (0..seconds[0] * SECOND).map(f64::from).map(a));
    folder.write_mono("b.wav", (0..seconds[1] * SECOND).map(f64::from).map(b));
    folder
}

fn compare(folder: &Folder) -> Value {
    folder.json("diptych compare a.wav b.wav --json", 1)
}

#[track_caller]
fn near(value: &Value, expected: f64, tolerance: f64) {
    assert!((value.as_f64().unwrap() - expected).abs() <= tolerance, "{value}, not {expected}");
}

#[test]
fn any_delay_is_found_and_nulls() {
    for (seconds, delay) in [
        ([20, 20], 123.37),
        ([20, 32], 600_000.5),
        ([30, 30], -1_100_000.25),
        ([40, 2], -1_234_567.0),
        ([3, 40], 1_500_000.75),
    ] {
        let report = compare(&with_pair(seconds, melody, |frame| -0.5 * melody(frame - delay)));
        near(&report["delay_frames"], delay, 1e-3);
        near(&report["gain_db"], -6.0206, 1e-3);
        assert!(report["null_db"].as_f64().is_none_or(|db| db < -90.0), "{delay}: {report}");
        assert!(report["inverted"] == true && report["tone"].is_null(), "{report}");
    }
}

#[test]
fn a_loop_is_lined_up_with_its_own_turn() {
    let riff = |frame| notes(frame, 4);
    for delay in [77.0, 50_000.3] {
        let report = compare(&with_pair([40, 40], riff, |frame| riff(frame - delay)));
        near(&report["delay_frames"], delay, 1e-3);
    }
}

#[test]
fn steady_noise_is_found_where_both_have_only_a_part() {
    let noise = |frame: f64| fastrand::Rng::with_seed(frame as u64).f64() - 0.5;
    let report = compare(&with_pair([30, 30], noise, |frame| noise(frame + 900_001.0)));
    assert_eq!((&report["delay_frames"], &report["null_db"]), (&(-900_001.0).into(), &Value::Null));
    assert_eq!(report["frames"], 30 * SECOND - 900_001);
}

#[test]
fn a_long_tone_gets_its_distortion_and_its_true_delay() {
    let tone = |harmonic: f64, frame: f64| {
        if frame < 0.0 { 0.0 } else { 0.5 * (harmonic * TAU * 997.0 * frame / 48_000.0).sin() }
    };
    for delay in [300.4, 100_000.4] {
        let looped = |frame: f64| tone(1.0, frame - delay) + 0.005 * tone(3.0, frame - delay);
        let report = compare(&with_pair([20, 20], |frame| tone(1.0, frame), looped));
        near(&report["delay_frames"], delay, 0.01);
        near(&report["tone"]["hz"], 997.0, 0.01);
        near(&report["tone"]["thd_b_db"], 20.0 * 0.005_f64.log10(), 0.05);
    }
}

#[test]
fn every_frame_counts_towards_the_null_and_the_difference() {
    let click = f64::from(19 * SECOND);
    let clicked = |frame: f64| melody(frame - 10.0) + if frame == click { 0.01 } else { 0.0 };
    let folder = with_pair([20, 20], melody, clicked);
    let report =
        folder.json("diptych compare a.wav b.wav --json --difference d.wav --plot p.svg", 1);
    let energy: f64 = (0..20 * SECOND - 10).map(|frame| melody(frame.into()).powi(2)).sum();
    near(&report["null_db"], 10.0 * (1e-4 / energy).log10(), 0.01);
    let difference = folder.frames("d.wav");
    assert_eq!(report["frames"], difference.len());
    let loud: Vec<_> = (0..difference.len()).filter(|&n| difference[n][0].abs() > 1e-4).collect();
    assert_eq!(loud, [click as usize - 10]);
    assert_eq!(folder.json("diptych compare a.wav a.wav --json", 0)["frames"], 20 * SECOND);
}

/// Tails, oscillators and automation all cross the seams between the parts that it is played in.
#[test]
fn ab_plays_a_long_take_as_render_does() {
    let folder = Folder::new();
    let frames = 12 * SECOND + 5;
    folder.write_mono("take.wav", (0..frames).map(f64::from).map(melody));
    let sound = "--set reverb.on=on --automate chorus.depth=0:0,6:100,11.9999:50,11.9999:0";
    let report = folder.json(&format!("diptych ab take.wav {sound} --save ab --json"), 0);
    assert_eq!((&report["frames"], &report["differing_samples"]), (&frames.into(), &0.into()));
    folder.ok(&format!("diptych render take.wav render.wav {sound} --tail 0"));
    assert!(folder.frames("ab/b.wav") == folder.frames("render.wav"));
}

/// Either take would need more than the limit as doubles.
#[cfg(target_os = "linux")]
#[test]
fn compare_fits_in_200_mb() {
    let folder = Folder::new();
    folder.ok("sox -R -r 48000 -n -b 16 part.wav synth 19 pinknoise brownnoise vol 0.4");
    folder.ok("sox part.wav a.wav repeat 15");
    folder.ok("sox -R a.wav b.wav pad 1234s vol 0.5");
    let mut limited = folder.command("sh -c");
    limited.arg("ulimit -d 200000 && exec \"$0\" compare a.wav b.wav --json --plot p.svg");
    let output = limited.arg(env!("CARGO_BIN_EXE_diptych")).output().unwrap();
    assert_eq!(output.status.code(), Some(1), "{output:?}");
    near(&serde_json::from_slice::<Value>(&output.stdout).unwrap()["delay_frames"], 1234.0, 1e-3);
}
