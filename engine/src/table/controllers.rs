//! Which parameter each MIDI controller sets.

use super::{Param, global};
use crate::controls::Kind;

/// A sound's CC map. By default CC 11 is `expression`, and CC 16 to 19 are the macros.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Controllers([u16; Self::COUNT as usize]);

const NONE: u16 = u16::MAX;

impl Controllers {
    /// The numbers under this can be mapped. The rest are MIDI's channel modes.
    pub const COUNT: u8 = 120;

    const DEFAULT: Self = {
        let (mut map, mut n) = ([NONE; _], 0);
        map[11] = global::EXPRESSION as u16;
        while n < 4 {
            map[16 + n] = (global::MACRO1 + n) as u16;
            n += 1;
        }
        Self(map)
    };

    /// The parameter that a controller sets.
    pub fn get(&self, number: u8) -> Option<Param> {
        self.0.get(usize::from(number)).filter(|&&index| index != NONE).map(|&index| Param(index))
    }

    /// Maps a controller, or frees it. A number from [`Self::COUNT`] up is ignored.
    pub fn set(&mut self, number: u8, param: Option<Param>) {
        if let Some(place) = self.0.get_mut(usize::from(number)) {
            *place = param.map_or(NONE, |param| param.0);
        }
    }

    /// The controllers that are mapped, by rising number.
    pub fn iter(&self) -> impl Iterator<Item = (u8, Param)> + Clone + '_ {
        (0..Self::COUNT).filter_map(|number| Some((number, self.get(number)?)))
    }

    /// The controllers whose job isn't their default one.
    pub fn changes(&self) -> impl Iterator<Item = (u8, Option<Param>)> + Clone + '_ {
        let all = (0..Self::COUNT).map(|number| (number, self.get(number)));
        all.filter(|&(number, param)| param != Self::DEFAULT.get(number))
    }

    /// The parameter and the count that a controller's value sets. A number follows its taper, and a
    /// switch or a choice shares the values out evenly.
    pub fn apply(&self, number: u8, value: u8) -> Option<(Param, i32)> {
        let (param, value) = (self.get(number)?, value.min(127));
        let count = match param.kind() {
            Kind::Number => param.from_normalized(f64::from(value) / 127.0),
            _ => i32::from(value) * (param.max_count() + 1) / 128,
        };
        Some((param, count))
    }
}

impl Default for Controllers {
    fn default() -> Self {
        Self::DEFAULT
    }
}

impl core::fmt::Debug for Controllers {
    fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        f.debug_map().entries(self.iter()).finish()
    }
}
