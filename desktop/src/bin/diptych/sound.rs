//! The options that describe a sound.

use std::path::PathBuf;

use clap::builder::PossibleValuesParser;
use diptych::automation::{self, Lane};
use diptych::preset::{self, Preset};
use diptych::{Result, bail, value};
use diptych_engine::{Param, Settings};

#[derive(clap::Args)]
#[command(next_help_heading = "Sound")]
pub struct Sound {
    /// Start from a preset's name or file, rather than from the defaults (chorus on, all else off)
    #[arg(long, value_name = "NAME|FILE")]
    preset: Option<PathBuf>,
    /// Set a parameter, in its unit: chorus.depth=40, drive.type=fuzz, "delay.time=0.3 s"
    #[arg(long, value_name = "ID=VALUE")]
    set: Vec<String>,
}

impl Sound {
    pub fn is_given(&self) -> bool {
        self.preset.is_some() || !self.set.is_empty()
    }

    /// The named preset, or else `base`, with the changes made.
    pub fn preset_or(&self, base: impl FnOnce() -> Result<Preset>) -> Result<Preset> {
        let change = |text: &String| {
            let Some((id, value)) = text.split_once('=') else {
                bail!("`--set {text}` has no value; the form is ID=VALUE");
            };
            let param = value::find(id)?;
            Ok((param, value::parse(param, value)?))
        };
        let changes: Vec<_> = self.set.iter().map(change).collect::<Result<_>>()?;
        let mut preset = self.preset.as_ref().map_or_else(base, preset::find)?;
        for (param, count) in changes {
            preset.settings.set(param, count);
        }
        Ok(preset)
    }
}

#[derive(clap::Args)]
pub struct MovingSound {
    #[command(flatten)]
    sound: Sound,
    /// Move a parameter through points in time: chorus.depth=0:0,4:100. Switches and choices step
    #[arg(long, value_name = "ID=SECONDS:VALUE,...", help_heading = "Sound")]
    automate: Vec<String>,
}

impl MovingSound {
    /// The settings at the first frame, and what moves them.
    pub fn resolve(&self) -> Result<(Settings, Vec<Lane>)> {
        let mut settings = self.sound.preset_or(|| Ok(Preset::default()))?.settings;
        let mut lanes: Vec<Lane> = Vec::new();
        for text in &self.automate {
            let lane: Lane = text.parse()?;
            if lanes.iter().any(|other| other.param() == lane.param()) {
                bail!(
                    "{} is automated twice; give all its points in one --automate",
                    lane.param().id()
                );
            }
            lanes.push(lane);
        }
        automation::start(&lanes, &mut settings);
        Ok((settings, lanes))
    }
}

/// Offers parameter ids wherever a sound is given. The result is for completion scripts only: it
/// would refuse every real value.
pub fn with_completions(command: clap::Command) -> clap::Command {
    let ids = || PossibleValuesParser::new(Param::all().map(Param::id));
    let offer = |arg: clap::Arg| match arg.get_id().as_str() {
        "set" | "automate" => arg.value_parser(ids()),
        _ => arg,
    };
    command.mut_args(offer).mut_subcommands(with_completions)
}
