//! `cargo xtask bundle`, and the other builds for this computer.

use std::path::PathBuf;

use anyhow::Result;

use crate::setup;
use crate::shell::{self, Run, cargo, heading};

/// The bundles' names in [`folder`].
pub const BUNDLES: [&str; 2] = ["Diptych.clap", "Diptych.vst3"];

/// Cargo merges the features of all that it builds at once. Every task selects both packages, so
/// that they all share one build of the dependencies.
pub const PACKAGES: [&str; 4] = ["--package", "diptych", "--package", "diptych-plugin"];

/// The unpublished crate with the benchmark, the cross-check and the strict hosts.
pub const TOOLS: [&str; 2] = ["--package", "diptych-tools"];

#[derive(Clone, Copy, PartialEq)]
pub enum Build {
    Release,
    Debug,
    /// A release build with the tests and the tools, whose own dependencies may add features.
    WithTests,
}

pub fn folder() -> PathBuf {
    shell::target().join("bundled")
}

/// Builds the bundles and the `diptych` command.
pub fn build(build: Build) -> Result<()> {
    setup::ensure(&[&setup::WINDOW_LIBRARIES])?;
    heading("The plugin and the command");
    let profile = if build == Build::Debug { vec![] } else { vec!["--release".to_owned()] };
    let targets: &[&str] = match build {
        Build::WithTests => &["--tests", TOOLS[0], TOOLS[1]],
        Build::Release | Build::Debug => &[],
    };
    cargo(&["build", "--lib", "--bins"]).args(PACKAGES).args(targets).args(&profile).run()?;
    nice_plug_xtask::bundle(&shell::target(), "diptych-plugin", &profile, false)
}

/// Builds the standalone app. It is built apart so that the bundles never link ALSA or JACK.
pub fn build_standalone() -> Result<PathBuf> {
    const NAME: &str = "diptych-standalone";
    setup::ensure(&[&setup::WINDOW_LIBRARIES, &setup::AUDIO_LIBRARIES])?;
    heading("The standalone app");
    cargo(&["build", "--release", "--features", "diptych-plugin/standalone", "--bin", NAME])
        .args(PACKAGES)
        .run()?;
    Ok(shell::program(NAME))
}
