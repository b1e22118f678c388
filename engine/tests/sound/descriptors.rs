//! What the descriptors tell a panel, against what the modules do.

use crate::any_settings::any_count;
use crate::every_parameter::context;
use crate::measure::*;
use crate::rig::*;
use diptych_engine::{Event, Module, Param, Picture, Settings, curves};
use fastrand::Rng;
use std::collections::HashSet;

fn any_sound(random: &mut Rng, module: Module) -> Settings {
    let mut settings = sound("");
    for param in module.params() {
        settings.set(param, any_count(random, param));
    }
    settings.set(module.on(), 1);
    settings
}

#[test]
fn a_parameter_that_is_said_not_to_matter_changes_nothing() {
    let (mut random, input, mut tried) = (Rng::with_seed(0), plucks(8000, 0.4), HashSet::new());
    let play = |settings: &Settings| {
        let mut rig = Rig::new(8000, settings);
        rig.0.apply(Event::NoteOn { note: 57, velocity: 100 });
        rig.play(&input).concat()
    };
    for module in Module::all().cycle().take(60 * Module::COUNT) {
        let home = any_sound(&mut random, module);
        let idle: Vec<_> = module.params().filter(|param| !param.matters(&home)).collect();
        let mut moved = home.clone();
        idle.iter().for_each(|&param| moved.set(param, any_count(&mut random, param)));
        let mut difference = play(&home).into_iter().zip(play(&moved)).map(|(a, b)| a - b);
        assert!(difference.all(|x| x.abs() < 1e-5), "one of {idle:?} matters in {home:?}");
        tried.extend(idle);
    }
    for id in [
        "chorus.voice8.delay",
        "chorus.voice1.saw",
        "eq.band3.q",
        "wah.sync",
        "delay.time",
        "reverb.early",
    ] {
        assert!(tried.contains(&Param::named(id)), "{id} always mattered");
    }
}

/// Another test shows that each does change the sound there.
#[test]
fn every_parameter_is_said_to_matter_in_its_context() {
    let idle: Vec<_> = Param::all().filter(|param| !param.matters(&context(*param))).collect();
    assert_eq!(idle, []);
}

#[test]
fn a_module_leads_with_its_own_rows_and_has_its_own_colour() {
    for module in Module::all() {
        let own: HashSet<_> =
            module.params().skip(2).filter(|param| module.leading().contains(param)).collect();
        assert!(!own.is_empty() && own.len() == module.leading().len(), "{module:?}");
    }
    let leading =
        |id| Module::find(id).unwrap().leading().iter().map(|p| p.id()).collect::<Vec<_>>();
    assert_eq!(
        leading("pitch")[..3],
        ["pitch.voice1.semitones", "pitch.voice2.semitones", "pitch.dry"]
    );
    assert_eq!(leading("limiter"), ["limiter.ceiling", "limiter.release"]);
    let colours: HashSet<_> = Module::all().map(Module::colour).collect();
    assert_eq!(colours.len(), Module::COUNT);
}

#[test]
fn a_module_s_meter_and_curve_give_its_gain() {
    let input = sine(RATE, 1.0, 997.0, 0.1);
    for (words, level_db) in [
        ("gate threshold=-10 ratio=1.5", -23.01),
        ("compressor threshold=-40", -23.01),
        ("agc target=-30", -23.01),
        ("limiter ceiling=-24", -20.0),
    ] {
        let (module, settings) =
            (Module::find(words.split(' ').next().unwrap()).unwrap(), sound(words));
        let mut rig = Rig::new(RATE, &settings);
        let gain_db = db(rms(&rig.play(&input)[0][24_000..]) / rms(&input));
        assert!(gain_db < -3.0 && matches!(module.picture(), Picture::Levels { .. }));
        assert_near(module.gain_db(&rig.0.meters()).unwrap().into(), gain_db, 0.2, words);
        assert_near(
            curves::dynamics_db(&settings, module, level_db) - level_db,
            gain_db,
            0.2,
            words,
        );
    }
    assert_eq!(Module::find("wah").unwrap().gain_db(&Default::default()), None);
}

#[test]
fn a_picture_of_echoes_is_as_long_as_they_need() {
    let seconds = |id: &str, words| curves::echo_seconds(&sound(words), Module::find(id).unwrap());
    assert_eq!(seconds("delay", "delay time=250"), Some(1.0));
    assert_eq!(seconds("reverb", "reverb decay=4"), Some(5.0));
    assert_eq!(seconds("chorus", "delay reverb"), None);
}
