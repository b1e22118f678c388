//! The factory presets through two builds of the `diptych` command, compared bit for bit.

use std::collections::HashMap;
use std::fs;
use std::path::Path;
use std::process::Command;

use anyhow::{Result, bail, ensure};

use crate::json::{list, text};
use crate::shell::Run;

/// Starts a build of the command.
pub type Diptych<'a> = &'a dyn Fn() -> Command;

/// Those of the reference's factory presets for which `other` renders `take` with other bits.
pub fn differing(reference: Diptych, other: Diptych, take: &Path) -> Result<Vec<String>> {
    // An empty home, so that the user's own presets aren't listed.
    let home = tempfile::tempdir()?;
    let render = |diptych: Diptych, preset: &str| -> Result<Vec<u8>> {
        let output = home.path().join("render.wav");
        diptych()
            .args(["render", "--preset", preset, "--format", "s32", "--tail", "3"])
            .args([take, &output])
            .env("DIPTYCH_HOME", home.path())
            .run()?;
        let bytes = fs::read(&output)?;
        Ok(fs::remove_file(output).map(|()| bytes)?)
    };

    let presets =
        reference().args(["presets", "--json"]).env("DIPTYCH_HOME", home.path()).json()?;
    let (mut differing, mut heard) = (Vec::new(), HashMap::new());
    for name in list(&presets).map(|preset| text(&preset["name"])) {
        let expected = render(reference, name)?;
        if render(other, name)? != expected {
            differing.push(name.to_owned());
        }
        if let Some(twin) = heard.insert(expected, name) {
            bail!("{twin} and {name} sound the same, so comparing them proves nothing");
        }
    }
    ensure!(!heard.is_empty(), "the command lists no presets");
    let (same, take) = (heard.len() - differing.len(), take.file_name().unwrap_or_default());
    println!("{same} of {} factory presets have the same bits on {}", heard.len(), take.display());
    Ok(differing)
}
