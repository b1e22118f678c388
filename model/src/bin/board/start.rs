//! How the firmware sets the chip and the codec up.

use anyhow::{Context, Result, ensure};
use diptych_model::{Access, Pin, Revision};

use crate::rig::{self, Rig};

pub fn boots(rig: &Rig) -> Result<String> {
    let mut seed = rig.seed();
    let names = seed.plug_in()?;
    ensure!(names.iter().any(|name| name == "Diptych pedal"), "its USB names are {names:?}");
    ensure!(rig::playing(&mut seed)?.name() == "Default", "it plays another sound");
    ensure!(seed.chip().pins.level(Pin('C', 7)) == Some(true), "the Seed's LED is dark");
    seed.run(5.0)?;
    ensure!(!rig.is_dry(&mut seed)?, "it plays no effect");
    let first = seed.chip().audio.played.iter().position(|&frame| frame != [0; 2]);
    Ok(format!("sounds after {} ms; {}", first.unwrap_or(0) / 48, rig::finish(&seed)?))
}

/// The limits are the STM32H750's data sheet's.
pub fn clocks_are_in_range(rig: &Rig) -> Result<String> {
    let seed = rig.start()?;
    let chip = seed.chip();
    for pll in [1, 2, 3].map(|number| chip.clocks.pll(number)) {
        let (inputs, oscillators) =
            if pll.input < 2e6 { (1e6..=2e6, 150e6..=420e6) } else { (2e6..=16e6, 192e6..=960e6) };
        let fits = inputs.contains(&pll.input) && oscillators.contains(&pll.oscillator);
        ensure!(fits, "out of range: {pll:?}");
    }
    ensure!(chip.clocks.pll(1).p == diptych_model::CORE_HZ as f64, "the core isn't at 480 MHz");
    let divider = chip.audio.settings()[0][0] >> 20 & 0x3f;
    let rate = chip.clocks.sai_hz().context("the SAI isn't on PLL3")? / f64::from(256 * divider);
    ensure!(rate == 48_000.0, "the codec runs at {rate} Hz");
    Ok(format!("{rate} Hz"))
}

pub fn memory_is_fenced(rig: &Rig) -> Result<String> {
    let seed = rig.start()?;
    let chip = seed.chip();
    let expect = |address: u32, wanted: Access| {
        let access = chip.system.access(address);
        ensure!(access == wanted, "{address:#010x} is {access:?}, and should be {wanted:?}");
        Ok(())
    };
    ensure!(chip.system.has_caches(), "the caches are off");
    for address in (0x6000_0000..0xe000_0000).step_by(1 << 20) {
        let is_sdram = (0xc000_0000..0xc400_0000).contains(&address);
        expect(address, if is_sdram { Access::CachedForReads } else { Access::Forbidden })?;
    }
    let buffers = chip.dma.buffer_ends();
    ensure!(buffers.len() == 4, "two DMA streams should be running");
    buffers.into_iter().try_for_each(|address| expect(address, Access::Uncached))?;
    // The stack starts at the bottom of the DTCM, or `finish` would find it full.
    expect(0x2000_0000 - 4, Access::Forbidden)?;
    drop(chip);
    rig::finish(&seed)
}

/// The values are what libDaisy's `daisy_seed.cpp`, `sai.cpp` and `codec_wm8731.cpp` lead to. It
/// has no Seed3, whose 32 bits are daisy-embassy's.
pub fn codec_is_set_as_libdaisy_sets_it(rig: &Rig) -> Result<String> {
    let seed = rig.start()?;
    let chip = seed.chip();
    let rev5 = rig.revision == Revision::Rev5;
    if rev5 {
        let settings = chip.codec.settings;
        let wanted = [0x17, 0x17, 0, 0, 0x12, 0, 0x62, 0x09, 0, 1];
        ensure!(settings == wanted, "the WM8731 has {settings:02x?}, and wants {wanted:02x?}");
    }
    let size = if rig.revision == Revision::Seed3 { 7 } else { 6 };
    for (block, [control, _, frame, slots]) in (0..).zip(chip.audio.settings()) {
        // Block A is the master, and B follows it.
        let mode = block << 1 | u32::from(rev5) ^ block;
        let fields = [
            ("MODE", control & 3, mode),
            ("DS", control >> 5 & 7, size),
            ("LSBFIRST", control >> 8 & 1, 0),
            ("CKSTR", control >> 9 & 1, 1),
            ("SYNCEN", control >> 10 & 3, block),
            ("FRCR", frame, 0x3_1f3f),
            ("SLOTR", slots & 0x3_ffff, 0x3_0180),
        ];
        for (name, value, wanted) in fields {
            ensure!(value == wanted, "block {block}'s {name} is {value:#x}, and not {wanted:#x}");
        }
    }
    for pin in (2..=6).map(|number| Pin('E', number)) {
        ensure!(chip.pins.function(pin) == Some(6), "{pin:?} isn't the SAI's");
    }
    Ok(String::new())
}
