//! The parts of a sound that no host parameter holds: its routes, its CC map and its assets.

use diptych::asset::{Id, Kind};
use diptych::route;
use diptych_engine::{Controllers, Module, Param, Routes, Settings};

pub(crate) const KINDS: [Kind; 2] = [Kind::Capture, Kind::Response];

/// One of each of the [`KINDS`].
pub(crate) type Assets = [Option<Id>; KINDS.len()];

pub(crate) fn assets_of(settings: &Settings) -> Assets {
    KINDS.map(|kind| settings.asset(kind))
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Wiring {
    pub routes: Routes,
    pub controllers: Controllers,
    pub assets: Assets,
}

impl Wiring {
    pub(crate) fn of(settings: &Settings) -> Self {
        Self {
            routes: *settings.routes(),
            controllers: *settings.controllers(),
            assets: assets_of(settings),
        }
    }

    pub(crate) fn put_in(&self, settings: &mut Settings) {
        *settings.routes_mut() = self.routes;
        *settings.controllers_mut() = self.controllers;
        KINDS.into_iter().zip(self.assets).for_each(|(kind, id)| settings.set_asset(kind, id));
    }

    /// Whether a route or a controller moves this parameter.
    pub(crate) fn moves(&self, param: Param) -> bool {
        self.routes.iter().any(|route| route.target() == param)
            || self.controllers.iter().any(|(_, target)| target == param)
    }

    /// Takes away all that moves this parameter.
    pub(crate) fn disconnect(&mut self, param: Param) {
        let Self { routes, controllers, .. } = *self;
        routes.iter().for_each(|route| self.routes.remove(route.source(), param));
        for (number, _) in controllers.iter().filter(|&(_, target)| target == param) {
            self.controllers.set(number, None);
        }
    }

    /// Takes away any asset that this module plays.
    pub(crate) fn unload(&mut self, module: Module) {
        let own = KINDS.iter().zip(&mut self.assets).filter(|(kind, _)| kind.module() == module);
        own.for_each(|(_, id)| *id = None);
    }

    /// The routes, as in `lfo1:chorus.depth:25`, and the controllers that are off their defaults, as
    /// in `20=wah.pedal` or `11=none`. Spaces go between them.
    pub(crate) fn to_text(self) -> [String; 2] {
        let job = |(number, param): (u8, Option<Param>)| {
            format!("{number}={}", param.map_or("none", Param::id))
        };
        let routes: Vec<_> = self.routes.iter().map(route::format).collect();
        let controllers: Vec<_> = self.controllers.changes().map(job).collect();
        [routes.join(" "), controllers.join(" ")]
    }

    pub(crate) fn from_text([routes, controllers]: [&str; 2]) -> Result<Self, String> {
        let mut wiring = Self::default();
        for text in routes.split_whitespace() {
            route::parse(text)
                .and_then(|route| route::add(&mut wiring.routes, route))
                .map_err(|error| format!("its routes can't be used: {error}"))?;
        }
        for text in controllers.split_whitespace() {
            let (number, id) = text.split_once('=').ok_or("its CC map is damaged")?;
            let (number, param) = route::parse_controller(number, id)
                .map_err(|error| format!("its CC map can't be used: {error}"))?;
            wiring.controllers.set(number, param);
        }
        Ok(wiring)
    }
}
