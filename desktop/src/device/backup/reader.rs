//! From TOML text to a backup.

use std::collections::BTreeMap;

use toml::de::{DeTable, DeValue};

use super::{Backup, FORMAT};
use crate::device::{Action, SLOTS, SWITCHES, Setup, footswitch, sound};
use crate::preset::Preset;
use crate::preset::reader::{self, line_at, scalar};
use crate::{Context, Result, bail, value};

/// A key in lower case, and the place to name in an error about it.
struct Entry<'a> {
    key: String,
    line: String,
    value: &'a DeValue<'a>,
    text: &'a str,
}

pub(super) fn parse(text: &str) -> Result<Backup> {
    let text = reader::with_plain_spaces(text);
    let document = reader::document(&text)?;
    let top = entries(document.get_ref(), &text)?;
    // A newer format explains any other fault, so it is checked first.
    let Some(format) = top.iter().find(|entry| entry.key == "backup") else {
        bail!(
            "not a backup, which has the line `backup = {FORMAT}`; a preset goes to `device send`"
        );
    };
    check_format(format.value).context(&format.line)?;

    let (mut slots, mut playing, mut setup) = (BTreeMap::new(), None, None);
    for entry in &top {
        match entry.key.as_str() {
            "backup" => {}
            "playing" => playing = Some(entry.preset()?),
            "setup" => setup = Some(entry.setup()?),
            "slot" => {
                for slot in entries(entry.table()?, &text)? {
                    if slots.insert(slot.number()?, slot.preset()?).is_some() {
                        bail!("{}: slot {} is set twice", slot.line, slot.number()?);
                    }
                }
            }
            key => bail!("{}: `{key}` is none of backup, slot, playing and setup", entry.line),
        }
    }
    match (playing, setup) {
        (Some(playing), Some(setup)) => Ok(Backup { slots, playing, setup }),
        (None, _) => bail!("`[playing]` is missing; the file may have been cut short"),
        (_, None) => bail!("`[setup]` is missing; the file may have been cut short"),
    }
}

fn check_format(value: &DeValue) -> Result<()> {
    match scalar(value)?.trim().parse::<f64>() {
        Ok(format) if format == FORMAT as f64 => Ok(()),
        Ok(format) if format > FORMAT as f64 => {
            bail!("backup format {format} comes from a newer Diptych; this one reads {FORMAT}")
        }
        _ => bail!("`backup` must be {FORMAT}"),
    }
}

/// A table's own keys, in the file's order. None of a backup's has more than one for each slot.
fn entries<'a>(table: &'a DeTable<'a>, text: &'a str) -> Result<Vec<Entry<'a>>> {
    let mut pairs: Vec<_> = table.iter().collect();
    pairs.sort_by_key(|(name, _)| name.span().start);
    let mut entries: Vec<Entry> = Vec::new();
    for (name, value) in pairs {
        let key = value::excerpt(name.get_ref()).to_lowercase();
        let line = line_at(text, name.span().start);
        if entries.iter().any(|entry| entry.key == key) {
            bail!("{line}: `{key}` is set twice");
        }
        if entries.len() == usize::from(SLOTS) {
            bail!("{line}: `{key}` is one too many, since a pedal has {SLOTS} slots");
        }
        entries.push(Entry { key, line, value: value.get_ref(), text });
    }
    Ok(entries)
}

impl<'a> Entry<'a> {
    fn table(&self) -> Result<&'a DeTable<'a>> {
        match self.value {
            DeValue::Table(table) => Ok(table),
            _ => bail!("{}: `{}` must be a table", self.line, self.key),
        }
    }

    fn number(&self) -> Result<u8> {
        match self.key.parse() {
            Ok(slot @ 1..=SLOTS) => Ok(slot),
            _ => bail!("{}: there is no slot `{}`; they are 1 to {SLOTS}", self.line, self.key),
        }
    }

    fn preset(&self) -> Result<Preset> {
        let table = self.table()?;
        if table.is_empty() {
            bail!("{}: the sound is empty; give it at least a name", self.line);
        }
        let preset = reader::from_table(table, self.text)?;
        let kept = sound(&preset);
        if kept.name() != preset.name {
            bail!("{}: the name is too long; a pedal would keep `{}`", self.line, kept.name());
        }
        Ok(Preset { description: String::new(), ..preset })
    }

    fn setup(&self) -> Result<Setup> {
        let (mut switches, mut mono_input) = (None, None);
        for Entry { key, line, value, .. } in entries(self.table()?, self.text)? {
            match key.as_str() {
                "switches" => switches = Some(jobs(value).context(line)?),
                "input" => match scalar(value).context(&line)?.trim().to_lowercase().as_str() {
                    input @ ("mono" | "stereo") => mono_input = Some(input == "mono"),
                    _ => bail!("{line}: `input` must be \"mono\" or \"stereo\""),
                },
                _ => bail!("{line}: the setup has `switches` and `input`, and no `{key}`"),
            }
        }
        match (switches, mono_input) {
            (Some(switches), Some(mono_input)) => Ok(Setup { switches, mono_input }),
            _ => bail!("{}: the setup needs both `switches` and `input`", self.line),
        }
    }
}

fn jobs(list: &DeValue) -> Result<[Action; SWITCHES]> {
    let Some(words) = list.as_array().filter(|words| words.len() <= SWITCHES) else {
        bail!("`switches` must be a list of up to {SWITCHES} jobs");
    };
    let mut jobs = [Action::Nothing; SWITCHES];
    for (job, word) in jobs.iter_mut().zip(words.iter()) {
        *job = footswitch::parse(&scalar(word.get_ref())?)?;
    }
    Ok(jobs)
}
