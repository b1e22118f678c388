//! A whole sound.

use super::{Controllers, Module, Param, Routes};
use crate::asset::{Id, Kind};

/// A count for every parameter, always in range, with the routes, the CC map and the assets' names. The
/// default has only the chorus on.
#[derive(Clone, PartialEq, Eq)]
pub struct Settings {
    pub(super) counts: [i32; Param::COUNT],
    routes: Routes,
    controllers: Controllers,
    assets: [Option<Id>; Kind::ALL.len()],
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            counts: core::array::from_fn(|index| Param(index as u16).default_count()),
            routes: Routes::default(),
            controllers: Controllers::default(),
            assets: [None; _],
        }
    }
}

impl Settings {
    /// A parameter's count.
    pub fn get(&self, param: Param) -> i32 {
        self.counts[param.index()]
    }

    /// Sets a parameter to the nearest count in range.
    pub fn set(&mut self, param: Param, count: i32) {
        self.counts[param.index()] = param.clamp_count(count);
    }

    /// A parameter's value in its unit.
    pub fn value(&self, param: Param) -> f64 {
        param.value(self.get(param))
    }

    /// The parameters that are off their defaults, with their counts.
    pub fn changes(&self) -> impl Iterator<Item = (Param, i32)> + Clone + '_ {
        let all = Param::all().zip(self.counts.iter().copied());
        all.filter(|&(param, n)| n != param.default_count())
    }

    /// The order of the chain: by ascending slot, ties in the default order.
    pub fn order(&self) -> [Module; Module::COUNT] {
        let mut order = Module::ALL;
        Module::sort(&mut order, |module| self.get(module.slot()));
        order
    }

    /// What moves its numbers.
    pub fn routes(&self) -> &Routes {
        &self.routes
    }

    /// The same, to change.
    pub fn routes_mut(&mut self) -> &mut Routes {
        &mut self.routes
    }

    /// What MIDI's controllers set.
    pub fn controllers(&self) -> &Controllers {
        &self.controllers
    }

    /// The same, to change.
    pub fn controllers_mut(&mut self) -> &mut Controllers {
        &mut self.controllers
    }

    /// Its asset of this kind, whether or not that [is playing](Self::is_playing).
    pub fn asset(&self, kind: Kind) -> Option<Id> {
        self.assets[kind as usize]
    }

    /// Changes only the asset. [`Self::play_asset`] also makes it heard.
    pub fn set_asset(&mut self, kind: Kind, id: Option<Id>) {
        self.assets[kind as usize] = id;
    }

    /// Every asset that it has.
    pub fn assets(&self) -> impl Iterator<Item = (Kind, Id)> + Clone + use<> {
        Kind::all().zip(self.assets).filter_map(|(kind, id)| Some((kind, id?)))
    }

    /// Takes from `playing` each parameter that [outlasts a preset](Param::outlasts_presets).
    pub fn carry_over(&mut self, playing: &Self) {
        for param in Param::all().filter(|param| param.outlasts_presets()) {
            self.set(param, playing.get(param));
        }
    }

    /// The first [release](Param::since) that has all that the sound uses.
    pub fn since(&self) -> u8 {
        let wired = !self.routes.is_empty()
            || self.controllers != Controllers::default()
            || self.assets != [None; _];
        self.changes().map(|(param, _)| param.since()).fold(1 + u8::from(wired), u8::max)
    }
}

impl core::fmt::Debug for Settings {
    fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        let mut map = f.debug_map();
        map.entries(self.changes()).entries(self.controllers.changes()).entries(self.assets());
        if !self.routes.is_empty() {
            map.entry(&"routes", &self.routes);
        }
        map.finish()
    }
}
