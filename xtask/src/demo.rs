//! `cargo xtask demo`: the CLAP bundle against the emulated pedal, with chorus depth on the move.

use anyhow::{Context, Result};

use crate::bundle::{self, BUNDLES, Build};
use crate::shell::{self, Run, command, heading};
use crate::toolchain::{CORTEX_M7, Toolchain};
use crate::{firmware, setup};

pub fn run() -> Result<()> {
    // Anything that asks for a password does so now, not after the long build.
    setup::ensure(&[&setup::WINDOW_LIBRARIES])?;
    let pedal = setup::ensure(&[&setup::QEMU]).and_then(|()| Toolchain::ensure(CORTEX_M7));

    bundle::build(Build::Release)?;
    let audio = shell::target().join("demo");
    let verdict = pedal.context("the bundles are ready, but the A/B can't run").and_then(|_| {
        firmware::build_emulator()?;
        let mut ab =
            command(shell::program("diptych"), &["ab", "--plugin", "target/bundled/Diptych.clap"]);
        ab.args(["--automate", "chorus.depth=0:0,2:60,4:10", "--save", "target/demo"]);
        heading(&ab.line());
        ab.env("DIPTYCH_FIRMWARE", firmware::emulator()).run()
    });

    println!();
    if verdict.is_ok() {
        println!("Audio    {}: dry.wav, a.wav (plugin), b.wav (pedal)", audio.display());
    }
    println!("Bundles  {}: {}", bundle::folder().display(), BUNDLES.join(", "));
    println!("Command  {}", shell::program("diptych").display());
    println!("Next     `cargo xtask install` puts them where your DAW and shell look");
    verdict
}
