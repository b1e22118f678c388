//! Where the user's files live, reading one within a limit, and writing one so that a failure loses nothing.

use std::fs::{self, File};
use std::io::{Read, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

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

/// A file that is written beside its target and takes its place only when complete.
/// Dropping it leaves the target as it was.
pub struct Replacement {
    draft: NamedTempFile,
    target: PathBuf,
}

impl Replacement {
    pub fn new(path: &Path) -> Result<Self> {
        Self::create(path).context(format_args!("can't write {}", path.display()))
    }

    fn create(path: &Path) -> std::io::Result<Self> {
        // Write through a symbolic link rather than over it.
        let target = fs::canonicalize(path).or_else(|_| std::path::absolute(path))?;
        let existing = fs::metadata(&target).ok();
        if existing.as_ref().is_some_and(|old| !old.is_file()) {
            return Err(std::io::Error::other("it isn't a regular file"));
        }
        if existing.as_ref().is_some_and(|old| old.permissions().readonly()) {
            return Err(std::io::Error::other("it is read-only"));
        }
        // `create_new` gives the user's usual permissions, where a temporary file's are private.
        let draft = tempfile::Builder::new()
            .prefix(".diptych-")
            .suffix(".part")
            .make_in(target.parent().unwrap_or(&target), |path| File::create_new(path))?;
        if let Some(old) = existing {
            draft.as_file().set_permissions(old.permissions())?;
        }
        Ok(Self { draft, target })
    }

    pub fn file(&self) -> &File {
        self.draft.as_file()
    }

    /// Where the unfinished file is.
    pub fn draft_path(&self) -> &Path {
        self.draft.path()
    }

    pub fn commit(self) -> Result<()> {
        let subject = format!("can't write {}", self.target.display());
        self.file().sync_all().context(&subject)?;
        self.draft.persist(&self.target).map(drop).context(&subject)
    }
}

/// Replaces the file at `path` with `bytes`, or leaves it as it was.
pub fn replace(path: &Path, bytes: &[u8]) -> Result<()> {
    let replacement = Replacement::new(path)?;
    let mut file = replacement.file();
    file.write_all(bytes).context(format_args!("can't write {}", path.display()))?;
    replacement.commit()
}
