//! The clock, offsets and preset changes.

use crate::every_parameter::{ALLOWED, click, context, steady_sine};
use crate::rig::*;
use diptych_engine::{Beats, Cue, Event, Kind, Offset, Param, Preset, Sample, Settings, TICK};

const DEPTH: Param = Param::named("chorus.depth");

fn idle(rig: &mut Rig, frames: usize) {
    rig.0.process(&mut vec![Sample::ZERO; frames], &mut vec![Sample::ZERO; frames]);
}

fn position(rig: &Rig) -> f64 {
    rig.0.clock().position.unwrap().to_num()
}

#[test]
fn the_clock_counts_frames_from_a_reset() {
    let mut rig = Rig::new(RATE, &Settings::default());
    for _ in 0..2 {
        let mut done = 0;
        for block in [1, 31, 1, 500, 7, 4096] {
            idle(&mut rig, block);
            done += block;
            assert_eq!(rig.0.clock().frames as usize, (done - 1) / TICK * TICK);
            assert_eq!(rig.0.clock().position, None);
        }
        rig.0.cue(Cue::Play(Beats::ONE));
        idle(&mut rig, 100);
        rig.0.reset();
    }
}

#[test]
fn the_song_moves_at_the_tempo_and_never_drifts() {
    for (rate, tempo) in [(1000, 300.0), (44_100, 97.13), (48_000, 120.0), (768_000, 30.0)] {
        for start in [0, 1, 31, 32, 1000] {
            let mut rig = Rig::new(rate, &sound(&format!("tempo={tempo}")));
            idle(&mut rig, start);
            rig.0.cue(Cue::Play(Beats::from_num(-4)));
            for _ in 0..10 {
                idle(&mut rig, 100_003);
                let seconds = (rig.0.clock().frames - start as u64) as f64 / f64::from(rate);
                let error = position(&rig) - (seconds * tempo / 60.0 - 4.0);
                assert!(error.abs() < 2.4e-10, "{error} beats at {rate} Hz from frame {start}");
            }
        }
    }
}

#[test]
fn the_song_follows_a_new_tempo_a_jump_and_a_stop() {
    let mut rig = Rig::new(RATE, &sound("tempo=120"));
    rig.0.cue(Cue::Play(Beats::ZERO));
    idle(&mut rig, 48_000 - 5);
    // It takes effect at frame 48,000.
    rig.set("tempo", 60.0);
    idle(&mut rig, 48_000 + 6);
    assert_eq!(position(&rig), 3.0);

    rig.0.cue(Cue::Play(Beats::from_num(32)));
    assert_eq!(position(&rig), 3.0);
    idle(&mut rig, TICK);
    assert!((position(&rig) - (32.0 + 31.0 / 48_000.0)).abs() < 1e-9);

    rig.0.cue(Cue::Play(Beats::MAX));
    idle(&mut rig, 1000);
    rig.0.cue(Cue::Stop);
    idle(&mut rig, TICK);
    assert_eq!(rig.0.clock().position, None);
}

#[test]
fn an_offset_sounds_as_the_knob_turned_that_far_and_leaves_the_settings_alone() {
    let input = plucks(RATE, 0.15);
    for param in Param::all().filter(|param| param.kind() == Kind::Number) {
        let home = context(param);
        let own = param.to_normalized(home.get(param));
        let share = if own < 0.5 { 0.375 } else { -0.375 };
        let turned = param.from_normalized(own + share);
        assert_ne!(turned, home.get(param));

        let (mut offset, mut knob) = (Rig::new(RATE, &home), Rig::new(RATE, &home));
        // Out before the first frame, back, and out again under the sound.
        for (input, out) in input.chunks(2400).zip([true, false, true]) {
            offset.0.cue(Cue::Offset(param, Offset::from_num(if out { share } else { 0.0 })));
            knob.0.set(param, if out { turned } else { home.get(param) });
            assert!(offset.play(input) == knob.play(input), "{param:?}");
        }
        assert_eq!((offset.0.settings(), offset.0.played_count(param)), (&home, turned));
    }
}

#[test]
fn an_offset_follows_the_taper_and_the_knob_and_stays_in_range() {
    let (mut rig, hz) =
        (Rig::new(RATE, &sound("eq band2.frequency=100")), Param::named("eq.band2.frequency"));
    let played = |rig: &Rig| hz.value(rig.0.played_count(hz));
    // The range is three decades.
    rig.0.cue(Cue::Offset(hz, Offset::ONE / 3));
    assert_eq!(played(&rig), 1000.0);
    rig.set("eq.band2.frequency", 300.0);
    assert_eq!(played(&rig), 3000.0);
    rig.0.cue(Cue::Preset(&sound("eq band2.frequency=50")));
    assert_eq!(played(&rig), 500.0);
    for (offset, end) in [(Offset::MAX, 20_000.0), (Offset::MIN, 20.0)] {
        rig.0.cue(Cue::Offset(hz, offset));
        assert_eq!(played(&rig), end);
    }
    rig.0.reset();
    assert_eq!(played(&rig), 50.0);
}

#[test]
fn a_switch_or_a_choice_ignores_an_offset() {
    let mut rig = Rig::new(RATE, &Settings::default());
    for param in Param::all().filter(|param| param.kind() != Kind::Number) {
        for offset in [Offset::ONE, -Offset::ONE] {
            rig.0.cue(Cue::Offset(param, offset));
            assert_eq!(rig.0.played_count(param), param.default_count(), "{param:?}");
        }
    }
}

#[test]
fn an_offset_that_moves_in_every_tick_makes_no_click() {
    let (mut rig, mut output) = (Rig::new(RATE, &Settings::default()), Stereo::default());
    for (n, input) in steady_sine(0.5).chunks(TICK).enumerate() {
        rig.0.cue(Cue::Offset(
            DEPTH,
            Offset::from_num(n / 100 % 2) / 2 + Offset::from_num(n % 2) / 100,
        ));
        output.iter_mut().zip(rig.play(input)).for_each(|(all, part)| all.extend(part));
    }
    assert!(click(&output) < ALLOWED);
    assert!(output != render(RATE, "chorus", &steady_sine(0.5)));
}

#[test]
fn one_preset_cue_ends_as_all_of_its_changes_do() {
    let input = [silence(RATE, 0.25), plucks(RATE, 0.05)].concat();
    for preset in Preset::all() {
        let (mut cued, mut set) = (Rig::new(RATE, &sound("")), Rig::new(RATE, &sound("")));
        let settings = preset.settings();
        [&mut cued, &mut set].into_iter().for_each(|rig| _ = rig.play(&[0.0; 7]));
        cued.0.cue(Cue::Preset(&settings));
        set.0.cue(Cue::Routes(settings.routes()));
        Param::all().for_each(|param| set.0.cue(Event::Set(param, settings.get(param)).into()));
        assert_eq!(cued.0.settings(), &settings);
        assert!(cued.play(&input) == set.play(&input), "{}", preset.name());
    }
}
