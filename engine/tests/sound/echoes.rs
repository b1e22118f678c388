//! The delay's characters, its wow, its ducking and its low cut.

use crate::any_settings::assert_tail_ends;
use crate::every_parameter::{ALLOWED, click, steady_sine};
use crate::measure::*;
use crate::rig::*;
use std::f64::consts::SQRT_2;

const MEDIA: [(&str, f64, f64); 2] = [("tape", 0.8, 5000.0), ("analog", 0.5, 2800.0)];

/// The pitch of each cycle, in cents from `hz`.
fn bends(x: &[f64], hz: f64) -> Vec<f64> {
    rises(x).windows(2).map(|pair| cents(f64::from(RATE) / (pair[1] - pair[0]), hz)).collect()
}

#[test]
fn tape_and_analog_saturate_and_darken_each_repeat() {
    for (character, ceiling, hz) in MEDIA {
        let words = format!("delay character={character} dry=0 wet=100 time=100 feedback=90");
        let mut wanted = [noise(RATE, 0.05, 1.5), silence(RATE, 0.05)].concat();
        let output = left(RATE, &words, &[wanted.clone(), silence(RATE, 0.4)].concat());
        for (repeat, feedback) in output.chunks(4800).skip(1).zip([1.0, 0.9, 0.9, 0.9]) {
            let turn: f64 = 1.5 * ceiling;
            let bent = |x: &f64| {
                let x = (feedback * x).clamp(-turn, turn);
                x - x.powi(3) / (3.0 * turn * turn)
            };
            let bent: Vec<_> = wanted.iter().map(bent).collect();
            wanted = biquad(&bent, RATE, hz, [0.0, 0.0, 1.0], [1.0, SQRT_2, 1.0]);
            assert_under(residual_db(repeat, &wanted), -90.0, &format!("delay model, {character}"));
        }
    }
}

#[test]
fn they_bend_the_pitch_when_the_time_moves_and_arrive_without_a_click() {
    for (character, ..) in MEDIA {
        for (from, to) in [(300.0, 330.0), (300.0, 270.0), (1.0, 900.0), (900.0, 1.0)] {
            let words = format!("delay character={character} dry=0 wet=100 feedback=0 time={from}");
            let mut rig = Rig::new(RATE, &sound(&words));
            let quiet: Vec<_> = steady_sine(7.0).iter().map(|x| x / 4.0).collect();
            let output = rig.play_changing(&quiet, 48_000, |rig| rig.set("delay.time", to));
            let (low, high) = span(&bends(&output[0][48_000..], 220.0));
            let (way, back) = if to > from { (-low, high) } else { (high, -low) };
            assert!(way > 100.0 && way < 1201.0 && back < 1.0, "{words} to {to}: {low}, {high}");
            assert!(click(&output) < ALLOWED / 4.0, "{words} to {to}");

            rig.play(&silence(RATE, 1.0));
            let there = left(RATE, &format!("{words} time={to}"), &impulse(RATE, 1.0));
            assert!(
                residual_db(&rig.play(&impulse(RATE, 1.0))[0], &there) < -100.0,
                "{words} to {to}"
            );
        }
    }
}

#[test]
fn their_feedback_never_runs_away_and_ends_in_zeros() {
    for ((character, ceiling, _), time) in
        MEDIA.iter().flat_map(|medium| [1, 37, 400].map(|t| (medium, t)))
    {
        let words = format!(
            "delay character={character} dry=0 wet=100 feedback=95 modulation=100 low_cut=21 time={time}"
        );
        assert!(peak(&left(RATE, &words, &noise(RATE, 2.0, 15.9))) < 1.35 * ceiling, "{words}");
        assert_tail_ends(8000, &sound(&words), &samples(&noise(8000, 1.0, 15.9)));
    }
}

#[test]
fn the_modulation_is_a_slow_wow_and_a_fast_flutter() {
    for (character, amount) in [("digital", 100.0), ("tape", 50.0), ("analog", 10.0)] {
        let words =
            format!("delay character={character} dry=0 feedback=0 time=50 modulation={amount}");
        let bends = bends(&left(RATE, &words, &sine(RATE, 20.0, 250.0, 0.01))[4800..], 250.0);
        assert_near(tone(&bends, 250, 0.55), 0.149 * amount, 0.003 * amount, "the wow in cents");
        assert_near(tone(&bends, 250, 6.3), 0.071 * amount, 0.003 * amount, "the flutter");
    }
}

#[test]
fn the_echoes_duck_under_the_playing_and_come_back() {
    let input = [sine(RATE, 1.5, 220.0, 0.1), silence(RATE, 1.0)].concat();
    let level = |duck: f64, at: f64| {
        let output = left(RATE, &format!("delay dry=0 time=1000 duck={duck}"), &input);
        db(rms(&output[frames(RATE, at)..][..4800]))
    };
    for duck in [10.0, 50.0, 100.0] {
        assert_near(level(duck, 1.3) - level(0.0, 1.3), -0.24 * duck, 0.05, "while playing");
        assert_near(level(duck, 2.3) - level(0.0, 2.3), 0.0, 0.2, "afterwards");
    }
}

#[test]
fn a_trail_ducks_too() {
    let (before, after) = (sine(RATE, 0.5, 220.0, 0.1), sine(RATE, 1.0, 700.0, 0.1));
    let input = [before, after, silence(RATE, 1.5)].concat();
    let delay = "trails_in_bypass=1 delay trails=1 time=500 feedback=90";
    for change in ["delay.on", "bypass", "a preset"] {
        let echo = |duck: u32, at: f64| {
            let mut rig = Rig::new(RATE, &sound(&format!("{delay} duck={duck}")));
            let [left, _] = rig.play_changing(&input, frames(RATE, 0.5), |rig| match change {
                "a preset" => rig.0.load(&sound("eq")),
                _ => rig.set(change, f64::from(change == "bypass")),
            });
            db(tone(&left[frames(RATE, at)..][..9600], RATE, 220.0))
        };
        assert_near(echo(100, 1.2) - echo(0, 1.2), -24.0, 0.1, change);
        assert_near(echo(100, 2.7) - echo(0, 2.7), 0.0, 0.1, change);
    }
}

#[test]
fn the_low_cut_is_in_the_loop() {
    for hz in [60.0, 300.0, 1000.0] {
        let output = left(
            RATE,
            &format!("delay dry=0 wet=100 time=200 feedback=50 low_cut={hz}"),
            &impulse(RATE, 0.8),
        );
        for (passes, repeat) in output.chunks(9600).skip(1).enumerate() {
            assert_near(db(response(repeat, RATE, hz)), -9.03 * passes as f64, 0.02, "a repeat");
        }
    }
}
