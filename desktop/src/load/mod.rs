//! What a sound is expected to cost the Daisy pedal, worked out from its settings and its assets' sizes.
//!
//! The figures are modelled cycles a frame, from the project's model of the Seed. No board has
//! confirmed them.

mod assets;
mod chorus;
mod level;
mod modules;
mod routes;
mod rows;

use diptych_engine::asset::Kind;
use diptych_engine::{Module, Settings};

use rows::{Rows, row};

/// A 480 MHz core's cycles in a frame at 48 kHz.
const AVAILABLE: f64 = 10_000.0;
/// The interrupt, the conversions and an empty chain.
const EMPTY: f64 = 214.0;
/// The chain's own work for each module.
const STAGE: f64 = 4.0;
/// Measuring what the modules after one with trails take off its level.
const TRAIL_LEVEL: f64 = 85.0;
/// An input or output gain that isn't unity.
const GAIN: f64 = 19.0;
/// Modules put each other's code and lines out of the caches. A chain whose modules take more than
/// this alone pays `CROWDING` more on the rest.
const UNCROWDED: f64 = 1_500.0;
const CROWDING: f64 = 0.03;
/// A capture leaves nothing else in them.
const CAPTURE_CROWDING: f64 = 0.25;
/// In a chain that nearly fills the pedal, the busy blocks take this much more than the mean.
const BUSY_BLOCKS: f64 = 1.08;

/// A sound's expected load on the Daisy pedal.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Estimate {
    /// The mean share of the pedal's time, where 1 is all of it.
    pub share: f64,
    /// Whether its busy blocks meet their deadline too. If three in a second don't, the pedal gives
    /// the sound up and passes the dry one.
    pub fits: bool,
}

/// Estimates a sound's load while a guitar is played through it, without allocating.
///
/// Bypass is ignored and a synth counts as sounding, since a footswitch or a note can make them so.
/// Routes count, and trails don't: a pedal ends those when it has no time for them.
///
/// ```
/// let estimate = diptych::load::estimate(&diptych_engine::Settings::default());
/// assert!(estimate.fits && estimate.share < 0.1);
/// ```
pub fn estimate(settings: &Settings) -> Estimate {
    let played = routes::as_played(settings);
    let s = Rows(&played);
    let running = Module::all().filter(|module| s.is_on(module.on()));
    let alone = running.filter_map(|module| Some(STAGE + modules::cycles(module, s)?));
    let (sum, largest) = alone.fold((0.0, 0.0), |(sum, most), own| (sum + own, own.max(most)));
    let has_capture = settings.is_playing(Kind::Capture) && settings.asset(Kind::Capture).is_some();
    let crowding = if has_capture { CAPTURE_CROWDING } else { CROWDING }
        * (sum - UNCROWDED.max(largest)).max(0.0);
    let gains =
        s.flag(row!("input.gain")) + s.flag(row!("output.gain")).max(s.flag(row!("output.mute")));
    let has_trails = |module: &Module| module.trails().is_some_and(|switch| s.is_on(switch));
    let mut last_first = settings.order().into_iter().rev().filter(|module| s.is_on(module.on()));
    let tapped = last_first.next().is_some_and(|last| !has_trails(&last))
        && last_first.any(|module| has_trails(&module));
    let ends = EMPTY + GAIN * gains + TRAIL_LEVEL * f64::from(tapped);
    let share = (ends + sum + crowding + routes::cycles(Rows(settings))) / AVAILABLE;
    Estimate { share, fits: share * BUSY_BLOCKS < 1.0 }
}

/// Fails, with what would fit, if the sound's capture is by itself too much for the pedal.
pub(crate) fn check(settings: &Settings) -> crate::Result<()> {
    assets::check_capture(Rows(settings))
}

#[cfg(test)]
mod tests {
    use diptych_engine::{Param, Preset, Route, Source};

    use super::*;

    #[test]
    fn every_module_has_a_figure() {
        for module in Module::all() {
            let cycles = modules::cycles(module, Rows(&Settings::default()));
            assert!(
                cycles.is_some_and(|cycles| cycles > 0.0),
                "measure {module:?} with the model's `cycles`, and add it to load/modules.rs"
            );
        }
    }

    #[test]
    fn every_factory_preset_fits_and_costs_the_same_bypassed() {
        for preset in Preset::all() {
            let mut settings = preset.settings();
            let playing = estimate(&settings);
            settings.set(Param::BYPASS, 1);
            assert!(playing.fits && playing == estimate(&settings), "{}", preset.name());
        }
    }

    #[test]
    fn a_route_costs_most_when_its_source_listens_and_least_when_it_rests() {
        let share = |source: Option<Source>| {
            let mut settings = Settings::default();
            let route = source.and_then(|source| Route::new(source, row!("chorus.depth"), 20.0));
            assert!(route.is_none_or(|route| settings.routes_mut().set(route)));
            estimate(&settings).share
        };
        let shares =
            [None, Some(Source::Macro1), Some(Source::Lfo1), Some(Source::Note)].map(share);
        assert!(shares.is_sorted_by(|a, b| a < b), "{shares:?}");
    }

    #[test]
    fn any_sound_has_a_share_between_an_empty_chain_and_twice_the_pedal() {
        let mut dice = fastrand::Rng::with_seed(1);
        for _ in 0..10_000 {
            let mut settings = Settings::default();
            for param in Param::all() {
                let position = [0.0, 1.0, dice.f64()][dice.usize(..3)];
                settings.set(param, param.from_normalized(position));
            }
            let share = estimate(&settings).share;
            assert!((EMPTY / AVAILABLE..2.0).contains(&share), "{share} for {settings:?}");
        }
    }
}
