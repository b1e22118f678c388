//! The preset store, through the QSPI driver.

use anyhow::{Result, ensure};
use diptych_engine::link::{Request, Sound};
use diptych_engine::{Controllers, Param, Preset, Settings};
use diptych_model::Seed;

use crate::rig::{self, Rig};

/// It changes most parameters and every controller, so each one needs a sector of its own.
pub fn large_sound(number: u8) -> Sound {
    let (mut settings, mut dice) = (Settings::default(), fastrand::Rng::with_seed(number.into()));
    Param::all().for_each(|param| settings.set(param, param.from_normalized(dice.f64())));
    settings.set(Param::named("trails_in_bypass"), 0);
    (0..Controllers::COUNT).for_each(|cc| settings.controllers_mut().set(cc, Some(Param::TEMPO)));
    rig::named(&format!("Large {number}"), settings)
}

fn read(seed: &mut Seed, slot: u8) -> Result<Sound> {
    rig::fetch(seed, Some(slot))
}

/// The power goes in the middle of a save's first erase or write, then of its second, and so on.
pub fn a_save_survives_power_cuts(rig: &Rig) -> Result<String> {
    let (mut seed, [other, old, new]) = (rig.start()?, [1, 2, 3].map(large_sound));
    seed.tell(&Request::Save(10, other.clone()))?;
    seed.tell(&Request::Save(11, old.clone()))?;
    let (cells, before) = {
        let flash = &seed.chip().flash;
        (flash.cells.clone(), [flash.erases, flash.changes])
    };
    seed.tell(&Request::Save(11, new.clone()))?;
    ensure!(seed.chip().flash.erases > before[0], "the save erases nothing");
    let steps = seed.chip().flash.changes - before[1];
    rig::power_cycle(&mut seed)?;
    ensure!(read(&mut seed, 11)? == new, "a finished save is lost");

    for step in 1..=steps {
        seed.chip().flash.cells.clone_from(&cells);
        rig::power_cycle(&mut seed)?;
        let cut = seed.chip().flash.changes + step;
        seed.post(&Request::Save(11, new.clone()))?;
        seed.run_until(500.0, |seed| seed.chip().flash.changes >= cut)?;
        rig::power_cycle(&mut seed)?;
        let kept = read(&mut seed, 11)?;
        ensure!(kept == old || kept == new, "a cut at step {step} spoils the slot");
        ensure!(read(&mut seed, 10)? == other, "a cut at step {step} spoils another slot");
    }
    Ok(format!("{steps} cuts"))
}

pub fn the_bank_comes_only_once(rig: &Rig) -> Result<String> {
    let mut seed = rig.start()?;
    let slots = rig::info(&mut seed, |info| info.slots)?;
    ensure!(slots == 0x7f, "a blank pedal has the slots {slots:#b}");
    for slot in 1..=7 {
        let sound = read(&mut seed, slot)?;
        let factory = Preset::find(sound.name()).map(|preset| (preset.settings(), preset.knobs()));
        ensure!(factory == Some((sound.settings().clone(), sound.knobs())), "slot {slot} differs");
        seed.tell(&Request::Erase(slot))?;
    }
    rig::power_cycle(&mut seed)?;
    ensure!(rig::info(&mut seed, |info| info.slots)? == 0, "erased presets come back");
    rig::finish(&seed)
}
