//! The routes' modelled cycles a frame: their sources, their glides, and the modules that follow them.

use diptych_engine::{Module, Param, Route, Settings, Source};

use super::modules;
use super::rows::{Rows, row};

/// Having any route, and each one.
const ANY: f64 = 14.0;
const EACH: f64 = 8.0;
/// A moving number, and more on a logarithmic taper. It costs twice that if its module is on.
const MOVING: f64 = 3.0;
const LOGARITHMIC: f64 = 14.0;

/// The parameter that a source is, if it rests until the player moves it.
fn control(source: Source) -> Option<Param> {
    Param::find(source.id())
}

/// The settings with each route's target where it usually is, since a module's work depends on them.
pub(super) fn as_played(settings: &Settings) -> Settings {
    let mut played = settings.clone();
    for route in settings.routes().iter() {
        // A third of the way, as a bipolar source is seldom at 0.
        let value = control(route.source()).map_or(0.3, |param| Rows(settings).share(param));
        let target = route.target();
        let position = target.to_normalized(played.get(target)) + route.percent() / 100.0 * value;
        played.set(target, target.from_normalized(position));
    }
    played
}

pub(super) fn cycles(s: Rows) -> f64 {
    let routes = s.0.routes();
    let used = Source::all().filter(|&source| routes.iter().any(|route| route.source() == source));
    let moves = |param: Param| {
        // A note holds still until the next.
        let is_restless = |route: Route| {
            control(route.source()).is_none()
                && route.source() != Source::Note
                && route.percent() != 0.0
        };
        let [low, high] = routes.reach(param, s.0.get(param));
        low < high && routes.iter().any(|route| route.target() == param && is_restless(route))
    };
    let is_heard = |param: Param| param.module().is_none_or(|module| s.is_on(module.on()));
    let moving = || Param::all().filter(|&param| moves(param));
    let glides = moving().map(|param| {
        let middle = param.from_normalized(0.5);
        let is_bent = (param.min_count() + param.max_count()).abs_diff(2 * middle) > 1;
        let own = MOVING + LOGARITHMIC * f64::from(is_bent);
        if is_heard(param) { 2.0 * own + extra(param, s) } else { own }
    });
    let running = Module::all().filter(|module| s.is_on(module.on()));
    let following = running.filter(|&module| {
        moving().any(|param| param == Param::TEMPO || param.module() == Some(module))
    });
    ANY * f64::from(!routes.is_empty())
        + EACH * routes.len() as f64
        + used.map(source).sum::<f64>()
        + glides.sum::<f64>()
        + following.map(reading_its_rows).sum::<f64>()
}

fn source(source: Source) -> f64 {
    match source {
        Source::Lfo1 | Source::Lfo2 => 9.0,
        Source::Random => 4.0,
        Source::Envelope => 20.0,
        Source::Pitch => 155.0,
        Source::Note => 105.0,
        _ => 0.0,
    }
}

/// A module reads its rows again in each tick in which one has moved.
fn reading_its_rows(module: Module) -> f64 {
    match module.id() {
        "reverb" => 75.0,
        "drive" | "eq" | "pitch" | "synth" => 40.0,
        "chorus" | "rotary" | "limiter" => 15.0,
        _ => 27.0,
    }
}

/// The numbers that are dearer to follow than the rest of their module's.
fn extra(param: Param, s: Rows) -> f64 {
    if param == row!("reverb.size") {
        // Every line is read between two samples.
        return 0.63 * param.module().and_then(|reverb| modules::cycles(reverb, s)).unwrap_or(0.0);
    }
    match param.id() {
        "reverb.decay" | "delay.time" | "tempo" => 100.0,
        "reverb.predelay" => 50.0,
        "chorus.frequency" | "chorus.period" | "chorus.duty" | "chorus.lfo_rate" => 35.0,
        _ => 0.0,
    }
}
