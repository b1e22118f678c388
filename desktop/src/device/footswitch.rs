//! A footswitch's job as a word.

use diptych_engine::{Kind, Module, Param};

use super::Action;
use crate::{Result, bail, value};

/// Reads `presets`, `tap`, `none`, a module or a switch's id, in any letter case.
pub fn parse(job: &str) -> Result<Action> {
    Ok(match job.trim().to_lowercase().as_str() {
        "none" => Action::Nothing,
        "tap" => Action::Tap,
        "presets" => Action::Presets,
        id => match Module::find(id).map_or_else(|| value::find(id), |module| Ok(module.on())) {
            Ok(param) if param.kind() == Kind::Switch => Action::Toggle(param.into()),
            _ => bail!(
                "a footswitch can't be `{}`; it takes presets, tap, none, bypass, a module or a switch's id",
                value::excerpt(job)
            ),
        },
    })
}

pub fn name(action: Action) -> &'static str {
    match action {
        Action::Nothing => "none",
        Action::Tap => "tap",
        Action::Presets => "presets",
        Action::Toggle(key) => key.param().map_or("unknown", Param::id),
    }
}
