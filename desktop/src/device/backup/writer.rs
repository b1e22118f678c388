//! From a backup to TOML text.

use super::{Backup, FORMAT};
use crate::device::footswitch;
use crate::preset::writer::to_table;

/// The setup comes last and is required, so that a file that was cut short is refused.
pub(super) fn to_toml(backup: &Backup) -> String {
    let mut parts = vec![format!("backup = {FORMAT}\n")];
    parts.extend(backup.slots.iter().map(|(n, preset)| to_table(&format!("slot.{n}"), preset)));
    parts.push(to_table("playing", &backup.playing));
    let switches = backup.setup.switches.map(|job| format!("\"{}\"", footswitch::name(job)));
    let input = if backup.setup.mono_input { "mono" } else { "stereo" };
    parts.push(format!("[setup]\nswitches = [{}]\ninput = \"{input}\"\n", switches.join(", ")));
    parts.join("\n")
}
