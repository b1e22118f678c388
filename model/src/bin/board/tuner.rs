//! The tuner: a string at the input jack, and the lights' pins.

use std::f64::consts::TAU;

use anyhow::{Result, ensure};
use diptych_model::Seed;

use crate::rig::{self, BLUE, DARK, GREEN, RED, Rig, YELLOW};

/// One foot lands a little before the other.
pub fn press_both(rig: &Rig, seed: &mut Seed) -> Result<()> {
    seed.chip().pins.grounded.insert(rig.board.footswitches[0]);
    seed.run(40.0)?;
    rig.press(seed, 1, 30.0)?;
    seed.chip().pins.grounded.remove(&rig.board.footswitches[0]);
    seed.run(20.0)
}

/// Its fundamental is 20 dB under its second partial.
fn pluck(seed: &Seed, hz: f64) {
    let partials = [(1.0, 0.01), (2.0, 0.1), (3.0, 0.06), (4.0, 0.04)];
    let wave = |t: f64| partials.map(|(n, level)| level * (TAU * n * hz * t + n).sin());
    seed.chip().audio.feed(&rig::signal(96_000, |t| (-t).exp() * wave(t).iter().sum::<f64>()));
}

/// For each light, the share of the time in which it has its colour, and how often it comes on.
fn watch(rig: &Rig, seed: &mut Seed, colour: [bool; 3], looks: u32) -> Result<[(f64, usize); 2]> {
    let mut seen = [Vec::new(), Vec::new()];
    for _ in 0..looks {
        seed.run(10.0)?;
        for (light, seen) in seen.iter_mut().enumerate() {
            seen.push(rig.shows(seed, light, colour));
            ensure!(seen.ends_with(&[true]) || rig.shows(seed, light, DARK), "a wrong colour");
        }
    }
    Ok(seen.map(|seen| {
        let share = seen.iter().filter(|&&lit| lit).count() as f64 / f64::from(looks);
        (share, seen.split(|&lit| !lit).filter(|blink| !blink.is_empty()).count())
    }))
}

pub fn shows_flat_sharp_and_in_tune(rig: &Rig) -> Result<String> {
    let seed = &mut rig.start()?;
    let sound = rig::playing(seed)?;
    press_both(rig, seed)?;
    ensure!(rig::playing(seed)? == sound, "opening the tuner changes the sound");
    ensure!(rig::level(seed, 10.0)? < -200.0, "it doesn't mute");
    let idle = watch(rig, seed, BLUE, 100)?;
    ensure!(idle.iter().all(|&(share, _)| 0.0 < share && share < 0.1), "noise shows {idle:?}");

    let mut blinks = Vec::new();
    for (note, cents) in [(82.407, -30.0), (110.0, -3.0), (196.0, 3.0), (329.628, 30.0)] {
        pluck(seed, note * (cents / 1200.0_f64).exp2());
        seed.run(200.0)?;
        let lights = watch(rig, seed, if cents.abs() < 10.0 { YELLOW } else { RED }, 60)?;
        let [own, other] = if cents < 0.0 { lights } else { [lights[1], lights[0]] };
        ensure!((0.3..0.7).contains(&own.0) && other.0 == 0.0, "{cents} cents show {lights:?}");
        blinks.push(own.1);
    }
    ensure!(blinks[0].min(blinks[3]) > blinks[1].max(blinks[2]), "it blinks {blinks:?} times");

    let is_in_tune = |seed: &mut Seed, hz: f64| {
        pluck(seed, hz);
        seed.run(200.0)?;
        anyhow::Ok(watch(rig, seed, GREEN, 10).is_ok_and(|lights| lights == [(1.0, 1); 2]))
    };
    for hz in [30.868, 82.45, 146.75, 1318.51] {
        ensure!(is_in_tune(seed, hz)?, "{hz} Hz isn't in tune");
    }
    rig.press(seed, 0, 20.0)?;
    ensure!(rig::playing(seed)? == sound, "closing the tuner changes the sound");
    ensure!(rig::level(seed, 10.0)? > -50.0, "it stays muted");

    rig::set_up(seed, "--switches bypass,tuner --tuner-reference 432 --tuner-mute off")?;
    seed.run(120.0)?;
    rig.press(seed, 1, 20.0)?;
    ensure!(is_in_tune(seed, 108.0)? && !is_in_tune(seed, 110.0)?, "A isn't at 432 Hz");
    ensure!(rig::level(seed, 10.0)? > -50.0, "it mutes");
    rig::finish(seed)
}
