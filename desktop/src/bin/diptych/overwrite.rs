//! The guards that keep an output from costing the user a file.

use std::fs;
use std::path::{Path, PathBuf};

use diptych::{Context, Result, bail, files};

/// An output that replaced an input would lose the only copy of a take.
pub fn refuse_to_replace(input: &Path, output: &Path) -> Result<()> {
    let input = if input == Path::new("-") { Path::new("/dev/stdin") } else { input };
    match (input.canonicalize(), output.canonicalize()) {
        (Ok(a), Ok(b)) if a == b && a.is_file() => {
            bail!("{} is an input as well as an output; choose another name", output.display())
        }
        _ => Ok(()),
    }
}

/// The note that says where the file that was at `output` went, if it was kept.
pub fn kept_note(output: &Path, kept: Option<PathBuf>) -> Option<String> {
    // Where it is beside the output, it is named as the user named that.
    let kept = kept?;
    let beside = output.with_file_name(kept.file_name()?);
    let kept = if output.is_symlink() { kept } else { beside };
    Some(format!(
        "note: {} held a file that Diptych didn't write there, which is kept as {}",
        output.display(),
        kept.display()
    ))
}

pub fn report_kept(output: &Path, kept: Option<PathBuf>) {
    if let Some(note) = kept_note(output, kept) {
        eprintln!("{note}");
    }
}

pub fn make_folder(folder: &Path) -> Result<()> {
    fs::create_dir_all(folder).context(format_args!("can't make the folder {}", folder.display()))
}

/// From now on, Ctrl-C removes the unfinished files.
pub fn clean_up_on_interrupt() -> Result<()> {
    ctrlc::set_handler(|| files::exit_without_drafts(130)).context("can't watch for Ctrl-C")
}
