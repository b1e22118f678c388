//! Telling a file that is as Diptych wrote it from any other, without adding a byte to it.
//!
//! The last six of the seven decimals in its time of modification are set to a hash of its name, its
//! length and the rest of that time. An edit, a new name, a plain copy or a disk that keeps coarser
//! times all break the match. Another file matches by chance once in a million.

use std::fs::{File, Metadata};
use std::hash::{DefaultHasher, Hash, Hasher};
use std::io;
use std::path::Path;
use std::time::{Duration, SystemTime, UNIX_EPOCH};

/// The finest time that Windows keeps.
const STEP_NANOS: u64 = 100;
const PERIOD_NANOS: u64 = 1_000_000 * STEP_NANOS;

/// Marks a finished file, which is to be called `path`.
pub(super) fn apply(file: &File, path: &Path) -> io::Result<()> {
    // The period before this one, so that the time isn't in the future.
    let time = SystemTime::now() - Duration::from_nanos(PERIOD_NANOS);
    file.set_modified(stamp(time, path, file.metadata()?.len()))
}

pub(super) fn is_on(file: &Metadata, path: &Path) -> bool {
    file.modified().is_ok_and(|time| time == stamp(time, path, file.len()))
}

/// The marked time in the same period as `time`.
fn stamp(time: SystemTime, path: &Path, length: u64) -> SystemTime {
    let period =
        time.duration_since(UNIX_EPOCH).unwrap_or_default().as_nanos() as u64 / PERIOD_NANOS;
    let mut hasher = DefaultHasher::new();
    (period, path.file_name(), length).hash(&mut hasher);
    // Never zero, which is what a coarse disk gives every file.
    let steps = 1 + hasher.finish() % (PERIOD_NANOS / STEP_NANOS - 1);
    UNIX_EPOCH
        + Duration::from_nanos(period * PERIOD_NANOS)
        + Duration::from_nanos(steps * STEP_NANOS)
}
