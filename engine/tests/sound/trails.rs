//! Trails, against the tail that the same sound has when nothing is changed.

use crate::every_parameter::{ALLOWED, click, steady_sine};
use crate::measure::*;
use crate::rig::*;
use diptych_engine::{Cue, Module, Param, Preset, Settings};

/// Each ends in a delay or a reverb with trails.
const SOUNDS: [&str; 7] = [
    "delay trails=1 time=330 feedback=60 wet=80",
    "delay trails=1 time=2000 ping_pong=1 tone=2000 dry=0",
    "reverb trails=1 decay=3 wet=60",
    "reverb trails=1 type=hall predelay=250 output.gain=-9",
    "reverb trails=1 type=room dry=0",
    "drive level=-9 delay trails=1 sync=1/8d reverb trails=1 type=diffuse",
    "reverb trails=1 slot=20 delay trails=1 time=90 output.gain=4",
];

/// The change comes in the middle of a tick, once the modules before the trails have fallen silent.
fn playing(settings: &Settings) -> Rig {
    let mut rig = Rig::new(RATE, settings);
    rig.play(&[plucks(RATE, 0.7), vec![0.0; 14_411]].concat());
    rig
}

fn tail(settings: &Settings, change: impl FnOnce(&mut Rig)) -> Vec<f64> {
    let mut rig = playing(settings);
    change(&mut rig);
    rig.play(&silence(RATE, 2.5)).concat()
}

fn with(words: &str, more: &str) -> Settings {
    sound(&format!("{words} {more}"))
}

#[test]
fn a_module_that_is_switched_off_rings_on_with_its_old_settings() {
    for words in SOUNDS {
        let first = sound(words)
            .order()
            .into_iter()
            .find(|module| module.trails().is_some() && sound(words).get(module.on()) == 1);
        let first = first.unwrap();
        let switch_off = |rig: &mut Rig| {
            rig.0.set(first.on(), 0);
            first.params().skip(2).for_each(|param| rig.0.set(param, param.min_count()));
        };
        let unbroken = tail(&sound(words), |_| ());
        assert_under(residual_db(&tail(&sound(words), switch_off), &unbroken), -120.0, words);

        let cut = tail(&sound(&words.replace("trails=1", "")), switch_off);
        assert!(residual_db(&cut, &unbroken) > -20.0, "{words}");
    }
}

#[test]
fn a_tail_rings_unbroken_under_every_other_sound() {
    let others = SOUNDS.map(sound).into_iter().chain(Preset::all().iter().map(Preset::settings));
    let others: Vec<_> = others.collect();
    let worst = SOUNDS.iter().enumerate().flat_map(|(n, words)| {
        let unbroken = tail(&sound(words), |_| ());
        // Each sound meets the other six, and its share of the factory presets.
        let new = others.iter().enumerate().filter(move |(m, _)| *m < 7 || m % 7 == n);
        new.map(move |(_, new)| residual_db(&tail(&sound(words), |rig| rig.0.load(new)), &unbroken))
    });
    assert_under(worst.fold(f64::MIN, f64::max), -100.0, "a trail under a new preset");
}

#[test]
fn every_factory_preset_with_a_delay_or_a_reverb_has_its_trails() {
    for (preset, module) in Preset::all().iter().flat_map(|p| Module::all().map(move |m| (p, m))) {
        let (settings, name) = (preset.settings(), preset.name());
        assert!(
            module.trails().is_none_or(|t| settings.get(t) == settings.get(module.on())),
            "{name}"
        );
    }
}

/// So the old sound takes no more input, and the new one is all there.
#[test]
fn what_is_played_after_the_change_has_the_new_sound_alone() {
    let input = [silence(RATE, 0.05), plucks(RATE, 1.0)].concat();
    let unmodulated = "reverb trails=1 type=room modulation=0 delay trails=1 time=71";
    for (words, new) in SOUNDS.iter().flat_map(|words| ["", unmodulated].map(|new| (words, new))) {
        let unbroken = playing(&sound(words)).play(&silence(RATE, 1.05)).concat();
        let alone = Rig::new(RATE, &sound(new)).play(&input).concat();
        let wanted: Vec<_> = unbroken.iter().zip(alone).map(|(a, b)| a + b).collect();
        let mut rig = playing(&sound(words));
        rig.0.load(&sound(new));
        let found = residual_db(&rig.play(&input).concat(), &wanted);
        assert!(found < -60.0, "{words} to {new}: {found}");
    }
}

#[test]
fn a_new_reverb_type_leaves_a_trail_too() {
    let words = "reverb trails=1 decay=3";
    let changed = tail(&sound(words), |rig| rig.set("reverb.type", 1.0));
    assert_under(residual_db(&changed, &tail(&sound(words), |_| ())), -120.0, "a new type");
}

#[test]
fn a_delay_that_comes_back_still_has_its_echoes() {
    let words = SOUNDS[0];
    let mut rig = playing(&sound(words));
    let mut output = Vec::new();
    for on in [0.0, 1.0, 0.0, 1.0, 0.0] {
        rig.set("delay.on", on);
        output.extend(&rig.play(&silence(RATE, 0.5))[0]);
    }
    assert_under(
        residual_db(&output, &tail(&sound(words), |_| ())[..120_000]),
        -120.0,
        "off and on",
    );
}

#[test]
fn a_preset_that_changes_only_what_comes_before_keeps_the_module() {
    let (old, new) = (sound(SOUNDS[5]), with(SOUNDS[5], "drive.gain=3 wah"));
    let mut rig = playing(&old);
    rig.0.load(&new);
    rig.play(&silence(RATE, 0.1));
    assert_eq!(rig.0.trail_seconds(), 0.0);
}

#[test]
fn a_limiter_s_hold_on_a_tail_stays_with_it() {
    let old = sound("delay trails=1 time=100 feedback=95 wet=100 limiter ceiling=-24 release=1000");
    let [unbroken, left] = [&old, &sound("")].map(|new| {
        let output = Rig::new(RATE, &old).play_changing(
            &[sine(RATE, 1.0, 220.0, 0.5), silence(RATE, 0.3)].concat(),
            50_000,
            |rig| rig.0.load(new),
        );
        db(rms(&output[0][51_000..56_000]))
    });
    assert_near(left, unbroken, 1.5, "the trail's level");
}

#[test]
fn trails_ring_through_the_bypass_only_when_asked() {
    let input = [silence(RATE, 0.05), plucks(RATE, 1.0)].concat();
    for (words, new) in SOUNDS.iter().flat_map(|words| [None, Some("reverb")].map(|n| (words, n))) {
        let bypassed = |through: &str| {
            let mut rig = playing(&with(words, through));
            rig.0.set(Param::BYPASS, 1);
            if let Some(new) = new {
                rig.0.load(&with(new, &format!("{through} bypass=1")));
            }
            rig.play(&input)[0].iter().zip(&input).map(|(y, x)| y - x).collect::<Vec<_>>()
        };
        let unbroken = &tail(&sound(words), |_| ())[..input.len()];
        let found = residual_db(&bypassed("trails_in_bypass=1"), unbroken);
        assert!(found < -100.0, "{words}, then {new:?}: {found}");
        assert!(peak(&bypassed("")[1500..]) < 1e-8, "{words}");
    }
}

#[test]
fn no_way_into_or_out_of_a_trail_clicks() {
    let input = steady_sine(0.6);
    let coloured = "delay trails=1 time=40 reverb trails=1 slot=27 tremolo slot=30 depth=80";
    let sounds = ["", SOUNDS[0], SOUNDS[3], SOUNDS[4], SOUNDS[6], coloured];
    let mut random = fastrand::Rng::with_seed(0);
    let mut worst = (0.0, String::new());
    for run in 0..1000 {
        let pick =
            |random: &mut fastrand::Rng| with(random.choice(sounds).unwrap(), "trails_in_bypass=1");
        let (mut rig, mut output, mut at) =
            (Rig::new(RATE, &pick(&mut random)), Stereo::default(), 0);
        let mut story = Vec::new();
        for change in 0..5 {
            // Close enough for each fade to meet the others.
            let length = if change == 0 { 9000 } else { random.usize(1..1500) };
            let end = if change == 4 { input.len() } else { at + length };
            output
                .iter_mut()
                .zip(rig.play(&input[at..end]))
                .for_each(|(all, part)| all.extend(part));
            at = end;
            let id =
                random.choice(["bypass", "delay.on", "reverb.on", "reverb.type", "", "", "end"]);
            story.push((at, id));
            match id.map(|id| (id, Param::find(id))).unwrap() {
                (_, Some(param)) => rig.0.set(param, (rig.0.settings().get(param) == 0).into()),
                ("end", _) => rig.0.cue(Cue::EndTrails),
                _ => {
                    let mut new = pick(&mut random);
                    new.carry_over(rig.0.settings());
                    rig.0.load(&new);
                }
            }
        }
        if click(&output) > worst.0 {
            worst = (click(&output), format!("the worst click, in run {run}, {story:?}"));
        }
    }
    // A fade that turns round half way leaves a corner.
    assert_under(db(worst.0), db(2.0 * ALLOWED), &worst.1);
}

#[test]
fn the_reported_tail_counts_the_trails_and_then_they_cost_nothing() {
    let changes: [fn(&mut Rig); 3] = [
        |rig| rig.0.load(&sound("flanger")),
        |rig| ["delay.on", "reverb.on"].iter().for_each(|id| rig.set(id, 0.0)),
        |rig| rig.0.load(&sound("reverb trails=1 decay=0.1 trails_in_bypass=1 bypass=1")),
    ];
    for (words, change) in SOUNDS.iter().flat_map(|words| changes.map(|change| (words, change))) {
        for wait in [0.0, 0.001, 0.02, 1.0] {
            let mut rig = Rig::new(8000, &with(words, "trails_in_bypass=1"));
            rig.play(&noise(8000, 0.5, 15.0));
            change(&mut rig);
            rig.play(&silence(8000, wait));
            let seconds = rig.0.tail_seconds().unwrap();
            assert!(peak(&rig.play(&silence(8000, seconds))[0]) > 0.0, "{words}");
            assert_eq!(peak(&rig.play(&silence(8000, 4.2)).concat()), 0.0, "{words}");
            assert_eq!(rig.0.trail_seconds(), 0.0, "{words}");
        }
    }
}

#[test]
fn trails_end_early_when_told_and_the_mute_silences_them() {
    let ends: [fn(&mut Rig); 2] =
        [|rig| rig.0.cue(Cue::EndTrails), |rig| rig.set("output.mute", 1.0)];
    let starts: [fn(&mut Rig); 2] = [|rig| rig.0.load(&sound("")), |rig| rig.set("reverb.on", 0.0)];
    for (start, end) in starts.iter().flat_map(|start| ends.map(|end| (start, end))) {
        let mut rig = playing(&sound(SOUNDS[2]));
        start(&mut rig);
        assert!(peak(&rig.play(&silence(RATE, 0.1))[0][2400..]) > 0.001);
        end(&mut rig);
        assert_eq!(peak(&rig.play(&silence(RATE, 0.3))[0][7200..]), 0.0);
    }
}
