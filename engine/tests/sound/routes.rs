//! Routes, their sources, and the choice of input channels.

use crate::every_parameter::context;
use crate::measure::*;
use crate::rig::*;
use diptych_engine::{Cue, Event, Kind, Param, Route, Routes, Source, TICK};
use std::f64::consts::TAU;

/// Linear from -100 to 100 with a fine step, so that its value shows a source's.
const PROBE: Param = Param::named("chorus.sens.duty.lfo");

/// A source's value in each tick.
fn trace(rate: u32, words: &str, source: &str, input: &[f64]) -> Vec<f64> {
    let mut rig = Rig::new(rate, &sound(&format!("{words} {source}:{}:50", PROBE.id())));
    let value = |tick| {
        rig.play(tick);
        PROBE.value(rig.0.meters().routed_counts[0]) / 100.0
    };
    input.chunks(TICK).map(value).collect()
}

#[test]
fn a_route_to_any_number_sounds_as_its_knob_and_leaves_the_settings_alone() {
    let input = plucks(RATE, 0.15);
    let own = |param: &Param| param.kind() == Kind::Number && param.id() != "macro4";
    for param in Param::all().filter(own) {
        let home = context(param);
        let position = param.to_normalized(home.get(param));
        let percent = if position < 0.5 { 50.0 } else { -50.0 };
        let mut routed = home.clone();
        assert!(routed.routes_mut().set(Route::new(Source::Macro4, param, percent).unwrap()));
        let (mut rig, mut knob) = (Rig::new(RATE, &routed), Rig::new(RATE, &home));
        for (input, amount) in input.chunks(2400).zip([75.0, 0.0, 25.0]) {
            rig.set("macro4", amount);
            knob.0.set(param, param.from_normalized(position + amount * percent / 1e4));
            let same = rig.play(input) == knob.play(input);
            // A route to a source is heard a tick later, if its own route comes first.
            assert!(same || !home.routes().is_empty(), "{param:?}");
            assert_eq!(rig.0.played_count(param), knob.0.played_count(param), "{param:?}");
        }
        assert_eq!(rig.0.settings().get(param), home.get(param));
    }
}

#[test]
fn routes_to_one_target_add_up_stay_in_range_and_let_go() {
    let pedal = Param::named("wah.pedal");
    let words = "wah pedal=20 expression:wah.pedal:100 macro1:wah.pedal:-50 macro2:wah.pedal:100";
    let mut rig = Rig::new(RATE, &sound(words));
    for (controls, wanted) in
        [([50.0, 40.0, 0.0], 50.0), ([100.0, 100.0, 100.0], 100.0), ([0.0, 100.0, 10.0], 0.0)]
    {
        ["expression", "macro1", "macro2"].iter().zip(controls).for_each(|(id, x)| rig.set(id, x));
        rig.play(&[0.0; TICK]);
        assert_eq!(pedal.value(rig.0.played_count(pedal)), wanted);
    }
    assert_eq!(rig.0.settings().routes().reach(pedal, 200), [0, 1000]);
    rig.0.cue(Cue::Routes(&Routes::default()));
    rig.play(&[0.0; TICK]);
    assert_eq!(pedal.value(rig.0.played_count(pedal)), 20.0);
}

#[test]
fn a_sound_has_up_to_eight_routes_to_numbers() {
    let (mut routes, route) =
        (Routes::default(), |source, x| Route::new(source, PROBE, x).unwrap());
    let added = Source::all().filter(|&source| routes.set(route(source, 1.0))).count();
    assert!(added == 8 && routes.set(route(Source::Macro1, 250.0)) && routes.len() == 8);
    routes.remove(Source::Expression, PROBE);
    assert_eq!((routes.len(), routes.iter().next()), (7, Some(route(Source::Macro1, 100.0))));
    assert_eq!(Route::new(Source::Note, Param::BYPASS, 1.0), None);
}

#[test]
fn an_lfo_is_its_formula_at_any_rate() {
    for (rate, hz) in RATES.into_iter().zip([0.01, 0.7, 6.3, 20.0]) {
        let found = trace(rate, &format!("lfo2.rate={hz}"), "lfo2", &silence(rate, 1.0));
        let at = |n: usize| (TAU * hz * (n * TICK) as f64 / f64::from(rate)).sin();
        found.iter().enumerate().for_each(|(n, &x)| assert_near(x, at(n), 2e-5, "the sine"));
    }
    let square = trace(RATE, "lfo1.sync=1/4 lfo1.shape=square", "lfo1", &silence(RATE, 3.0));
    assert_near(frequency(&square, RATE / TICK as u32), 2.0, 0.002, "a quarter note");
    assert_eq!(span(&square), (-1.0, 1.0));
}

#[test]
fn envelope_random_and_pitch_are_the_chorus_s_even_while_it_is_off() {
    let input = plucks(RATE, 1.5);
    let mut chorus = Rig::new(RATE, &sound("chorus sens.period.pitch=1"));
    let sources = |tick| {
        chorus.play(tick);
        chorus.0.meters().chorus_sources
    };
    let wanted: Vec<_> = input.chunks(TICK).map(sources).collect();
    for (place, source) in [(1, "random"), (2, "envelope"), (3, "pitch")] {
        let found = trace(RATE, "", source, &input);
        assert!(span(&found).1 > 0.4, "{source}");
        for (found, wanted) in found[1..].iter().zip(&wanted).skip(1) {
            assert_near(*found, wanted[place].into(), 0.002, source);
        }
    }
}

#[test]
fn the_note_source_follows_every_semitone_and_holds_between_notes() {
    let (mut worst, mut slowest) = (0.0_f64, 0.0_f64);
    let rates = [44_100, 48_000, 96_000, 192_000].into_iter().cycle();
    for (semitone, rate) in (0..=60).zip(rates) {
        let hz = 55.0 * (f64::from(semitone) / 12.0).exp2();
        // Partials' levels: a sine, a bright string, and a string whose fundamental is 12 dB down.
        for (levels, loudness) in [
            (&[1.0][..], 0.01),
            (&[1.0, 0.7, 0.5, 0.4, 0.3, 0.2], 0.2),
            (&[0.25, 1.0, 0.6, 0.4, 0.2], 0.05),
        ] {
            let string = |hz: f64| {
                signal(rate, 0.3, |t| {
                    let partial = |(level, k): (&f64, i32)| {
                        level * (TAU * hz * f64::from(k) * t + f64::from(k * k)).sin()
                    };
                    loudness * (-3.0 * t).exp() * levels.iter().zip(1..).map(partial).sum::<f64>()
                })
            };
            let input = [string(311.0), string(hz), silence(rate, 0.3)].concat();
            let found = trace(rate, "", "note", &input);
            let cents: Vec<_> = found[found.len() / 3..]
                .iter()
                .map(|x| 6000.0 * x - 100.0 * f64::from(semitone))
                .collect();
            let late = cents.iter().rposition(|cents| cents.abs() > 50.0).map_or(0, |n| n + 1);
            assert!(late < cents.len(), "{hz} Hz, {levels:?}: {} cents", cents[cents.len() - 1]);
            slowest = slowest.max((late * TICK) as f64 / f64::from(rate));
            worst = worst.max(peak(&cents[cents.len() / 3..]));
        }
    }
    assert_under(worst, 35.0, "the note source's error in cents");
    assert_under(1000.0 * slowest, 120.0, "its time to a new note in ms");
    assert_eq!(span(&trace(RATE, "", "note", &noise(RATE, 2.0, 0.5))), (0.0, 0.0));
}

#[test]
fn a_held_key_is_the_played_note() {
    let mut rig = Rig::new(RATE, &sound(&format!("note:{}:50", PROBE.id())));
    rig.0.apply(Event::NoteOn { note: 69, velocity: 1 });
    rig.play(&sine(RATE, 0.2, 110.0, 0.5));
    assert_eq!(PROBE.value(rig.0.played_count(PROBE)), 60.0);
}

#[test]
fn the_tail_counts_the_furthest_that_routes_reach() {
    for (routed, furthest) in [
        ("reverb expression:reverb.decay:100", "reverb decay=30"),
        ("delay time=100 feedback=0 lfo1:delay.feedback:-100", "delay time=100 feedback=95"),
        ("delay sync=1/4 macro1:tempo:-100", "delay sync=1/4 tempo=30"),
        ("chorus envelope:chorus.low_cut:50", "chorus low_cut=20.1"),
    ] {
        assert_eq!(sound(routed).tail_seconds(), sound(furthest).tail_seconds(), "{routed}");
    }
}

#[test]
fn input_channels_choose_what_feeds_both_sides_but_not_the_bypass() {
    let sides = [0.5, -0.125].map(|x| [x; 100]);
    for (words, wanted) in [
        ("input.channels=stereo", [0.5, -0.125]),
        ("input.channels=left", [0.5, 0.5]),
        ("input.channels=right", [-0.125, -0.125]),
        ("input.channels=sum", [0.1875, 0.1875]),
        ("input.channels=left bypass=1", [0.5, -0.125]),
    ] {
        let output = Rig::new(RATE, &sound(words)).play_stereo([&sides[0], &sides[1]]);
        assert_eq!(output, wanted.map(|x| vec![x; 100]), "{words}");
    }
    let mut rig = Rig::new(RATE, &sound(""));
    rig.play(&[0.0; 50]);
    rig.set("input.channels", 1.0);
    let [_, right] = rig.play_stereo([&[0.5; 2000], &[0.0; 2000]]);
    assert!(steepest(&right) < 0.002 && right[1999] == 0.5);
}
