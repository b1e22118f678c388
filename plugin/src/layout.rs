//! The order of the parameters: in a host's list, on a page, and on a hardware controller.

use std::sync::LazyLock;

use diptych_engine::{Module, Param};

/// As hosts list them. Some store automation by a parameter's place, so each release's come after
/// all that were there before.
pub(crate) fn listed() -> &'static [Param] {
    static LISTED: LazyLock<Vec<Param>> = LazyLock::new(|| {
        let mut params: Vec<_> = Param::all().collect();
        params.sort_by_key(|param| param.since());
        params
    });
    &LISTED
}

/// The parameter `module.name`.
pub(crate) fn find(module: Module, name: &str) -> Option<Param> {
    Param::find(&format!("{}.{name}", module.id()))
}

/// A module's parameters, less its switch, its slot and those that lead.
pub(crate) fn detail(module: Module) -> Vec<Param> {
    let shown = [&[module.on(), module.slot()], module.leading()].concat();
    module.params().filter(|param| !shown.contains(param)).collect()
}

pub(crate) fn globals() -> impl Iterator<Item = Param> {
    Param::all().filter(|param| param.module().is_none())
}

/// What a knob can be given, under each module's name: its switch, then its leading controls.
pub(crate) fn groups() -> impl Iterator<Item = (&'static str, Vec<Param>)> {
    let group = |module: Module| {
        (module.name(), [&[module.on()], module.leading(), &detail(module)].concat())
    };
    Module::all().map(group).chain([("Global", globals().collect())])
}
