//! MIDI, over USB and at the jack.

use anyhow::{Context, Result, ensure};
use diptych_engine::link::{Request, Sound};
use diptych_engine::{Kind, Module, Param, Settings};
use diptych_model::Seed;

use crate::rig::{self, Rig};
use crate::storage::large_sound;

/// Sends a cable's bytes one way or another, and waits for them to act.
type Way<'a> = &'a dyn Fn(&mut Seed, &[u8]) -> Result<()>;

pub fn plays_from_the_jack(rig: &Rig) -> Result<String> {
    let jack = rig.board.midi_jack.context("this board has no MIDI jack")?;
    plays(rig, &|seed, bytes| {
        seed.chip().uart.send(jack, bytes.iter().copied());
        seed.run_until(1_000.0, |seed| seed.chip().uart.is_quiet())?;
        seed.run(10.0)?;
        let lost = seed.chip().uart.lost;
        ensure!(lost == 0, "{lost} bytes are lost");
        Ok(())
    })
}

/// As single bytes, which a computer may send unparsed, and then as whole events.
pub fn plays_over_usb(rig: &Rig) -> Result<String> {
    plays(rig, &|seed, bytes| {
        seed.send_usb_midi(&bytes.iter().map(|&byte| [0x0f, byte, 0, 0]).collect::<Vec<_>>())?;
        seed.run(10.0)
    })?;
    let mut seed = rig.start()?;
    seed.send_usb_midi(&[
        [0x0c, 0xc0, 2, 0],
        [0x0b, 0xb0, 16, 127],
        [0x04, 0xf0, 17, 127],
        [0x0f, 0xf8, 0, 0],
        [0x04, 18, 127, 17],
        [0x06, 127, 0xf7, 0],
        [0x0b, 0xb5, 19, 127],
        [0; 4],
    ])?;
    seed.run(10.0)?;
    ensure!(rig::playing(&mut seed)?.name() == "Rotary Slow", "an event's program isn't played");
    macros(&mut seed, ["100 %", "0 %", "0 %", "100 %"])?;
    rig::finish(&seed)
}

fn macros(seed: &mut Seed, values: [&str; 4]) -> Result<()> {
    (1..).zip(values).try_for_each(|(n, value)| rig::expect(seed, &format!("macro{n}"), value))
}

fn plays(rig: &Rig, send: Way) -> Result<String> {
    let seed = &mut rig.start()?;
    // Running status, with a clock and active sensing in the middle of its messages.
    send(seed, &[0xb3, 0xf8, 16, 0xf8, 127, 17, 0xfe, 127, 0xf8, 11, 127])?;
    macros(seed, ["100 %", "100 %", "0 %", "0 %"])?;
    // SysEx that looks like controllers, has a clock in it, and ends the running status.
    send(seed, &[0xf0, 18, 127, 0xf8, 19, 127, 0xf7, 18, 127])?;
    // SysEx that another message cuts short, and a message that SysEx cuts short.
    send(seed, &[0xf0, 19, 0xb0, 16, 0, 19, 0xf0, 127, 0xf7])?;
    macros(seed, ["0 %", "100 %", "0 %", "0 %"])?;

    // An empty slot, and one past the last, change nothing.
    rig.press(seed, 0, 20.0)?;
    for (bytes, name) in [
        (&[0xc0, 0][..], "Tri-Chorus"),
        (&[0xf8, 6], "Edge of Breakup"),
        (&[7, 64, 127], "Edge of Breakup"),
    ] {
        send(seed, bytes)?;
        let playing = rig::playing(seed)?;
        ensure!(playing.name() == name, "{bytes:02x?} plays {}", playing.name());
    }
    rig::expect(seed, "bypass", "On")?;
    rig::expect(seed, "expression", "100 %")?;

    let synth = ["chorus.on=off", "synth.on=on", "synth.method=sine", "synth.release=10"];
    seed.tell(&Request::Send(rig::named("Synth", rig::with(Settings::default(), &synth)?)))?;
    seed.chip().audio.feed(&rig::signal(1, |_| 0.0));
    rig::set_up(seed, "--midi-channel 16")?;
    for (bytes, sounds) in [
        (&[0x90, 69, 100][..], false),
        (&[0x9f, 69, 0xf8, 100], true),
        (&[0xbf, 64, 127, 0x9f, 69, 0], true),
        (&[0xbf, 64, 0], false),
        (&[0x9f, 57, 100], true),
        (&[0xbf, 120, 0], false),
    ] {
        send(seed, bytes)?;
        seed.run(70.0)?;
        let level = rig::level(seed, 10.0)?;
        ensure!((level > -50.0) == sounds, "after {bytes:02x?} the synth is at {level:.0} dBFS");
    }
    rig::finish(seed)
}

/// Each controller has a parameter of its own and comes once, so any that is lost shows. Between
/// them come enough others to fill both ways in for as long as the flash is busy.
pub fn nothing_is_lost_to_an_erase(rig: &Rig) -> Result<String> {
    let (mut seed, jack) = (rig.start()?, rig.board.midi_jack.context("no MIDI jack")?);
    let is_free = |param: &Param| {
        let is_off = |module: Module| module.id() != "chorus" && *param != module.slot();
        param.kind() == Kind::Number
            && param.default_count() < param.max_count()
            && param.module().is_some_and(is_off)
    };
    let targets: Vec<_> = (20..120).zip(Param::all().filter(is_free)).collect();
    let mut sound = Sound::default();
    for &(number, param) in &targets {
        sound.settings_mut().controllers_mut().set(number, Some(param));
    }
    seed.tell(&Request::Send(sound.clone()))?;
    seed.tell(&Request::Save(20, large_sound(20)))?;

    let (by_jack, by_usb) = targets.split_at(targets.len() / 2);
    let filled = |share: &[(u8, Param)]| -> Vec<[u8; 2]> {
        share
            .iter()
            .flat_map(|&(number, _)| [[[number, 127]].as_slice(), &[[3, 0]; 9]].concat())
            .collect()
    };
    let erases = seed.chip().flash.erases;
    seed.chip().flash.erase_milliseconds = 300;
    seed.post(&Request::Save(21, large_sound(21)))?;
    seed.run_until(100.0, |seed| seed.chip().flash.erases > erases)?;
    let start = seed.now();
    seed.chip().uart.send(jack, [0xb0].into_iter().chain(filled(by_jack).into_flattened()));
    let events: Vec<_> = filled(by_usb).iter().map(|&[a, b]| [0x0b, 0xb0, a, b]).collect();
    seed.send_usb_midi(&events)?;
    let waited = seed.now() - start;
    ensure!(waited > 250.0, "the pedal was busy for only {waited:.0} ms");
    seed.run_until(500.0, |seed| seed.chip().uart.is_quiet())?;
    seed.run(20.0)?;

    let playing = rig::playing(&mut seed)?;
    let lost =
        targets.iter().filter(|(_, param)| playing.settings().get(*param) != param.max_count());
    ensure!(lost.clone().count() == 0, "these are lost: {:?}", lost.collect::<Vec<_>>());
    Ok(format!("{} messages in a wait of {waited:.0} ms", 10 * targets.len()))
}

/// The clock speeds up and an expression pedal rocks, all the time.
pub fn a_clock_sets_the_tempo_and_spares_the_flash(rig: &Rig) -> Result<String> {
    let (mut seed, jack) = (rig.start()?, rig.board.midi_jack.context("no MIDI jack")?);
    let (mut bpm, mut pulses) = (90.0, 0_u32);
    let mut play = |seed: &mut Seed, milliseconds: f64, faster: f64| {
        let end = seed.now() + milliseconds;
        while seed.now() < end {
            (bpm, pulses) = (bpm + faster, pulses + 1);
            seed.chip().uart.send(jack, [0xb0, 11, 0xf8, (pulses % 128) as u8]);
            seed.run(2_500.0 / bpm)?;
        }
        anyhow::Ok(bpm)
    };
    let tempo = |seed: &mut Seed| anyhow::Ok(rig::playing(seed)?.settings().value(Param::TEMPO));
    play(&mut seed, 1_500.0, 0.0)?;
    let heard = tempo(&mut seed)?;
    ensure!((heard - 90.0).abs() < 0.1, "a clock at 90 BPM sets {heard}");
    seed.chip().uart.send(jack, [0xc0, 4]);
    seed.run(10.0)?;
    let (kept, name) = (tempo(&mut seed)?, rig::playing(&mut seed)?.name().to_owned());
    ensure!(kept == heard && name == "Dotted Eighths", "{name} plays at {kept} BPM");

    let before = seed.chip().flash.changes;
    play(&mut seed, 3_200.0, 0.05)?;
    let stored = seed.chip().flash.changes;
    ensure!(stored > before, "the new preset isn't stored");
    let last = play(&mut seed, 500.0, 0.05)?;
    let followed = tempo(&mut seed)?;
    ensure!((followed - last).abs() < 3.0, "it plays at {followed} BPM, and the clock at {last}");
    seed.run(3_200.0)?;
    ensure!(seed.chip().flash.changes == stored, "the clock or the pedal writes to the flash");
    Ok(format!("90 BPM is heard as {heard}"))
}
