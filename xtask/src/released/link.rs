//! Each version's command works the other's firmware, and the new firmware reads the old's flash.
//!
//! The released command on the released firmware gives the answers that every other pair must.

use std::fs;
use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result, ensure};
use serde_json::Value;

use super::Version;
use super::sounds::CORRECTED;
use crate::files;
use crate::json::{list, text};
use crate::shell::{Run, heading};

const KNOBS: &str = r#"["chorus.depth", "", "delay.time", "reverb.decay", "", "output.gain"]"#;

/// What the pedal holds, as pairs of a question and its answer.
type Answers = Vec<(String, String)>;

/// A command and an emulated pedal. Every call starts the pedal afresh from its flash.
struct Pair<'a> {
    command: &'a Version,
    pedal: &'a Version,
    /// Holds the sounds, and each pair's flash.
    folder: &'a Path,
}

pub fn check(old: &Version, new: &Version) -> Result<()> {
    heading("The released command and firmware against the new");
    let folder = tempfile::tempdir()?;
    let pair = |command, pedal| Pair { command, pedal, folder: folder.path() };
    write_sounds(old, folder.path())?;
    let released = pair(old, old);
    let expected = released.work()?;

    for pair in [pair(old, new), pair(new, old)] {
        let check = || same(&pair.work()?, &expected).and_then(|()| pair.null());
        let null = check().with_context(|| pair.name())?;
        println!("{}: sends, fetches, stores and plays; {null}", pair.name());
    }

    let updated = pair(new, new);
    files::copy(&folder.path().join(released.flash()), &folder.path().join(updated.flash()))?;
    let check = || same(&updated.contents()?, &released.contents()?);
    check().context("the new firmware on the released firmware's flash")?;
    println!("the new firmware reads the released firmware's flash");
    Ok(())
}

/// Writes `all.toml`, in which no released parameter has its default, and `factory.toml`, a
/// released factory preset that hasn't been corrected.
fn write_sounds(old: &Version, folder: &Path) -> Result<()> {
    let mut all = format!("format = 1\nname = \"Café, with everything\"\nknobs = {KNOBS}\n");
    for param in list(&old.diptych(&["params", "--json"]).json()?) {
        let (default, id) = (&param["default"], text(&param["id"]));
        let values = match (default, param["choices"].as_array()) {
            (Value::Bool(on), _) => vec![(!on).into()],
            (_, Some(choices)) => choices.clone(),
            _ => vec![param["min"].clone(), param["max"].clone()],
        };
        let value = values.iter().rfind(|value| *value != default);
        all += &format!("{id} = {}\n", value.with_context(|| format!("{id} has one value"))?);
    }
    fs::write(folder.join("all.toml"), all)?;

    let presets = old.diptych(&["presets", "--json"]).env("DIPTYCH_HOME", folder).json()?;
    let names = list(&presets).map(|preset| text(&preset["name"]));
    let mut kept = names.filter(|name| CORRECTED.iter().all(|(other, _)| other != name));
    let name = kept.next_back().context("no factory preset is as it was released")?;
    Ok(fs::write(folder.join("factory.toml"), old.diptych(&["presets", "--show", name]).read()?)?)
}

impl Pair<'_> {
    fn name(&self) -> String {
        format!("the {} command on the {} firmware", self.command.name, self.pedal.name)
    }

    fn flash(&self) -> String {
        format!("{}-{}.bin", self.command.name, self.pedal.name)
    }

    fn diptych(&self, line: &str) -> Command {
        let mut diptych = self.command.diptych(&Vec::from_iter(line.split(' ')));
        diptych.arg("--firmware").arg(&self.pedal.firmware).current_dir(self.folder);
        diptych
    }

    fn device(&self, task: &str) -> Command {
        self.diptych(&format!("device {task} --flash {}", self.flash()))
    }

    /// Gives a blank pedal every kind of task, and notes what it holds after each.
    fn work(&self) -> Result<Answers> {
        let mut answers = Answers::new();
        for task in [
            "send --preset all.toml",
            "save 64",
            "save 1 --preset factory.toml",
            "save 2 --set chorus.voices=2 --name Two",
            "load 2",
            "erase 2",
            "setup --switches delay,tap,presets --input mono",
            "load 1",
            "restart",
        ] {
            self.device(task).read()?;
            let contents = self.contents()?.into_iter();
            answers.extend(contents.map(|(what, text)| (format!("{what} after `{task}`"), text)));
        }
        Ok(answers)
    }

    fn contents(&self) -> Result<Answers> {
        let info = self.device("info --json").json()?;
        let keys = ["rate", "switches", "input", "playing", "slots"];
        let mut answers = Vec::from(keys.map(|key| (format!("`{key}`"), info[key].to_string())));
        answers.push(("the sound".to_owned(), self.device("fetch").read()?));
        for slot in list(&info["presets"]).map(|preset| &preset["slot"]) {
            let sound = self.device(&format!("fetch --slot {slot}")).read()?;
            answers.push((format!("slot {slot}"), sound));
        }
        Ok(answers)
    }

    /// The sides must null. With another table of parameters, the link promises a clear refusal.
    fn null(&self) -> Result<&'static str> {
        let mut ab = self.diptych("ab --preset factory.toml --automate output.gain=0:0,4:-12");
        if self.device("info --json").json()?["same_engine"] == true {
            return ab.read().map(|_| "`ab` nulls");
        }
        let refused = ab.read().is_err_and(|error| error.to_string().contains("other parameters"));
        ensure!(refused, "`ab` doesn't say that the firmware has other parameters");
        Ok("`ab` is refused, as the parameters differ")
    }
}

fn same(answers: &Answers, expected: &Answers) -> Result<()> {
    for (what, expected) in expected {
        let found = answers.iter().find(|(other, _)| other == what);
        let (_, found) = found.with_context(|| format!("{what} is missing"))?;
        let first = found.lines().zip(expected.lines()).find(|(found, expected)| found != expected);
        let (line, released) = first.unwrap_or((found, expected));
        ensure!(found == expected, "{what} has `{line}` where the release has `{released}`");
    }
    ensure!(answers.len() == expected.len(), "the pedal holds more presets than it should");
    Ok(())
}
