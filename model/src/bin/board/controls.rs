//! The controls and the lights, at the chip's pins.

use anyhow::{Context, Result, ensure};
use diptych_engine::Preset;
use diptych_model::{Pin, Seed};

use crate::rig::{self, DARK, GREEN, RED, Rig};

/// Each goes to both ends, and moves nothing else.
pub fn knobs_turn_their_parameters(rig: &Rig) -> Result<String> {
    let mut seed = rig.start()?;
    // The readings are left to settle after power-up.
    seed.run(150.0)?;
    let mut expected = rig::playing(&mut seed)?;
    for (&channel, param) in rig.board.knobs.iter().zip(expected.knobs()) {
        let param = param.context("the default sound leaves a knob free")?;
        for (voltage, count) in [(u16::MAX, param.max_count()), (0, param.min_count())] {
            seed.chip().pins.voltages.insert(channel, voltage);
            expected.settings_mut().set(param, count);
            let give_up = seed.now() + 300.0;
            while rig::playing(&mut seed)? != expected {
                ensure!(seed.now() < give_up, "channel {channel} doesn't set {}", param.id());
                seed.run(10.0)?;
            }
        }
    }
    Ok(format!("{} knobs", rig.board.knobs.len()))
}

pub fn footswitches_bypass_and_choose_presets(rig: &Rig) -> Result<String> {
    let mut seed = rig.start()?;
    ensure!(rig.shows(&seed, 0, GREEN) && rig.shows(&seed, 1, DARK), "the lights start wrong");
    for (dry, light) in [(true, DARK), (false, GREEN)] {
        rig.press(&mut seed, 0, 40.0)?;
        ensure!(rig.is_dry(&mut seed)? == dry, "footswitch 1 doesn't switch the bypass");
        ensure!(rig.shows(&seed, 0, light), "light 1 doesn't follow the bypass");
    }

    rig.press(&mut seed, 1, 20.0)?;
    let blink = seed.run_until(250.0, |seed| rig.shows(seed, 1, RED));
    blink.context("light 2 doesn't show slot 1")?;
    rig.press(&mut seed, 1, 620.0)?;
    let first = Preset::find("Tri-Chorus").context("there is no such preset")?;
    let playing = rig::playing(&mut seed)?;
    ensure!(*playing.settings() == first.settings(), "it plays {}", playing.name());
    ensure!(rig.shows(&seed, 1, RED), "light 2 doesn't stay on");
    rig::finish(&seed)
}

fn ground(seed: &Seed, pin: Pin, grounded: bool) {
    let pins = &mut seed.chip().pins.grounded;
    _ = if grounded { pins.insert(pin) } else { pins.remove(&pin) };
}

/// Up is 2, the middle 1 and down 0.
fn flip(seed: &mut Seed, (up, down): (Pin, Option<Pin>), place: usize) -> Result<()> {
    ground(seed, up, place == 2);
    down.into_iter().for_each(|down| ground(seed, down, place == 0));
    seed.run(30.0)
}

pub fn toggles_act_when_moved(rig: &Rig) -> Result<String> {
    let mut seed = rig.seed();
    rig.board.toggles.iter().for_each(|&(up, _)| ground(&seed, up, true));
    rig::connect(&mut seed)?;
    seed.run(30.0)?;
    let mut expected = rig::playing(&mut seed)?;
    ensure!(expected.settings().changes().count() == 0, "the toggles act at power-up");
    for (&toggle, id) in rig.board.toggles.iter().zip(["drive", "delay", "reverb", "chorus"]) {
        for (place, count) in [(0, 0), (2, 1)] {
            flip(&mut seed, toggle, place)?;
            expected.settings_mut().set(diptych::value::find(&format!("{id}.on"))?, count);
            ensure!(
                rig::playing(&mut seed)? == expected,
                "{toggle:?} doesn't switch the {id} alone"
            );
        }
    }

    let jobs = [
        ("rotary.speed", "", ["stop", "slow", "fast"]),
        ("delay.sync", "=1/8:1/8d:1/4", ["1/8", "1/8d", "1/4"]),
        ("chorus.voices", "=2:5", ["2", "2", "5"]),
    ];
    let words = jobs.map(|(id, values, _)| format!("{id}{values}"));
    rig::set_up(&mut seed, &format!("--toggles {}", words.join(",")))?;
    rig::power_cycle(&mut seed)?;
    seed.run(30.0)?;
    for (&toggle, (id, _, values)) in rig.board.toggles.iter().zip(jobs) {
        for place in [0, 1, 2].into_iter().filter(|&place| place != 1 || toggle.1.is_some()) {
            flip(&mut seed, toggle, place)?;
            rig::expect(&mut seed, id, values[place])?;
        }
    }
    Ok(format!("{} toggles", rig.board.toggles.len()))
}

pub fn the_encoder_turns_and_clicks(rig: &Rig) -> Result<String> {
    let ([a, b, click], mut seed) = (rig.board.encoder.context("no encoder")?, rig.start()?);
    // libDaisy counts up when A closes after B. Every edge bounces.
    let turn = |seed: &mut Seed, detents: i32| {
        let [first, second] = if detents > 0 { [b, a] } else { [a, b] };
        let edges = [(first, true), (second, true), (first, false), (second, false)];
        for (pin, closed) in edges.repeat(detents.unsigned_abs() as usize) {
            for closed in [closed, !closed, closed] {
                ground(seed, pin, closed);
                seed.run(1.3)?;
            }
        }
        anyhow::Ok(())
    };
    for (detents, name) in [(3, "Rotary Slow"), (-1, "Script Phaser"), (-2, "Edge of Breakup")] {
        turn(&mut seed, detents)?;
        seed.run(270.0)?;
        let playing = rig::playing(&mut seed)?;
        ensure!(playing.name() == name, "{detents} detents play {}", playing.name());
    }
    for _ in 0..2 {
        for (closed, wait) in [(true, 50.0), (false, 350.0)] {
            ground(&seed, click, closed);
            seed.run(wait)?;
        }
    }
    rig::expect(&mut seed, "tempo", "150 BPM")?;

    rig::set_up(&mut seed, "--encoder tempo --click bypass")?;
    turn(&mut seed, -7)?;
    ground(&seed, click, true);
    seed.run(20.0)?;
    rig::expect(&mut seed, "tempo", "143 BPM")?;
    rig::expect(&mut seed, "bypass", "On")?;
    rig::finish(&seed)
}

/// With a pedal that runs backwards, over a part of the input's range.
pub fn the_expression_pedal_is_calibrated(rig: &Rig) -> Result<String> {
    let (channel, mut seed) = (rig.board.expression.context("no expression input")?, rig.start()?);
    let rock = |seed: &mut Seed, position: f64| {
        seed.chip().pins.voltages.insert(channel, (62_000.0 - 45_000.0 * position) as u16);
        seed.run(200.0)
    };
    rock(&mut seed, 0.0)?;
    rig::set_up(&mut seed, "--calibrate heel")?;
    let unmoved = rig::set_up(&mut seed, "--calibrate toe").err().map(|error| error.to_string());
    ensure!(unmoved.is_some_and(|error| error.contains("cable")), "a toe at the heel is taken");
    rock(&mut seed, 1.0)?;
    rig::set_up(&mut seed, "--calibrate toe")?;
    let info = rig::device_info(&mut seed)?;
    ensure!(info["heel"] == 62_000 && info["toe"] == 17_000, "the command shows {info}");

    rig::power_cycle(&mut seed)?;
    seed.run(150.0)?;
    rig::expect(&mut seed, "expression", "100 %")?;
    let (param, mut worst) = (diptych::value::find("expression")?, 0.0_f64);
    for step in 0..=10 {
        rock(&mut seed, f64::from(step) / 10.0)?;
        let percent = rig::playing(&mut seed)?.settings().value(param);
        worst = worst.max((percent - f64::from(10 * step)).abs());
    }
    ensure!(worst < 2.0, "it is {worst} % from the pedal's place");
    rig.press(&mut seed, 1, 650.0).and_then(|()| rig.press(&mut seed, 1, 20.0))?;
    rig.press(&mut seed, 1, 650.0)?;
    ensure!(rig::playing(&mut seed)?.name() == "Tri-Chorus", "the preset doesn't change");
    rig::expect(&mut seed, "expression", "100 %")?;

    rig::set_up(&mut seed, "--expression output.gain=-40:-6")?;
    for (position, gain) in [(0.0, "-40 dB"), (1.0, "-6 dB")] {
        rock(&mut seed, position)?;
        rig::expect(&mut seed, "output.gain", gain)?;
    }
    Ok(format!("within {worst:.1} %"))
}

pub fn footswitches_step_and_hold(rig: &Rig) -> Result<String> {
    let mut seed = rig.start()?;
    rig::set_up(&mut seed, "--switches rotary.speed=slow:fast,hold:delay.feedback=90")?;
    for (speed, light) in [("fast", GREEN), ("slow", DARK), ("fast", GREEN)] {
        rig.press(&mut seed, 0, 40.0)?;
        rig::expect(&mut seed, "rotary.speed", speed)?;
        ensure!(rig.shows(&seed, 0, light), "light 1 is wrong at {speed}");
    }
    let own = rig::value(&mut seed, "delay.feedback")?;
    for (down, value, light) in [(true, "90 %", GREEN), (false, &own, DARK)] {
        ground(&seed, rig.board.footswitches[1], down);
        seed.run(20.0)?;
        rig::expect(&mut seed, "delay.feedback", value)?;
        ensure!(rig.shows(&seed, 1, light), "light 2 is wrong at {value}");
    }
    rig::finish(&seed)
}
