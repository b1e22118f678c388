//! Finds the built CLAP bundle.

use std::path::Path;

use diptych::clap_host::Plugin;

/// An inactive instance from the bundle that `cargo xtask bundle` made.
pub fn load() -> Plugin {
    // Tests run from target/PROFILE/deps, wherever the target folder is.
    let test = std::env::current_exe().unwrap();
    let target: &Path = test.ancestors().nth(3).unwrap();
    Plugin::load(&target.join("bundled/Diptych.clap")).expect("run `cargo xtask bundle` first")
}
