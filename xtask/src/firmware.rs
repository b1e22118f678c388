//! `cargo xtask firmware`: every board's image, and the memory that it takes.

use std::fs;
use std::path::PathBuf;
use std::process::Command;

use anyhow::{Result, ensure};

use crate::elf::Image;
use crate::files;
use crate::shell::{self, Run, heading};
use crate::toolchain::{CORTEX_M7, Toolchain};

/// The pin maps, each a binary of `firmware/daisy`.
pub const BOARDS: [&str; 2] = ["terrarium", "pod"];

/// A revision of the Daisy Seed.
pub struct Seed {
    pub name: &'static str,
    pub codec: &'static str,
    feature: &'static str,
}

pub const SEEDS: [Seed; 4] = [
    Seed { name: "rev4", codec: "AK4556", feature: "seed" },
    Seed { name: "rev5", codec: "WM8731", feature: "seed_1_1" },
    Seed { name: "rev7", codec: "PCM3060", feature: "seed_1_2" },
    Seed { name: "seed3", codec: "TAC5242", feature: "seed3" },
];

const AXI_SRAM: u64 = 0x2400_0000;
/// The most that the Daisy bootloader copies into the AXI SRAM.
const BOOTLOADER_KB: u64 = 480;

/// Name, address and kB.
type Region = (&'static str, u64, u64);

const EMULATOR_REGIONS: &[Region] =
    &[("flash", 0, 4096), ("RAM", 0x2000_0000, 4096), ("PSRAM", 0x6000_0000, 16384)];
const DAISY_REGIONS: &[Region] = &[
    ("DTCM and stack", 0x2000_0000, 128),
    ("AXI SRAM", AXI_SRAM, 512),
    ("D2 SRAM", 0x3000_0000, 288),
    ("D3 SRAM", 0x3800_0000, 64),
    ("SDRAM", 0xc000_0000, 65536),
];

pub fn folder() -> PathBuf {
    shell::target().join("firmware")
}

/// The emulator's image, once it has been built.
pub fn emulator() -> PathBuf {
    folder().join("emulator.elf")
}

/// `cargo SUBCOMMAND --release` in the firmware's workspace.
pub fn cargo(subcommand: &str) -> Result<Command> {
    let mut cargo = Toolchain::ensure(CORTEX_M7)?.cargo(subcommand);
    cargo.arg("--release").current_dir("firmware").env("CARGO_TARGET_DIR", build_folder());
    Ok(cargo)
}

pub fn build_folder() -> PathBuf {
    shell::root().join("firmware/target")
}

/// Each board with each Seed.
pub fn daisies() -> impl Iterator<Item = (&'static str, &'static Seed)> {
    SEEDS.iter().flat_map(|seed| BOARDS.map(|board| (board, seed)))
}

/// Builds the images whose names contain any of `names`, or with none, all.
pub fn build_matching(names: &[&str]) -> Result<()> {
    let wanted = |image: &str| names.is_empty() || names.iter().any(|name| image.contains(name));
    let all: Vec<_> = ["emulator".to_owned()]
        .into_iter()
        .chain(daisies().map(|(board, seed)| daisy_name(board, seed)))
        .collect();
    for name in names {
        ensure!(
            all.iter().any(|image| image.contains(name)),
            "no image is called `{name}`; they are {}",
            all.join(", ")
        );
    }
    if wanted("emulator") {
        build_emulator()?;
    }
    for (board, seed) in daisies().filter(|(board, seed)| wanted(&daisy_name(board, seed))) {
        build_daisy(board, seed)?;
    }
    Ok(())
}

pub fn build_emulator() -> Result<()> {
    heading("Firmware: emulator");
    let elf = compile("emulator", &["--package", "diptych-emulator"])?;
    report("emulator.elf", &Image::read(&elf)?, EMULATOR_REGIONS)?;
    files::copy(&elf, &emulator())
}

/// Builds an image for the Daisy bootloader, and returns the path of its raw bytes.
pub fn build_daisy(board: &str, seed: &Seed) -> Result<PathBuf> {
    let name = daisy_name(board, seed);
    heading(&format!("Firmware: {name} ({})", seed.codec));
    let elf = compile(board, &["--package", "diptych-daisy", "--features", seed.feature])?;
    let image = Image::read(&elf)?;
    ensure!(image.address == AXI_SRAM, "{name} was linked with another crate's memory.x");
    report(&format!("{name}.bin"), &image, DAISY_REGIONS)?;
    row(&name, "QSPI flash", image.bytes.len() as u64, BOOTLOADER_KB)?;

    let raw = folder().join(format!("{name}.bin"));
    files::copy(&elf, &raw.with_extension("elf"))?;
    fs::write(&raw, &image.bytes)?;
    Ok(raw)
}

/// Lints the emulator, and the Daisy with one codec: its own code is the same for all.
pub fn clippy() -> Result<()> {
    let features = format!("diptych-daisy/{}", SEEDS[0].feature);
    cargo("clippy")?.args(["--features", &features, "--", "--deny", "warnings"]).run()
}

fn daisy_name(board: &str, seed: &Seed) -> String {
    format!("daisy-{board}-{}", seed.name)
}

fn compile(binary: &str, arguments: &[&str]) -> Result<PathBuf> {
    cargo("build")?.args(arguments).args(["--bin", binary]).run()?;
    Ok(build_folder().join(CORTEX_M7).join("release").join(binary))
}

fn report(name: &str, image: &Image, regions: &[Region]) -> Result<()> {
    println!("{name}");
    regions.iter().try_for_each(|&(region, start, size)| row(name, region, image.used(start), size))
}

fn row(name: &str, region: &str, bytes: u64, size_kb: u64) -> Result<()> {
    let used = bytes.div_ceil(1024);
    println!("  {region:15}{used:6} of {size_kb:5} kB");
    ensure!(used <= size_kb, "{name} doesn't fit in the {region}");
    Ok(())
}
