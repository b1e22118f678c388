//! A control's job as a word.

use diptych_engine::link::{Control, Job};
use diptych_engine::{Kind, Module, Param};

use crate::{Result, bail, value};

/// Reads `none`, `tap`, `presets`, `tuner`, `ID`, `ID=A:B`, `ID=A:B:C`, `hold:ID` or `hold:ID=A`, in
/// any letter case. A module stands for its switch.
pub(super) fn parse(control: Control, text: &str) -> Result<Job> {
    let (name, takes) = match control {
        Control::Footswitch => (
            "a footswitch",
            "presets, tap, tuner, none, a module, a switch's or a choice's id, ID=A:B, ID=A:B:C or hold:ID=A",
        ),
        Control::Toggle => ("a toggle", "tuner, none, a module, an id, ID=A:B or ID=A:B:C"),
        Control::Encoder => ("the encoder", "presets, none, a module or an id"),
        _ => ("the expression pedal", "none, a number's id or ID=HEEL:TOE"),
    };
    let refusal = format!("{name} can't be `{}`", value::excerpt(text));
    match read(&text.trim().to_lowercase()) {
        Ok(Some(job)) if job.suits(control) => Ok(job),
        Ok(_) => bail!("{refusal}; it takes {takes}"),
        Err(error) => bail!("{refusal}: {error}"),
    }
}

fn read(text: &str) -> Result<Option<Job>> {
    let (id, values) = text.split_once('=').map_or((text, None), |(id, rest)| (id, Some(rest)));
    let held = id.split_once(':').filter(|(word, _)| word.trim() == "hold").map(|(_, id)| id);
    let param = match (held.unwrap_or(id).trim(), held.or(values)) {
        ("none", None) => return Ok(Some(Job::Nothing)),
        ("tap", None) => return Ok(Some(Job::Tap)),
        ("presets", None) => return Ok(Some(Job::Presets)),
        ("tuner", None) => return Ok(Some(Job::Tuner)),
        ("", _) => return Ok(None),
        ("trails_in_bypass", _) => bail!("that is part of the setup itself"),
        (id, _) => Module::find(id).map_or_else(|| value::find(id), |module| Ok(module.on()))?,
    };
    let values = values.into_iter().flat_map(|values| values.split(':'));
    let counts = values.map(|text| value::parse(param, text)).collect::<Result<Vec<_>>>()?;
    Ok(match (held, &counts[..]) {
        (None, counts) => counts.try_into().ok().map(|counts| Job::Set(param.into(), counts)),
        (Some(_), []) if param.kind() == Kind::Switch => Some(Job::Hold(param.into(), 1)),
        (Some(_), &[count]) => Some(Job::Hold(param.into(), count)),
        _ => None,
    })
}

/// What [`parse`] reads back.
pub(super) fn name(job: &Job) -> String {
    let word = |param: Param, count| match param.kind() {
        Kind::Number => value::number(param, count),
        _ => value::format(param, count).to_lowercase(),
    };
    match (job, job.key().and_then(|key| key.param())) {
        (Job::Nothing, _) => "none".to_owned(),
        (Job::Tap, _) => "tap".to_owned(),
        (Job::Presets, _) => "presets".to_owned(),
        (Job::Tuner, _) => "tuner".to_owned(),
        (Job::Set(_, counts), Some(param)) if counts.is_empty() => param.id().to_owned(),
        (Job::Set(_, counts), Some(param)) => {
            let words: Vec<_> = counts.iter().map(|&count| word(param, count)).collect();
            format!("{}={}", param.id(), words.join(":"))
        }
        (&Job::Hold(_, count), Some(param)) => {
            format!("hold:{}={}", param.id(), word(param, count))
        }
        _ => "unknown".to_owned(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_parameter_s_jobs_are_read_back_from_their_names() {
        for param in Param::all().filter(|param| param.id() != "trails_in_bypass") {
            let counts = [0.0, 0.37, 1.0].map(|position| param.from_normalized(position));
            let held = counts.map(|count| Job::Hold(param.into(), count));
            for job in held.into_iter().chain([Job::Set(param.into(), counts.into())]) {
                assert_eq!(parse(Control::Footswitch, &name(&job)), Ok(job));
            }
            assert_eq!(parse(Control::Toggle, &name(&Job::set(param))), Ok(Job::set(param)));
        }
    }
}
