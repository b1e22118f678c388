//! The delay's echoes.

use crate::measure::*;
use crate::rig::*;
use std::f64::consts::SQRT_2;

fn echoes(x: &[f64]) -> Vec<usize> {
    (0..x.len()).filter(|&n| x[n].abs() > 1e-4).collect()
}

#[test]
fn one_echo_comes_on_time_at_every_rate() {
    for rate in RATES.into_iter().chain([8000]) {
        for (words, seconds) in [
            ("time=1", 0.001),
            ("", 0.35),
            ("time=2000", 2.0),
            ("sync=1/8d tempo=90", 0.5),
            ("sync=4/1 tempo=100", 1.2),
        ] {
            let output = left(rate, &format!("delay feedback=0 {words}"), &impulse(rate, 4.1));
            assert_eq!(echoes(&output), [0, frames(rate, seconds)], "{words} at {rate}");
        }
    }
}

#[test]
fn it_matches_the_formula() {
    for (rate, ms) in [(RATE, 123.0), (8000, 2.0)] {
        let (x, d) = (noise(rate, 1.0, 0.3), frames(rate, ms / 1000.0));
        let (mut w, mut y) = (x.clone(), x.iter().map(|x| 0.8 * x).collect::<Vec<_>>());
        for n in d..x.len() {
            w[n] += 0.9 * w[n - d];
            y[n] += 0.6 * w[n - d];
        }
        let output = left(rate, &format!("delay time={ms} feedback=90 dry=80 wet=60"), &x);
        assert_under(residual_db(&output, &y), -105.0, &format!("delay model, {rate} Hz"));
    }
}

#[test]
fn tone_darkens_each_repeat_once_more() {
    let output =
        left(RATE, "delay time=100 feedback=50 tone=2000 dry=0 wet=100", &impulse(RATE, 0.5));
    for (repeat, echo) in (0..).zip(output.chunks(4800).skip(1)) {
        assert_near(response(echo, RATE, 2000.0), (0.5 / SQRT_2).powi(repeat), 1e-3, "repeat");
    }
}

#[test]
fn ping_pong_changes_sides() {
    let [left, right] =
        render(RATE, "delay time=100 feedback=50 ping_pong=1 dry=0", &impulse(RATE, 0.45));
    assert_eq!([echoes(&left), echoes(&right)], [[4800, 14_400], [9600, 19_200]]);
}
