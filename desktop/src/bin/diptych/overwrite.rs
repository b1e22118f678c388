//! The guard against writing over an input.

use std::path::Path;

use diptych::{Result, bail};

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
