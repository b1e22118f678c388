//! A [`Wiring`] that any thread can read without a lock. Each route, controller and asset is one word.

use std::sync::atomic::{AtomicU16, AtomicU64, Ordering::Relaxed};

use diptych::asset::Id;
use diptych_engine::{Controllers, Route, Routes, Source};

use crate::params::by_index;
use crate::wiring::{KINDS, Wiring};

/// Neither is any parameter's place.
const NO_ROUTE: u64 = u64::MAX;
const NO_PARAM: u16 = u16::MAX;

pub(super) struct Wires {
    routes: [AtomicU64; Routes::MOST],
    controllers: [AtomicU16; Controllers::COUNT as usize],
    assets: [AtomicU64; KINDS.len()],
}

impl Default for Wires {
    fn default() -> Self {
        let wires = Self {
            routes: Default::default(),
            controllers: std::array::from_fn(|_| AtomicU16::default()),
            assets: Default::default(),
        };
        wires.set(&Wiring::default());
        wires
    }
}

impl Wires {
    pub(super) fn get(&self) -> Wiring {
        let mut wiring = Wiring::default();
        for route in self.routes.iter().filter_map(|word| unpack(word.load(Relaxed))) {
            // There is room for as many as there are words.
            _ = wiring.routes.set(route);
        }
        for (word, number) in self.controllers.iter().zip(0..) {
            wiring.controllers.set(number, by_index(word.load(Relaxed).into()));
        }
        wiring.assets = self.assets.each_ref().map(|word| Id::from_bits(word.load(Relaxed)));
        wiring
    }

    pub(super) fn set(&self, wiring: &Wiring) {
        let mut routes = wiring.routes.iter();
        for word in &self.routes {
            word.store(routes.next().map_or(NO_ROUTE, pack), Relaxed);
        }
        for (word, number) in self.controllers.iter().zip(0..) {
            let param = wiring.controllers.get(number);
            word.store(param.map_or(NO_PARAM, |param| param.index() as u16), Relaxed);
        }
        for (word, id) in self.assets.iter().zip(wiring.assets) {
            word.store(id.map_or(0, Id::to_bits), Relaxed);
        }
    }
}

fn pack(route: Route) -> u64 {
    let amount = (route.percent() as f32).to_bits();
    (route.source() as u64) << 48 | (route.target().index() as u64) << 32 | u64::from(amount)
}

fn unpack(word: u64) -> Option<Route> {
    let source = Source::all().find(|&source| source as u64 == word >> 48)?;
    let target = by_index(((word >> 32) as u16).into())?;
    Route::new(source, target, f32::from_bits(word as u32).into())
}

#[cfg(test)]
mod tests {
    use diptych_engine::Param;

    use super::*;

    #[test]
    fn every_source_target_and_amount_comes_back() {
        let (wires, mut wiring) = (Wires::default(), Wiring::default());
        assert_eq!(wires.get(), wiring);
        let ends = Source::all().cycle().zip(Param::all().cycle());
        for (tenths, (source, param)) in (-1000..=1000).cycle().zip(ends).take(20_000) {
            let route = Route::new(source, param, f64::from(tenths) / 10.0);
            if route.is_some_and(|route| !wiring.routes.set(route)) {
                wiring = Wiring::default();
            }
            wiring.controllers.set(tenths as u8, (tenths % 3 != 0).then_some(param));
            wires.set(&wiring);
            assert_eq!(wires.get(), wiring);
        }
    }
}
