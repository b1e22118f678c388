//! The knobs, the footswitches and their lights, at the chip's pins.

use anyhow::{Context, Result, ensure};
use diptych_engine::Preset;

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
