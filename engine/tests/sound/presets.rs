//! The factory presets.

use crate::measure::*;
use crate::rig::*;
use diptych_engine::{Module, Preset};
use std::collections::HashSet;

#[test]
fn there_are_forty_that_cover_every_module() {
    let names: HashSet<_> =
        Preset::all().iter().map(|preset| preset.name().to_lowercase()).collect();
    assert!(names.len() >= 40 && names.len() == Preset::all().len());
    for module in Module::all() {
        assert!(
            Preset::all().iter().any(|preset| preset.settings().get(module.on()) == 1),
            "{module:?}"
        );
    }
    assert_eq!(Preset::find("empty").unwrap().settings(), sound(""));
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

/// A burst is a stretch of 10 ms that is much louder than either preset, or the dry sound, ever is.
#[test]
fn switching_between_any_two_makes_no_burst() {
    let input = note(RATE, 0.35, 196.0);
    let loudest = |output: Stereo| output.concat().chunks(480).map(rms).fold(0.0, f64::max);
    let own = |preset: &Preset| {
        loudest(Rig::new(RATE, &preset.settings()).play(&note(RATE, 2.0, 196.0))).max(rms(&input))
    };
    let presets: Vec<_> = Preset::all()
        .iter()
        .map(|preset| (preset.name(), preset.settings(), own(preset)))
        .collect();
    let mut worst = (f64::MIN, String::new());
    for (from_name, from, from_level) in &presets {
        let mut rig = Rig::new(RATE, from);
        for (to_name, to, to_level) in &presets {
            rig.0.load(from);
            rig.0.reset();
            let output = rig.play_changing(&input, 7000, |rig| rig.0.load(to));
            let burst = db(loudest(output) / from_level.max(*to_level));
            if burst > worst.0 {
                worst = (burst, format!("the worst burst in dB, from {from_name} to {to_name}"));
            }
        }
    }
    assert_under(worst.0, 3.0, &worst.1);
}
