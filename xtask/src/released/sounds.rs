//! The released factory presets keep their samples.

use std::collections::BTreeSet;

use anyhow::{Result, ensure};

use super::Version;
use crate::shell::{Run, heading};
use crate::{renders, setup};

/// The factory presets whose sound has been corrected since the release, each with the reason.
pub const CORRECTED: &[(&str, &str)] = &[
    ("Acoustic Polish", RIPPLE),
    ("Country Squash", RIPPLE),
    ("Dotted Eighths", RIPPLE),
    ("Fifths", CHORDS),
    ("Micro Detune", CHORDS),
    ("Note Follower", "the pitch source missed new notes on the low strings"),
    ("Octaver", CHORDS),
    ("Shimmer Cloud", CHORDS),
    ("Twelve-String", CHORDS),
];
const RIPPLE: &str = "the compressor rode a low note's ripple, and so missed its curve";
const CHORDS: &str =
    "the pitch shifter spliced chords and the lowest notes out of phase, and so out of tune";

pub fn check(old: &Version, new: &Version) -> Result<()> {
    heading("The released factory presets");
    // `ab` saves the command's own riff, at 48 kHz. The guitar is at 44.1.
    let folder = tempfile::tempdir()?;
    let mut ab = old.diptych(&["ab", "--firmware"]);
    ab.arg(&old.firmware).arg("--save").arg(folder.path()).read()?;
    let mut takes = vec![folder.path().join("dry.wav")];
    if setup::GUITAR.is_met() {
        takes.push(setup::GUITAR_TAKE.into());
    } else {
        println!("skipped: the real guitar, which needs {}", setup::GUITAR_TAKE);
    }

    let mut changed = BTreeSet::new();
    for take in &takes {
        changed.extend(renders::differing(&|| old.diptych(&[]), &|| new.diptych(&[]), take)?);
    }
    for (preset, reason) in CORRECTED {
        println!("corrected: {preset}: {reason}");
    }
    judge(changed, CORRECTED)
}

/// Every change needs a correction with a reason, and every correction a change.
fn judge(mut changed: BTreeSet<String>, corrected: &[(&str, &str)]) -> Result<()> {
    for (preset, reason) in corrected {
        ensure!(!reason.trim().is_empty(), "the correction of {preset} gives no reason");
        ensure!(changed.remove(*preset), "{preset} is listed as corrected, but hasn't changed");
    }
    ensure!(
        changed.is_empty(),
        "these presets no longer sound as released: {}. If that is a correction, add them with the \
         reason to CORRECTED in {}",
        Vec::from_iter(changed).join(", "),
        file!()
    );
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn changes_and_corrections_must_match() {
        let verdict = |changed: &[&str], corrected| {
            let changed = changed.iter().map(|name| name.to_string()).collect();
            judge(changed, corrected).map_err(|error| error.to_string())
        };
        assert_eq!(verdict(&["Hall"], &[("Hall", "it rang")]), Ok(()));
        assert!(
            verdict(&["Hall", "Room"], &[("Hall", "it rang")]).unwrap_err().contains(": Room.")
        );
        assert!(verdict(&[], &[("Hall", "it rang")]).unwrap_err().contains("hasn't changed"));
        assert!(verdict(&["Hall"], &[("Hall", "")]).unwrap_err().contains("no reason"));
    }
}
