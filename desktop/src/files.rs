//! Where the user's files live, reading one within a limit, and writing one so that a failure loses nothing.

mod replacement;
mod stamp;

use std::fs::File;
use std::io::{Read, Write};
use std::path::{MAIN_SEPARATOR, Path, PathBuf};

pub use replacement::{Replacement, exit_without_drafts};

use crate::{Context, Result};

/// The folder for the user's presets and the emulator's files. `DIPTYCH_HOME` overrides it.
pub fn home() -> PathBuf {
    std::env::var_os("DIPTYCH_HOME")
        .filter(|home| !home.is_empty())
        .map(PathBuf::from)
        .or_else(|| Some(directories::BaseDirs::new()?.data_dir().join("diptych")))
        .unwrap_or_else(|| PathBuf::from(".diptych"))
}

/// The start of a file, so that a huge one can be refused without being read.
pub(crate) fn read_up_to(path: &Path, length: usize) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    File::open(path)
        .and_then(|file| file.take(length as u64).read_to_end(&mut bytes))
        .context(format_args!("can't read {}", path.display()))?;
    Ok(bytes)
}

/// A path as one word of a shell's command.
pub fn quoted(path: &Path) -> String {
    let text = path.to_string_lossy();
    let is_plain = |c: char| c.is_alphanumeric() || "._-+/:".contains(c) || c == MAIN_SEPARATOR;
    if text.chars().all(is_plain) {
        text.into_owned()
    } else if cfg!(windows) {
        format!("\"{text}\"")
    } else {
        format!("'{}'", text.replace('\'', r"'\''"))
    }
}

/// Replaces the file at `path` with `bytes`, or leaves it as it was.
pub fn replace(path: &Path, bytes: &[u8]) -> Result<()> {
    let replacement = Replacement::new(path)?;
    let mut file = replacement.file();
    file.write_all(bytes).context(format_args!("can't write {}", path.display()))?;
    replacement.commit()
}
