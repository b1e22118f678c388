//! The drive's curves and its aliases.

use crate::measure::*;
use crate::rig::*;
use diptych_engine::curves;
use std::f64::consts::TAU;

const TYPES: [&str; 4] = ["overdrive", "distortion", "fuzz", "hard"];

fn curve(kind: &str, u: f64) -> f64 {
    let a = u.abs();
    match kind {
        "overdrive" if a < 1.0 / 3.0 => 2.0 * u,
        "overdrive" => ((3.0 - (2.0 - 3.0 * a).max(0.0).powi(2)) / 3.0).copysign(u),
        "distortion" => (1.0 - (-a).exp()).copysign(u),
        "fuzz" if u > 0.0 => 1.0 - (-4.0 * u).exp(),
        "fuzz" => ((8.0 * u).exp() - 1.0) / 2.0,
        _ => u.clamp(-1.0, 1.0),
    }
}

/// The filters turn each harmonic's phase, so the residual is taken between their sizes.
#[test]
fn harmonics_are_those_of_the_curve() {
    for kind in TYPES {
        let mut worst = f64::MIN;
        for (gain, bias) in [(0.0, 0.0), (12.0, 0.0), (12.0, 60.0), (30.0, -100.0)] {
            let words = format!("drive type={kind} gain={gain} bias={bias} level=-3");
            let shaped = |x: f64| {
                from_db(-3.0)
                    * (curve(kind, x * from_db(gain) + bias / 200.0) - curve(kind, bias / 200.0))
            };
            let output = left(RATE, &words, &sine(RATE, 1.0, 200.0, 0.5));
            let wanted = signal(16 * RATE, 0.1, |t| shaped(0.5 * (TAU * 200.0 * t).sin()));
            let harmonics = |x: &[f64], rate| {
                (1..=15).map(|k| tone(x, rate, 200.0 * f64::from(k))).collect::<Vec<_>>()
            };
            worst = worst.max(residual_db(
                &harmonics(second_half(&output), RATE),
                &harmonics(&wanted, 16 * RATE),
            ));
            assert!(mean(second_half(&output)).abs() < 1e-5, "{words} leaves DC");
            for x in [-0.9, -0.1, 0.02, 0.13, 0.7] {
                assert_near(curves::drive(&sound(&words), x), shaped(x), 1e-5, &words);
            }
        }
        assert_under(worst, -60.0, &format!("drive model, {kind}"));
    }
}

#[test]
fn aliases_are_far_down() {
    for (kind, limit) in TYPES.into_iter().zip([-70.0, -70.0, -60.0, -70.0]) {
        let output = left(
            RATE,
            &format!("drive type={kind} gain=24"),
            &sine(RATE, 2.0, 2489.0, from_db(-6.0)),
        );
        let alias = |hz: f64| hz < 20_000.0 && (hz - (hz / 2489.0).round() * 2489.0).abs() > 15.0;
        assert_under(
            share_db(second_half(&output), RATE, alias),
            limit,
            &format!("drive aliases, {kind}"),
        );
    }
}

#[test]
fn a_partial_mix_does_not_comb_and_there_is_no_latency() {
    let quiet: Vec<_> = impulse(RATE, 0.5).iter().map(|x| 0.2 * x).collect();
    let output = left(RATE, "drive type=hard gain=0 level=0 mix=50", &quiet);
    for hz in (1..=40).map(|n| 500.0 * f64::from(n)) {
        assert_near(db(response(&output, RATE, hz) / 0.2), -0.25, 0.3, &format!("{hz} Hz"));
    }
    assert!(output[0] != 0.0 && peak(&output[..6]) == peak(&output));
}

#[test]
fn tone_is_a_low_pass_at_every_rate() {
    for rate in RATES {
        let output =
            left(rate, "drive type=hard gain=0 level=0 tone=1500", &sine(rate, 0.4, 1500.0, 0.5));
        assert_near(db(tone(second_half(&output), rate, 1500.0) / 0.5), -3.01, 0.02, "tone");
    }
}
