//! Which of a module's parameters lead, on its page and on a hardware controller.

use diptych_engine::{Kind, Module, Param};

/// How many controls a CLAP remote-control page has.
const REMOTE_CONTROLS: usize = 8;

fn leading_names(module: Module) -> Option<&'static [&'static str]> {
    Some(match module.id() {
        "synth" => &["method", "gate", "frequency", "timbre", "ratio", "level"],
        "gate" => &["detector", "threshold", "ratio", "attack", "hold", "release"],
        "compressor" => &["threshold", "ratio", "makeup", "mix"],
        "wah" => &["mode", "pedal", "rate", "sensitivity", "q"],
        "pitch" => &["voice1.semitones", "voice2.semitones", "dry", "wet"],
        "drive" => &["type", "gain", "tone", "level", "bias", "mix"],
        "eq" => &["band1.gain", "band2.gain", "band3.gain", "band4.gain", "band5.gain"],
        "phaser" => &["rate", "depth", "feedback", "mix"],
        "flanger" => &["rate", "depth", "delay", "feedback"],
        "chorus" => &["mode", "voices", "frequency", "depth", "dry", "wet"],
        "rotary" => &["speed", "doppler", "throb", "balance", "mix"],
        "tremolo" => &["mode", "shape", "rate", "depth", "sync"],
        "delay" => &["time", "feedback", "tone", "wet"],
        "reverb" => &["type", "decay", "size", "damping", "wet"],
        _ => return None,
    })
}

/// The parameter `module.name`.
pub(crate) fn find(module: Module, name: &str) -> Option<Param> {
    Param::find(&format!("{}.{name}", module.id()))
}

/// A module's parameters, less its switch and its slot.
fn own(module: Module) -> impl Iterator<Item = Param> {
    module.params().filter(move |&param| param != module.on() && param != module.slot())
}

/// The few controls that a player reaches for. Unless they are named above: the first four numbers.
pub(crate) fn leading(module: Module) -> Vec<Param> {
    match leading_names(module) {
        Some(names) => names.iter().filter_map(|name| find(module, name)).collect(),
        None => own(module).filter(|param| param.kind() == Kind::Number).take(4).collect(),
    }
}

/// All that [`leading`] leaves, in the table's order.
pub(crate) fn detail(module: Module) -> Vec<Param> {
    let leading = leading(module);
    own(module).filter(|param| !leading.contains(param)).collect()
}

pub(crate) fn remote_page(module: Module) -> Vec<Param> {
    [module.on()]
        .into_iter()
        .chain(leading(module))
        .chain(detail(module))
        .take(REMOTE_CONTROLS)
        .collect()
}

pub(crate) fn globals() -> impl Iterator<Item = Param> {
    Param::all().filter(|param| param.module().is_none())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_leading_name_is_in_the_table() {
        for module in Module::all() {
            for name in leading_names(module).unwrap_or_default() {
                assert!(find(module, name).is_some(), "{}.{name}", module.id());
            }
        }
    }
}
