//! From a backup to TOML text.

use super::{Backup, FORMAT};
use crate::device::OpenSetup;
use crate::device::setup_text::{self, Field};
use crate::preset::writer::to_table;

/// The setup's `input` comes last and is required, so that a file that was cut short is refused.
/// A pedal that uses nothing from a later format is written in the first.
pub(super) fn to_toml(backup: &Backup) -> String {
    let setup = backup.open_setup();
    let mut sounds = backup.slots.values().chain([&backup.playing]);
    let is_plain = setup == OpenSetup::default().with(setup.closed())
        && sounds.all(|preset| preset.settings.since() == 1);
    let mut parts = vec![format!("backup = {}\n", if is_plain { 1 } else { FORMAT })];
    parts.extend(backup.slots.iter().map(|(n, preset)| to_table(&format!("slot.{n}"), preset)));
    parts.push(to_table("playing", &backup.playing));

    let fields = setup_text::fields(&setup).into_iter();
    let fields = fields.filter(|(key, _)| !is_plain || matches!(*key, "switches" | "input"));
    let lines = fields.map(|(key, field)| match field {
        Field::Words(words) => format!("{key} = [\"{}\"]\n", words.join("\", \"")),
        Field::Word(word) => format!("{key} = \"{word}\"\n"),
        Field::Number(number) => format!("{key} = {number}\n"),
        Field::Switch(on) => format!("{key} = {on}\n"),
    });
    parts.push(format!("[setup]\n{}", lines.collect::<String>()));
    parts.join("\n")
}
