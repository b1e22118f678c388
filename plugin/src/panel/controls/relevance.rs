//! Which controls the other settings leave with no effect, so that the panel can fade them.

use diptych_engine::Param;

use crate::layout;
use crate::panel::sound::Sound;

pub(super) fn matters(sound: &Sound, param: Param) -> bool {
    let Some(module) = param.module() else {
        return param != Param::TEMPO || sound.host_tempo().is_none();
    };
    let count = |name: &str| layout::find(module, name).map_or(0, |param| sound.get(param));
    let choice = |name: &str| {
        layout::find(module, name).map_or("", |param| param.choices()[sound.get(param) as usize])
    };
    let free_running = count("sync") == 0;
    let name = &param.id()[module.id().len() + 1..];
    match (module.id(), name.split_once('.').unwrap_or(("", name))) {
        ("chorus", (voice, name)) if voice.starts_with("voice") => {
            let sounds =
                voice["voice".len()..].parse().is_ok_and(|number: i32| number <= count("voices"));
            sounds && (count("coupled") == 0 || matches!(name, "delay" | "gain" | "pan"))
        }
        ("chorus", ("", "frequency" | "period")) | ("delay", ("", "time")) => free_running,
        ("eq", (band, "gain")) => !choice(&format!("{band}.type")).ends_with("cut"),
        ("eq", (band, "q")) => !choice(&format!("{band}.type")).contains("shelf"),
        ("wah", ("", "pedal")) => choice("mode") == "pedal",
        ("wah", ("", "sensitivity")) => choice("mode") == "envelope",
        ("wah", ("", "sync")) => choice("mode") == "auto",
        ("wah", ("", "rate")) => choice("mode") == "auto" && free_running,
        ("reverb", ("", "early")) => choice("type") == "hall",
        ("synth", ("", "ratio")) => choice("method") == "fm",
        ("synth", ("", "timbre")) => choice("method") != "sine",
        (_, ("", "rate")) => free_running,
        _ => true,
    }
}
