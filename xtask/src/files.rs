//! Copying and removing files and folders.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};

/// Copies a file or a folder. The copy is made beside `to` and then renamed, so a program that has
/// the old one open isn't harmed, and a failure leaves the old one.
pub fn copy(from: &Path, to: &Path) -> Result<()> {
    let draft = to.with_added_extension("part");
    let replace = || {
        remove(&draft)?;
        fs::create_dir_all(to.parent().unwrap_or(to))?;
        copy_tree(from, &draft)?;
        if to.is_dir() || draft.is_dir() {
            remove(to)?;
        }
        fs::rename(&draft, to)
    };
    replace().with_context(|| format!("can't copy {} to {}", from.display(), to.display()))
}

/// Copies a file or a folder into `folder`, and gives the copy's path.
pub fn copy_into(from: &Path, folder: &Path) -> Result<PathBuf> {
    let to = folder.join(from.file_name().unwrap_or_default());
    copy(from, &to).map(|()| to)
}

/// Makes `folder` an empty folder.
pub fn clear(folder: &Path) -> Result<()> {
    remove(folder)
        .and_then(|()| fs::create_dir_all(folder))
        .with_context(|| format!("can't empty {}", folder.display()))
}

fn copy_tree(from: &Path, to: &Path) -> std::io::Result<()> {
    if !from.is_dir() {
        return fs::copy(from, to).map(drop);
    }
    fs::create_dir(to)?;
    fs::read_dir(from)?.try_for_each(|entry| {
        entry.and_then(|entry| copy_tree(&entry.path(), &to.join(entry.file_name())))
    })
}

/// Removes a file or a folder, if it is there.
pub fn remove(path: &Path) -> std::io::Result<()> {
    match fs::symlink_metadata(path) {
        Ok(found) if found.is_dir() => fs::remove_dir_all(path),
        Ok(_) => fs::remove_file(path),
        Err(_) => Ok(()),
    }
}
