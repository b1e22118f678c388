//! The synth's six methods and its keys.

use crate::measure::*;
use crate::rig::*;
use diptych_engine::Event;
use std::f64::consts::TAU;

fn held(rate: u32, words: &str) -> Vec<f64> {
    second_half(&left(rate, &format!("synth gate=1 level=0 {words}"), &silence(rate, 2.0))).to_vec()
}

#[test]
fn the_sine_is_pure_and_in_tune() {
    let mut worst = f64::MIN;
    for (rate, hz) in
        RATES.into_iter().flat_map(|rate| [20.0, 440.0, 10_000.0].map(|hz| (rate, hz)))
    {
        let output = held(rate, &format!("frequency={hz}"));
        assert_near(tone(&output, rate, hz), 1.0, 1e-5, &format!("{hz} Hz at {rate} Hz"));
        assert_near(cents(frequency(&output, rate), hz), 0.0, 0.01, "pitch");
        worst = worst.max(thd_n_db(&output, rate, hz));
    }
    assert_under(worst, -110.0, "synth sine THD+N");
}

#[test]
fn oscillators_are_steady_after_an_hour() {
    const LOW_RATE: u32 = 8000;
    let mut rig = Rig::new(
        LOW_RATE,
        &sound("synth gate=1 level=0 frequency=441 tremolo mode=ring depth=100 rate=100"),
    );
    let mut second = [(); 2].map(|()| samples(&silence(LOW_RATE, 1.0)));
    for _ in 0..3600 {
        let [left, right] = &mut second;
        rig.0.process(left, right);
        second.as_mut().iter_mut().for_each(|channel| channel.fill(Default::default()));
    }
    let [output, _] = rig.play(&silence(LOW_RATE, 4.0));
    for hz in [341.0, 541.0] {
        assert_near(tone(&output, LOW_RATE, hz), 0.5, 1e-5, "a sideband");
    }
}

#[test]
fn additive_has_eight_partials_on_a_slope() {
    let output = held(RATE, "method=additive frequency=300 timbre=50");
    let partial = |k: f64| tone(&output, RATE, 300.0 * k);
    for k in (2..=8).map(f64::from) {
        assert_near(partial(k) / partial(1.0), k.powf(-1.5), 1e-4, "a partial");
    }
    assert!(partial(9.0) < 1e-6 && peak(&output) <= 1.0);
}

#[test]
fn fm_matches_its_formula() {
    let output = held(RATE, "method=fm frequency=200 ratio=3.5 timbre=25");
    let wanted = signal(RATE, 1.0, |t| (TAU * 200.0 * t + 2.0 * (TAU * 700.0 * t).sin()).sin());
    assert_under(residual_db(&output, &wanted), -75.0, "fm model");
}

#[test]
fn the_wavetable_morphs_from_a_sine_to_a_saw() {
    for (timbre, second, third) in
        [(0.0, 0.0, 0.0), (33.3, 0.0, 1.0 / 9.0), (66.7, 0.0, 1.0 / 3.0), (100.0, 0.5, 1.0 / 3.0)]
    {
        let output = held(RATE, &format!("method=wavetable frequency=220 timbre={timbre}"));
        let partial = |k: f64| tone(&output, RATE, 220.0 * k) / tone(&output, RATE, 220.0);
        assert_near(partial(2.0), second, 0.002, "the second partial");
        assert_near(partial(3.0), third, 0.002, "the third partial");
        assert!(peak(&output) <= 1.0);
    }
}

#[test]
fn bright_methods_do_not_alias() {
    for method in ["additive", "wavetable", "subtractive"] {
        let aliases = [113.0, 1237.0, 4111.0, 9973.0].map(|hz| {
            let output = held(44_100, &format!("method={method} frequency={hz} timbre=100"));
            share_db(&output, 44_100, |bin| (bin - (bin / hz).round() * hz).abs() > 15.0)
        });
        assert_under(span(&aliases).1, -70.0, &format!("synth aliases, {method}"));
    }
}

#[test]
fn the_subtractive_filter_follows_the_envelope() {
    let output = left(
        RATE,
        "synth gate=1 method=subtractive frequency=110 sustain=20 decay=1000",
        &silence(RATE, 2.0),
    );
    let highs = |x: &[f64]| share_db(x, RATE, |hz| hz > 1000.0);
    assert!(highs(&output[..4800]) > highs(second_half(&output)) + 15.0);
}

#[test]
fn a_sample_loops_at_pitch() {
    for (hz, wanted) in [(440.0, 300.0), (660.0, 450.0)] {
        let mut rig = Rig::new(
            RATE,
            &sound(&format!("synth gate=1 level=0 method=sample capture=1 frequency={hz}")),
        );
        rig.play(&sine(RATE, 0.4, 300.0, 0.5));
        rig.set("synth.capture", 0.0);
        let output = &rig.play(&silence(RATE, 2.0))[0][4800..];
        assert_near(frequency(&output[..4800], RATE), wanted, 0.01, "pitch");
        assert!(
            peak(second_half(output)) > 0.49 && steepest(output) < 0.52 * TAU * wanted / 48_000.0
        );
    }
    let long =
        [sine(RATE, 1.0, 300.0, 0.5), sine(RATE, 1.0, 1000.0, 0.5), silence(RATE, 2.0)].concat();
    let output = left(RATE, "synth gate=1 method=sample capture=1", &long);
    assert!(
        share_db(second_half(&output), RATE, |hz| hz > 600.0) < -50.0,
        "it keeps the first second"
    );
}

#[test]
fn the_envelope_keeps_its_times() {
    for rate in RATES {
        let mut rig = Rig::new(
            rate,
            &sound(
                "synth gate=1 level=0 frequency=2000 attack=100 decay=200 sustain=50 release=300",
            ),
        );
        let [output, _] = rig.play_changing(&silence(rate, 1.2), frames(rate, 0.6), |rig| {
            rig.set("synth.gate", 0.0)
        });
        let level = |seconds| peak(&output[frames(rate, seconds)..][..frames(rate, 0.001)]);
        assert_near(level(0.05), 0.5, 0.02, "attack");
        assert_near(level(0.2), 0.5 + 0.5 * from_db(-30.0), 0.005, "decay");
        assert_near(db(level(0.9) / 0.5), -60.0, 0.5, "release");
        assert_eq!(level(1.15), 0.0);
    }
}

#[test]
fn it_plays_the_latest_held_key() {
    let mut rig = Rig::new(RATE, &sound("synth level=0 release=20 decay=20"));
    assert_eq!(peak(&rig.play(&silence(RATE, 0.1))[0]), 0.0);
    for (event, hz, level) in [
        (Event::NoteOn { note: 57, velocity: 127 }, 220.0, 1.0),
        (Event::NoteOn { note: 81, velocity: 64 }, 880.0, 64.0 / 127.0),
        (Event::NoteOff { note: 60 }, 880.0, 64.0 / 127.0),
        (Event::NoteOn { note: 81, velocity: 0 }, 220.0, 1.0),
        (Event::AllNotesOff, 220.0, 0.0),
    ] {
        rig.0.apply(event);
        assert_near(
            tone(second_half(&rig.play(&silence(RATE, 0.4))[0]), RATE, hz),
            level,
            1e-4,
            &format!("{event:?}"),
        );
    }
}

#[test]
fn fm_does_not_alias_at_any_pitch_ratio_or_timbre() {
    let mut worst = f64::MIN;
    for hz in [55.3, 113.0, 443.0, 881.0, 1237.0, 2093.0, 4111.0, 9973.0] {
        for (n, ratio) in [0.25, 0.5, 1.0, 2.0, 3.5, 7.0, 11.0, 16.0].into_iter().enumerate() {
            let (rate, timbre) = ([44_100, 48_000][n % 2], if ratio == 2.0 { 50 } else { 100 });
            let output =
                held(rate, &format!("method=fm frequency={hz} ratio={ratio} timbre={timbre}"));
            let is_off = |bin: f64| (bin - (bin / hz / ratio).round() * hz * ratio).abs() > 10.0;
            worst = worst.max(share_db(&output, rate, |bin| is_off(bin - hz) && is_off(bin + hz)));
        }
    }
    assert_under(worst, -70.0, "synth aliases, fm");
}

#[test]
fn each_partial_s_row_scales_that_partial_alone() {
    let partials = |words: &str| {
        let output = held(RATE, &format!("method=additive frequency=300 {words}"));
        (1..=8).map(|k| tone(&output, RATE, 300.0 * f64::from(k))).collect::<Vec<_>>()
    };
    let whole = partials("");
    for (k, percent) in (0..8).zip([0.0, 10.0, 50.0, 99.0].into_iter().cycle()) {
        for (n, level) in partials(&format!("partial{}={percent}", k + 1)).into_iter().enumerate() {
            assert_near(
                level / whole[n],
                if n == k { percent / 100.0 } else { 1.0 },
                1e-4,
                "a partial",
            );
        }
    }
}

#[test]
fn the_envelope_carries_the_timbre() {
    for method in ["additive", "fm", "wavetable", "subtractive"] {
        let words = format!("method={method} frequency=200 sustain=20 decay=100");
        for (amount, timbre) in [(100, 16), (50, 48)] {
            let carried = held(RATE, &format!("{words} timbre=80 timbre_envelope={amount}"));
            let wanted = held(RATE, &format!("{words} timbre={timbre}"));
            assert_under(residual_db(&carried, &wanted), -90.0, &words);
        }
    }
}
