//! Finds the built CLAP bundle.

use std::path::{Path, PathBuf};

use diptych::clap_host::Plugin;

/// The one that `cargo xtask bundle` made.
pub fn bundle() -> PathBuf {
    // Tests run from target/PROFILE/deps, wherever the target folder is.
    let test = std::env::current_exe().unwrap();
    let target: &Path = test.ancestors().nth(3).unwrap();
    target.join("bundled/Diptych.clap")
}

/// An inactive instance.
pub fn load() -> Plugin {
    Plugin::load(&bundle()).expect("run `cargo xtask bundle` first")
}
