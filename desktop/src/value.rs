//! Parameter ids and values as people write them.

use diptych_engine::{Kind, Param};

use crate::{Result, bail};

/// The parameter with this id, in any letter case. The error suggests the nearest id.
pub fn find(id: &str) -> Result<Param> {
    let wanted = id.trim().to_lowercase();
    match Param::find(&wanted) {
        Some(param) => Ok(param),
        None => {
            let nearest = by_other_name(&wanted)
                .map_or_else(|| nearest(&wanted, Param::all().map(Param::id)), Param::id);
            bail!("unknown parameter `{}`; the nearest is `{nearest}`", excerpt(id))
        }
    }
}

/// Words that effects use for the same control. The likeliest stand-ins come first.
const SYNONYMS: &[&[&str]] = &[
    &["rate", "frequency", "speed", "freq", "fast_rate"],
    &["mix", "wet", "blend"],
    &["level", "makeup", "wet", "volume", "output"],
    &["gain", "drive", "boost"],
    &["time", "decay", "delay", "length"],
    &["feedback", "q", "repeats", "regen", "regeneration", "resonance"],
    &["type", "model", "mode", "method", "shape", "wave", "waveform"],
    &["tone", "high_cut", "treble", "cutoff", "lowpass"],
    &["depth", "amount", "intensity"],
    &["on", "enable", "enabled", "active"],
];

/// The same module's parameter that goes by another word, such as `chorus.frequency` for `chorus.rate`.
fn by_other_name(id: &str) -> Option<Param> {
    let (module, word) = id.rsplit_once('.')?;
    let others = SYNONYMS.iter().filter(|words| words.contains(&word)).copied().flatten();
    others.filter_map(|other| Param::find(&format!("{module}.{other}"))).next()
}

/// A count as text, with its unit: `12.5 ms`, `On`, `fuzz`. [`parse`] gives the count back.
pub fn format(param: Param, count: i32) -> String {
    let count = param.clamp_count(count);
    match param.kind() {
        Kind::Switch => if count == 0 { "Off" } else { "On" }.to_owned(),
        Kind::Choice => param.choices()[count as usize].to_owned(),
        Kind::Number if param.unit().is_empty() => number(param, count),
        Kind::Number => format!("{} {}", number(param, count), param.unit()),
    }
}

/// The values that a parameter takes: `0 to 100 %`, `on or off`, `chorus, tremolo`.
pub fn range(param: Param) -> String {
    match param.kind() {
        Kind::Switch => "on or off".to_owned(),
        Kind::Choice => param.choices().join(", "),
        Kind::Number => {
            format!("{} to {}", number(param, param.min_count()), format(param, param.max_count()))
        }
    }
}

/// Reads a value in any letter case. A number may have a decimal comma, and the parameter's unit
/// or another of its kind (`1,5 kHz`, `0.35 s`). A value out of range is an error.
pub fn parse(param: Param, text: &str) -> Result<i32> {
    let word = text.trim().to_lowercase();
    let count = match param.kind() {
        Kind::Switch => match word.as_str() {
            "on" | "true" | "yes" | "1" => Some(1),
            "off" | "false" | "no" | "0" => Some(0),
            _ => None,
        },
        Kind::Choice => {
            let letters = |text: &str| text.to_lowercase().replace([' ', '_', '-'], "");
            let mut choices = param.choices().iter();
            choices.position(|choice| letters(choice) == letters(&word)).map(|index| index as i32)
        }
        Kind::Number => return parse_number(param, text, &word),
    };
    match count {
        Some(count) => Ok(count),
        None => bail!("{} can't be `{}`; it takes {}", param.id(), excerpt(text), range(param)),
    }
}

fn parse_number(param: Param, text: &str, word: &str) -> Result<i32> {
    let (id, text) = (param.id(), excerpt(text));
    let word: String = word.replace(['−', '–'], "-").split_whitespace().collect();
    let digits = word.trim_end_matches(|c: char| !c.is_ascii_digit() && c != '.' && c != ',');
    let unit = &word[digits.len()..];
    let readings = readings(digits);
    if readings.is_empty() {
        bail!("{id} can't be `{text}`; it takes a number from {}", range(param));
    }
    let Some(scale) = scale(unit, param.unit()) else {
        bail!("{id} can't be in `{}`; it takes {}", excerpt(unit), range(param));
    };
    let margin = param.step() / 2.0;
    let valid = param.value(param.min_count()) - margin..=param.value(param.max_count()) + margin;
    let mut counts = (readings.into_iter().map(|reading| reading * scale))
        .filter(|value| valid.contains(value))
        .map(|value| param.count(value));
    match (counts.next(), counts.next()) {
        (Some(count), None) => Ok(count),
        (Some(one), Some(other)) => bail!(
            "{id}: `{text}` could mean {} or {}; write one of those",
            format(param, one),
            format(param, other)
        ),
        (None, _) => bail!("{id} = {text} is out of range; it takes {}", range(param)),
    }
}

/// What some digits may mean. `1,500` has two readings: a decimal comma, or grouped thousands.
fn readings(digits: &str) -> Vec<f64> {
    let grouped = |whole: &str, mark: char| {
        let parts = whole.trim_start_matches(['+', '-']).split_once(mark);
        parts.is_some_and(|(high, low)| {
            (1..=3).contains(&high.len()) && !high.starts_with('0') && low.len() == 3
        })
    };
    let spellings = match (digits.rfind('.'), digits.rfind(',')) {
        (Some(point), Some(comma)) if comma < point && grouped(&digits[..point], ',') => {
            vec![digits.replace(',', "")]
        }
        (Some(point), Some(comma)) if point < comma && grouped(&digits[..comma], '.') => {
            vec![digits.replace('.', "").replace(',', ".")]
        }
        (None, Some(_)) if grouped(digits, ',') => {
            vec![digits.replace(',', "."), digits.replace(',', "")]
        }
        _ => vec![digits.replace(',', ".")],
    };
    spellings.iter().filter_map(|spelling| spelling.parse().ok()).collect()
}

/// How many of the parameter's `unit` there are in one of the `typed` (lower-case) unit.
fn scale(typed: &str, unit: &str) -> Option<f64> {
    let measure = |unit: &str| {
        Some(match unit {
            "s" | "sec" | "secs" | "second" | "seconds" => ("time", 1e6),
            "ms" | "msec" => ("time", 1e3),
            "us" | "µs" | "μs" => ("time", 1.0),
            "hz" => ("frequency", 1.0),
            "khz" | "k" => ("frequency", 1e3),
            "st" | "semi" | "semitone" | "semitones" => ("interval", 100.0),
            "ct" | "cent" | "cents" => ("interval", 1.0),
            "oct" | "octave" | "octaves" => ("interval", 1200.0),
            "deg" | "degree" | "degrees" | "°" => ("angle", 1.0),
            "db" | "dbfs" => ("level", 1.0),
            "%" | "percent" => ("share", 1.0),
            _ => return None,
        })
    };
    let unit = unit.to_lowercase();
    if typed.is_empty() || typed == unit {
        return Some(1.0);
    }
    let (typed, unit) = (measure(typed)?, measure(&unit)?);
    (typed.0 == unit.0).then_some(typed.1 / unit.1)
}

/// A count's value with no unit and no trailing zeros.
pub(crate) fn number(param: Param, count: i32) -> String {
    let text = format!("{:.*}", usize::from(param.decimals()), param.value(count));
    if text.contains('.') {
        text.trim_end_matches('0').trim_end_matches('.').to_owned()
    } else {
        text
    }
}

/// The candidate that `wanted` is most likely a slip for.
pub(crate) fn nearest<'a>(wanted: &str, candidates: impl Iterator<Item = &'a str>) -> &'a str {
    let wanted = excerpt(wanted).to_lowercase();
    let distance = |candidate: &&str| {
        let candidate = candidate.to_lowercase();
        // Leaving out a whole part of a name is one slip, however long the part.
        let slips = strsim::damerau_levenshtein(&wanted, &candidate);
        let part = candidate.ends_with(&format!(".{wanted}")) || candidate.starts_with(&wanted);
        (if part { slips.min(1) } else { slips }, slips)
    };
    candidates.min_by_key(distance).unwrap_or_default()
}

/// The start of what the user wrote, short and printable enough for a message.
pub(crate) fn excerpt(text: &str) -> String {
    let printable = |c: char| if c.is_control() { char::REPLACEMENT_CHARACTER } else { c };
    text.trim().chars().take(64).map(printable).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(id: &str, text: &str) -> Result<f64> {
        let param = find(id)?;
        Ok(param.value(parse(param, text)?))
    }

    #[test]
    fn every_parameter_reads_back_its_own_text() {
        for param in Param::all() {
            let (min, max) = (param.min_count(), param.max_count());
            let stride = ((max - min) / 499).max(1) as usize;
            for count in (min..=max).step_by(stride).chain([max, param.default_count()]) {
                let text = format(param, count);
                assert_eq!(parse(param, &text), Ok(count), "{} = {text}", param.id());
            }
        }
    }

    #[test]
    fn numbers_come_in_many_spellings() {
        for (id, text, value) in [
            ("chorus.voice1.delay", "12 ms", 12.0),
            ("chorus.voice1.delay", "12,5MS", 12.5),
            ("chorus.voice1.delay", "0,012 s", 12.0),
            ("chorus.voice1.delay", "500 µs", 0.5),
            ("chorus.high_cut", "1.5kHz", 1500.0),
            ("chorus.high_cut", "1,500", 1500.0),
            ("chorus.high_cut", "12\u{a0}000 Hz", 12000.0),
            ("chorus.high_cut", "1.500,0", 1500.0),
            ("chorus.high_cut", "1,500.0", 1500.0),
            ("chorus.high_cut", "2e3", 2000.0),
            ("CHORUS.Stereo_Phase", "45°", 45.0),
            ("chorus.sens.period.lfo", "1,125 %", 1.125),
            ("output.gain", "−6 dB", -6.0),
            ("output.gain", "+.5", 0.5),
            ("chorus.on", "TRUE", 1.0),
            ("chorus.mode", " Tremolo", 1.0),
        ] {
            assert!((read(id, text).unwrap() - value).abs() < 1e-9, "{id} = {text}");
        }
    }

    #[test]
    fn errors_name_the_cause_and_the_way_out() {
        for (id, text, hint) in [
            ("chorus.dept", "1", "`chorus.depth`"),
            ("chorus.rate", "1", "`chorus.frequency`"),
            ("chorus.mix", "1", "`chorus.wet`"),
            ("phaser.speed", "1", "`phaser.rate`"),
            ("reverb.time", "1", "`reverb.decay`"),
            ("amp.type", "1", "`amp.model`"),
            ("eq.band1.freq", "1", "`eq.band1.frequency`"),
            ("lfo_rate", "1", "`chorus.lfo_rate`"),
            ("chorus.depth", "101", "0 to 100 %"),
            ("chorus.depth", "1e999", "0 to 100 %"),
            ("chorus.depth", "nan", "0 to 100 %"),
            ("chorus.depth", "", "0 to 100 %"),
            ("chorus.depth", "1.2,3", "0 to 100 %"),
            ("chorus.depth", "3 ms", "`ms`"),
            ("chorus.duty", "2,000", "2 ms or 2000 ms"),
            ("chorus.mode", "flange", "chorus, tremolo"),
            ("chorus.on", "2", "on or off"),
        ] {
            let message = read(id, text).unwrap_err().to_string();
            assert!(message.contains(hint), "{id} = {text}: {message}");
        }
    }
}
