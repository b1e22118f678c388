//! Trails under a new preset and through the bypass, and when the pedal has no time for them.

use anyhow::{Result, ensure};
use diptych::load;
use diptych_engine::link::Request;
use diptych_engine::{Module, Settings};
use diptych_model::Seed;

use crate::rig::{self, Rig};

const SPACE: [&str; 7] = [
    "delay.on=on",
    "delay.trails=on",
    "delay.time=90",
    "reverb.on=on",
    "reverb.trails=on",
    "reverb.type=hall",
    "reverb.decay=4",
];
/// Of the 10,000 cycles a frame, those that come before the codec needs the block.
const DEADLINE: f64 = 9_700.0;

fn program_change(seed: &mut Seed) -> Result<()> {
    seed.send_usb_midi(&[[0x0c, 0xc0, 0, 0]])
}

/// Every way out of a sound leaves its tail at the level that it has if nothing is touched.
pub fn ring_as_an_unbroken_tail(rig: &Rig) -> Result<String> {
    let old = rig::named("Old", rig::with(Settings::default(), &SPACE)?);
    let new = rig::with(old.settings().clone(), &["delay.time=400", "reverb.type=room"])?;
    let new = rig::named("New", new);
    let tail = |options: &str, leave: &dyn Fn(&mut Seed) -> Result<()>| {
        let mut seed = rig.start()?;
        rig::set_up(&mut seed, options)?;
        seed.tell(&Request::Save(1, new.clone()))?;
        seed.tell(&Request::Send(old.clone()))?;
        // The preset switch shows slot 1, and then needs only a long press.
        rig.press(&mut seed, 1, 20.0)?;
        seed.chip().audio.feed(&rig::signal(1, |_| 0.0));
        seed.tell(&Request::Restart)?;
        seed.chip().audio.feed(&rig::noise(4_801));
        seed.run(100.0)?;
        seed.chip().audio.feed(&rig::signal(1, |_| 0.0));
        let listen_at = seed.now() + 800.0;
        seed.run(50.0)?;
        leave(&mut seed)?;
        seed.run(listen_at - seed.now())?;
        let moved = rig::playing(&mut seed)? != old;
        anyhow::Ok((rig::level(&mut seed, 200.0)?, moved))
    };
    let (on, bypass) = ("--trails-in-bypass on", |seed: &mut Seed| rig.press(seed, 0, 20.0));
    let (unbroken, _) = tail(on, &|_| Ok(()))?;
    ensure!(unbroken > -70.0, "the tail is at only {unbroken:.0} dBFS");
    let mut worst = 0.0_f64;
    for (way, (level, moved)) in [
        ("a program change", tail(on, &program_change)?),
        ("the preset switch", tail(on, &|seed| rig.press(seed, 1, 620.0))?),
        ("Send", tail(on, &|seed| seed.tell(&Request::Send(new.clone())))?),
        ("Load", tail(on, &|seed| seed.tell(&Request::Load(1)))?),
        ("the bypass", tail(on, &bypass)?),
    ] {
        ensure!(moved, "{way} does nothing");
        worst = worst.max((level - unbroken).abs());
        ensure!(worst < 0.5, "after {way} the tail is at {level:.1} dBFS, and not {unbroken:.1}");
    }
    let (cut, _) = tail("--trails-in-bypass off", &bypass)?;
    ensure!(cut < -200.0, "the setup doesn't cut trails in the bypass");
    Ok(format!("within {worst:.2} dB"))
}

pub fn give_way_after_a_light_sound(rig: &Rig) -> Result<String> {
    give_way(rig, rig::with(Settings::default(), &SPACE)?, &[2, 3, 4, 6, 9, 17])
}

pub fn give_way_after_the_heaviest(rig: &Rig) -> Result<String> {
    give_way(rig, rig::with(rig::heaviest()?, &SPACE)?, &[2, 8, 17])
}

/// Changes to the heaviest sounds with so many modules, at the Seed's own speed. They are 60 dB down
/// and trails keep their old gain, so whatever is loud is the old tail.
fn give_way(rig: &Rig, old: Settings, sizes: &[usize]) -> Result<String> {
    let dearest =
        ["delay", "reverb", "drive", "chorus", "pitch", "phaser", "eq", "synth", "rotary"];
    let mut modules: Vec<_> = Module::all().collect();
    modules.sort_by_key(|module| dearest.iter().position(|&id| id == module.id()).unwrap_or(99));
    let (mut outcomes, mut worst) = (Vec::new(), 0.0_f64);
    for &size in sizes {
        let changes = ["output.gain=-60", "delay.time=200", "reverb.decay=2"];
        let mut new = rig::with(rig::with(rig::heaviest()?, &SPACE)?, &changes)?;
        modules[size..].iter().for_each(|module| new.set(module.on(), 0));
        let percent = 100.0 * load::estimate(&new).share;

        let mut seed = rig.start()?;
        seed.tell(&Request::Save(1, rig::named("New", new)))?;
        seed.tell(&Request::Send(rig::named("Old", old.clone())))?;
        seed.cut_power();
        let mut seed = seed.with_caches();
        rig::connect(&mut seed)?;
        seed.run(80.0)?;
        seed.chip().block_costs.clear();
        program_change(&mut seed)?;
        seed.run(250.0)?;
        let rings = rig::level(&mut seed, 20.0)? > -55.0;

        let overruns = rig::load(&mut seed)?.overruns;
        worst = seed.chip().block_costs.iter().copied().fold(worst, f64::max);
        let line =
            format!("{overruns} overruns and a block of {worst:.0} on the way to {percent:.0} %");
        ensure!(overruns == 0 && worst < DEADLINE, "{line}");
        outcomes.push((percent, rings));
    }
    let words = outcomes
        .iter()
        .map(|&(percent, rings)| format!("{percent:.0} % {}", if rings { "ring" } else { "fade" }));
    let report = format!("{}; worst block {worst:.0}", words.collect::<Vec<_>>().join(", "));
    ensure!(outcomes[0].1 && !outcomes[outcomes.len() - 1].1, "{report}");
    Ok(report)
}
