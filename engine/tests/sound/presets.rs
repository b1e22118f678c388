//! The factory presets.

use crate::measure::*;
use crate::rig::*;
use diptych_engine::{Module, Param, Preset};
use std::collections::HashSet;

#[test]
fn there_are_seventy_that_cover_every_module() {
    let names: HashSet<_> =
        Preset::all().iter().map(|preset| preset.name().to_lowercase()).collect();
    assert!(names.len() >= 70 && names.len() == Preset::all().len());
    for module in Module::all() {
        assert!(
            Preset::all().iter().any(|preset| preset.settings().get(module.on()) == 1),
            "{module:?}"
        );
    }
    assert!(Preset::find("empty").unwrap().settings().changes().eq(sound("").changes()));
}

#[test]
fn knobs_turn_modules_that_are_on() {
    for preset in Preset::all() {
        for module in preset.knobs().into_iter().flatten().filter_map(|knob| knob.module()) {
            assert_eq!(preset.settings().get(module.on()), 1, "{}", preset.name());
        }
    }
}

#[test]
fn each_sits_near_the_dry_level_without_clipping() {
    // Guitar takes come in at about -20 dBFS, with peaks near -3.
    let input: Vec<_> = plucks(RATE, 6.0).iter().map(|x| 1.3 * x).collect();
    let loud = Preset::all().iter().filter_map(|preset| {
        let output = Rig::new(RATE, &preset.settings()).play(&input).concat();
        let (level, peak) = (db(rms(&output) / rms(&input)), peak(&output));
        (level.abs() > 4.0 || peak >= 1.0)
            .then(|| format!("{}: {level:.1} dB, peak {peak:.2}", preset.name()))
    });
    assert_eq!(loud.collect::<Vec<_>>(), [""; 0]);
}

#[test]
fn a_preset_lets_the_played_note_move_the_chorus_s_rate_by_octaves() {
    let (settings, rate) =
        (Preset::find("Climbing Chorus").unwrap().settings(), Param::named("chorus.frequency"));
    for octaves in 0..=4 {
        let mut rig = Rig::new(RATE, &settings);
        rig.play(&note(RATE, 0.3, 82.5 * f64::from(1 << octaves)));
        let hz = rate.value(rig.0.played_count(rate));
        assert_near((hz / 0.375).log2(), octaves.into(), 0.05, "octaves of rate");
    }
}
