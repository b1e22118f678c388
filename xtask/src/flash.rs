//! `cargo xtask flash`: an image onto a Daisy Seed, through dfu-util.

use std::path::Path;
use std::time::{Duration, Instant};

use anyhow::{Result, bail, ensure};

use crate::firmware::{self, BOARDS, SEEDS};
use crate::setup;
use crate::shell::{Run, command, heading};

const USAGE: &str = "\
cargo xtask flash BOARD [SEED] [--bootloader FILE] [--dry-run]

  BOARD              terrarium, hothouse, funbox or pod
  SEED               seed3 for a Seed3. rev4, rev5 (Seed 1.1) and rev7 (Seed 1.2) share the default image
  --bootloader FILE  First put this Daisy bootloader in the internal flash, which a Seed needs once
  --dry-run          Build, and only print the dfu-util commands";

/// The chip's own DFU mode and the Daisy bootloader both have this USB id.
const USB_ID: &str = "0483:df11";
/// Where the Daisy bootloader lives. Our images are too large to go there.
const INTERNAL_FLASH: u64 = 0x0800_0000;
/// Where the Daisy bootloader looks for an image, in the QSPI flash.
const BOOTLOADER_SLOT: u64 = 0x9004_0000;
const WAIT: Duration = Duration::from_secs(60);

/// Who is answering on USB.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Loader {
    /// The STM32's own, which writes the internal flash.
    Chip,
    /// The Daisy bootloader, which writes the QSPI flash.
    Daisy,
}

impl Loader {
    /// Reads `dfu-util --list`, in which a loader names the addresses that it writes.
    fn listed(list: &str) -> Option<Self> {
        let device = list.lines().find(|line| line.contains(USB_ID) && line.contains("alt=0"))?;
        Some(if device.contains("0x9000") { Self::Daisy } else { Self::Chip })
    }

    fn how_to_start(self) -> &'static str {
        match self {
            Self::Chip => "Plug in the Seed, hold BOOT, press RESET, then let go of BOOT.",
            Self::Daisy => "Plug in the Seed, press RESET, then press BOOT while its LED pulses.",
        }
    }
}

pub fn run(arguments: &[&str]) -> Result<()> {
    let dry_run = arguments.contains(&"--dry-run");
    let arguments: Vec<_> =
        arguments.iter().copied().filter(|&argument| argument != "--dry-run").collect();
    let (board, seed, bootloader) = match arguments[..] {
        [board] => (board, SEEDS[0].names[0], None),
        [board, "--bootloader", file] => (board, SEEDS[0].names[0], Some(Path::new(file))),
        [board, seed] => (board, seed, None),
        [board, seed, "--bootloader", file] => (board, seed, Some(Path::new(file))),
        _ => bail!("name the board\n\n{USAGE}"),
    };
    ensure!(BOARDS.contains(&board), "unknown board `{board}`\n\n{USAGE}");
    let Some(seeds) = SEEDS.iter().find(|known| known.names.contains(&seed)) else {
        bail!("unknown Seed `{seed}`\n\n{USAGE}");
    };
    if let Some(file) = &bootloader {
        ensure!(file.is_file(), "there is no file {}", file.display());
    }
    if !dry_run {
        setup::ensure(&[&setup::DFU_UTIL])?;
    }

    let images = firmware::build_daisy(board, seeds)?;
    if let Some(bootloader) = bootloader {
        write(bootloader, INTERNAL_FLASH, dry_run)?;
    }
    write(&images[0], BOOTLOADER_SLOT, dry_run)
}

fn write(file: &Path, address: u64, dry_run: bool) -> Result<()> {
    let place = format!("{address:#010x}:leave");
    let mut dfu =
        command("dfu-util", &["-a", "0", "-d", &format!(",{USB_ID}"), "-s", &place, "-D"]);
    dfu.arg(file);
    heading(&dfu.line());
    if dry_run {
        return Ok(());
    }
    wait_for(if address == INTERNAL_FLASH { Loader::Chip } else { Loader::Daisy })?;
    let output = dfu.output()?;
    let log = String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned();
    // A Seed restarts before it reports its status, which dfu-util counts as a failure.
    ensure!(
        output.status.success() || log.contains("File downloaded successfully"),
        "dfu-util failed:\n{log}"
    );
    println!("Flashed {}", file.display());
    Ok(())
}

fn wait_for(wanted: Loader) -> Result<()> {
    eprintln!("{}", wanted.how_to_start());
    let (start, mut found) = (Instant::now(), None);
    while start.elapsed() < WAIT {
        let now = Loader::listed(&command("dfu-util", &["--list"]).read()?);
        if now == Some(wanted) {
            return Ok(());
        }
        if now == Some(Loader::Chip) && found != now {
            eprintln!(
                "That is the chip's own DFU mode. This image is too large for the internal flash."
            );
        }
        found = now;
        std::thread::sleep(Duration::from_millis(200));
    }
    match found {
        Some(Loader::Chip) => bail!(
            "this image needs the Daisy bootloader. If the Seed hasn't got it, add --bootloader with \
             libDaisy's core/dsy_bootloader_v6_4-intdfu-2000ms.bin"
        ),
        _ => bail!(
            "no Seed appeared in that mode within {} s; on Linux, see docs/pedal.md for USB permissions",
            WAIT.as_secs()
        ),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_loaders_are_told_apart() {
        let line = |id: &str, name: &str| {
            format!("dfu-util 0.11\nFound DFU: [{id}] cfg=1, intf=0, alt=0, name=\"{name}\"")
        };
        assert_eq!(
            Loader::listed(&line(USB_ID, "@Internal Flash /0x08000000/16*128Kg")),
            Some(Loader::Chip)
        );
        assert_eq!(
            Loader::listed(&line(USB_ID, "@Flash /0x90000000/64*4Kg/0x90040000/60*64Kg")),
            Some(Loader::Daisy)
        );
        assert_eq!(Loader::listed(&line("05ac:1227", "another device")), None);
    }
}
