//! The factory presets.

mod amp;
mod chorus;
mod ensemble;
mod modulation;
mod space;
mod tone;

use crate::controls::choice_named;
use crate::table::{Param, Route, Settings, Source};

/// How many knobs a preset can assign on a pedal.
pub const KNOBS: usize = 6;

const CATEGORIES: &[(&str, &[Preset])] = &[
    ("Chorus", chorus::PRESETS),
    ("Ensemble", ensemble::PRESETS),
    ("Modulation", modulation::MODULATION),
    ("Wah", modulation::WAH),
    ("Pitch", modulation::PITCH),
    ("Delay", space::DELAY),
    ("Reverb", space::REVERB),
    ("Drive", tone::DRIVE),
    ("Amp", amp::PRESETS),
    ("Dynamics", tone::DYNAMICS),
    ("Synth", tone::SYNTH),
];

const COUNT: usize = {
    let (mut count, mut n) = (0, 0);
    while n < CATEGORIES.len() {
        (count, n) = (count + CATEGORIES[n].1.len(), n + 1);
    }
    count
};

static ALL: [Preset; COUNT] = {
    let (mut all, mut filled, mut n) = ([chorus::PRESETS[0]; COUNT], 0, 0);
    while n < CATEGORIES.len() {
        let ((category, presets), mut place) = (CATEGORIES[n], 0);
        while place < presets.len() {
            all[filled] = Preset { category, ..presets[place] };
            (filled, place) = (filled + 1, place + 1);
        }
        n += 1;
    }
    all
};

/// A factory preset.
#[derive(Clone, Copy, Debug)]
pub struct Preset {
    name: &'static str,
    description: &'static str,
    category: &'static str,
    changes: &'static [Change],
    routes: &'static [Route],
    knobs: [Option<Param>; KNOBS],
}

impl Preset {
    /// Every factory preset.
    pub fn all() -> &'static [Self] {
        &ALL
    }

    /// The preset with this name, in any letter case.
    pub fn find(name: &str) -> Option<&'static Self> {
        Self::all().iter().find(|preset| preset.name.eq_ignore_ascii_case(name))
    }

    /// Its name.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// A line that says how it sounds.
    pub fn description(&self) -> &'static str {
        self.description
    }

    /// Such as "Chorus" or "Reverb". A category's presets are next to each other in [`Self::all`].
    pub fn category(&self) -> &'static str {
        self.category
    }

    /// Its sound.
    pub fn settings(&self) -> Settings {
        let mut settings = Settings::default();
        self.changes.iter().for_each(|&(param, count)| settings.set(param, count));
        self.routes.iter().for_each(|&route| _ = settings.routes_mut().set(route));
        settings
    }

    /// The parameter that each of a pedal's knobs turns.
    pub fn knobs(&self) -> [Option<Param>; KNOBS] {
        self.knobs
    }

    /// The preset with this name, or a failed build.
    #[cfg(feature = "embedded")]
    pub(crate) const fn named(name: &str) -> Self {
        let mut n = 0;
        while !ALL[n].name.eq_ignore_ascii_case(name) {
            n += 1;
        }
        ALL[n]
    }

    const fn new(
        name: &'static str,
        description: &'static str,
        knob_ids: &[&str],
        changes: &'static [Change],
    ) -> Self {
        let (mut knobs, mut n) = ([None; KNOBS], 0);
        while n < knob_ids.len() {
            knobs[n] = Some(Param::named(knob_ids[n]));
            n += 1;
        }
        Self { name, description, category: "", changes, routes: &[], knobs }
    }

    const fn with_routes(self, routes: &'static [Route]) -> Self {
        Self { routes, ..self }
    }
}

/// A parameter and its count. A wrong id, value or choice stops the build.
type Change = (Param, i32);

const fn set(id: &str, value: f64) -> Change {
    let param = Param::named(id);
    let count = param.count(value);
    assert!(
        (param.value(count) - value).abs() < 1e-9,
        "the value is out of range or between steps"
    );
    (param, count)
}

const fn on(id: &str) -> Change {
    set(id, 1.0)
}

const fn off(id: &str) -> Change {
    set(id, 0.0)
}

const fn route(source: Source, id: &str, percent: f64) -> Route {
    Route::new(source, Param::named(id), percent).expect("a route's target is a number")
}

const fn pick(id: &str, choice: &str) -> Change {
    let param = Param::named(id);
    (param, choice_named(param.choices(), choice) as i32)
}
