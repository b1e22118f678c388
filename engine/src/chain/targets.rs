//! The count that each parameter's value heads for: its own, plus its offset.

use crate::controls::Kind;
use crate::in_place::in_place;
use crate::table::{Param, Settings};
use core::mem::MaybeUninit;

/// A way along a parameter's taper, where 1 is the whole range.
pub type Offset = fixed::types::I2F30;

pub(super) struct Targets {
    pub settings: Settings,
    offsets: [Offset; Param::COUNT],
    /// The counts with their offsets.
    played: [i32; Param::COUNT],
}

impl Targets {
    /// The defaults. Out of line, so that its frame is gone before the effects need theirs.
    #[inline(never)]
    pub fn build(place: &mut MaybeUninit<Self>) -> &mut Self {
        let targets = in_place!(place, {
            settings: Settings::default(),
            offsets: [Offset::ZERO; _],
            played: [0; _],
        });
        targets.clear_offsets();
        targets
    }

    #[inline]
    pub fn get(&self, param: Param) -> i32 {
        self.played[param.index()]
    }

    /// Returns the old target and the new, if they differ.
    #[inline]
    pub fn set(&mut self, param: Param, count: i32) -> Option<[i32; 2]> {
        if self.settings.get(param) == count {
            return None;
        }
        self.settings.set(param, count);
        self.update(param)
    }

    /// The same for an offset.
    pub fn set_offset(&mut self, param: Param, offset: Offset) -> Option<[i32; 2]> {
        if param.kind() != Kind::Number || self.offsets[param.index()] == offset {
            return None;
        }
        self.offsets[param.index()] = offset;
        self.update(param)
    }

    pub fn clear_offsets(&mut self) {
        self.offsets.fill(Offset::ZERO);
        Param::all().for_each(|param| self.played[param.index()] = self.settings.get(param));
    }

    /// It lands on a count, in range, as a knob does.
    #[inline]
    fn update(&mut self, param: Param) -> Option<[i32; 2]> {
        let (mut new, offset) = (self.settings.get(param), self.offsets[param.index()]);
        if offset != Offset::ZERO {
            new = param.shifted(new, f64::from(offset.to_bits()) / WHOLE);
        }
        let old = core::mem::replace(&mut self.played[param.index()], new);
        (old != new).then_some([old, new])
    }
}

const WHOLE: f64 = Offset::ONE.to_bits() as f64;

/// A share of the taper as an offset. Past the whole range, more makes no difference.
pub(super) fn offset(share: f64) -> Offset {
    Offset::from_bits((share.clamp(-1.0, 1.0) * WHOLE) as i32)
}
