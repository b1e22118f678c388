//! Routes: a source that moves a number away from its own count.

use super::Param;
use crate::controls::Kind;

/// What can move a parameter. The LFOs and `Random` span -1..1, and the rest 0..1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each is the parameter, or the group of them, of its name")]
pub enum Source {
    // A source's number is stored, so new ones go last.
    Expression,
    Macro1,
    Macro2,
    Macro3,
    Macro4,
    Lfo1,
    Lfo2,
    /// The input's level, from -60 dBFS to full scale.
    Envelope,
    /// Smooth noise, at about 3 Hz.
    Random,
    /// How fast the notes are changing.
    Pitch,
    /// The played pitch, from 55 to 1760 Hz on a log scale. It holds between notes.
    Note,
}

impl Source {
    const ALL: [(Self, &str, &str); 11] = [
        (Self::Expression, "expression", "Expression"),
        (Self::Macro1, "macro1", "Macro 1"),
        (Self::Macro2, "macro2", "Macro 2"),
        (Self::Macro3, "macro3", "Macro 3"),
        (Self::Macro4, "macro4", "Macro 4"),
        (Self::Lfo1, "lfo1", "LFO 1"),
        (Self::Lfo2, "lfo2", "LFO 2"),
        (Self::Envelope, "envelope", "Envelope"),
        (Self::Random, "random", "Random"),
        (Self::Pitch, "pitch", "Pitch Change"),
        (Self::Note, "note", "Played Note"),
    ];

    /// Every source.
    pub fn all() -> impl ExactSizeIterator<Item = Self> + Clone {
        Self::ALL.iter().map(|entry| entry.0)
    }

    /// The source with exactly this id.
    pub fn find(id: &str) -> Option<Self> {
        Self::all().find(|source| source.id() == id)
    }

    /// Such as `lfo1`.
    pub const fn id(self) -> &'static str {
        Self::ALL[self as usize].1
    }

    /// Such as "LFO 1".
    pub const fn name(self) -> &'static str {
        Self::ALL[self as usize].2
    }

    /// Whether it goes below 0.
    pub const fn is_bipolar(self) -> bool {
        matches!(self, Self::Lfo1 | Self::Lfo2 | Self::Random)
    }
}

/// A source, the number that it moves, and by how much of that number's taper.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Route {
    source: Source,
    target: Param,
    /// In tenths of a percent.
    pub(crate) tenths: i16,
}

impl Route {
    /// `None` unless the target is a number. The amount is rounded to 0.1, within -100 to 100.
    pub const fn new(source: Source, target: Param, percent: f64) -> Option<Self> {
        let tenths = super::entries::round(percent.clamp(-100.0, 100.0) * 10.0) as i16;
        if matches!(target.kind(), Kind::Number) {
            Some(Self { source, target, tenths })
        } else {
            None
        }
    }

    /// What moves it.
    pub const fn source(self) -> Source {
        self.source
    }

    /// What is moved.
    pub const fn target(self) -> Param {
        self.target
    }

    /// The share of the target's taper that a source of 1 covers, from -100 to 100.
    pub const fn percent(self) -> f64 {
        self.tenths as f64 / 10.0
    }
}

/// A sound's routes. A target's position is its own plus the sum of amount x source, kept in range.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Routes([Option<Route>; Self::MOST]);

impl Routes {
    /// How many a sound can have.
    pub const MOST: usize = 8;

    /// The routes, in the order in which they were added.
    pub fn iter(&self) -> impl Iterator<Item = Route> + Clone + '_ {
        self.0.iter().map_while(|&route| route)
    }

    /// How many there are.
    pub fn len(&self) -> usize {
        self.iter().count()
    }

    /// Whether there are none.
    pub fn is_empty(&self) -> bool {
        self.0[0].is_none()
    }

    /// Adds a route, in the place of any from the same source to the same target. Returns false, and
    /// changes nothing, if there is no room.
    #[must_use = "there may be no room"]
    pub fn set(&mut self, route: Route) -> bool {
        let is_twin = |old: Route| (old.source, old.target) == (route.source, route.target);
        let place = self.0.iter_mut().find(|place| place.is_none_or(is_twin));
        place.map(|place| *place = Some(route)).is_some()
    }

    /// Removes the route from this source to this target, if there is one.
    pub fn remove(&mut self, source: Source, target: Param) {
        let found = self.iter().position(|old| (old.source, old.target) == (source, target));
        if let Some(at) = found {
            self.0[at] = None;
            self.0[at..].rotate_left(1);
        }
    }

    /// The lowest and the highest count to which they can take a parameter from `count`.
    pub fn reach(&self, param: Param, count: i32) -> [i32; 2] {
        let mut ways = [0.0; 2];
        for route in self.iter().filter(|route| route.target == param) {
            let far = route.percent() / 100.0;
            let near = if route.source.is_bipolar() { -far } else { 0.0 };
            ways = [ways[0] + near.min(far), ways[1] + near.max(far)];
        }
        ways.map(|way| param.shifted(count, way))
    }
}

impl core::fmt::Debug for Routes {
    fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        f.debug_list().entries(self.iter()).finish()
    }
}
