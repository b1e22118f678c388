//! The count that each parameter's value heads for: its own, plus its offset.

use crate::controls::Kind;
use crate::table::{Param, Settings};
use core::mem::MaybeUninit;

/// A way along a parameter's taper, where 1 is the whole range.
pub type Offset = fixed::types::I2F30;

pub(super) struct Targets {
    pub settings: Settings,
    offsets: [Offset; Param::COUNT],
}

impl Targets {
    /// The defaults. Out of line, so that its frame is gone before the effects need theirs.
    #[inline(never)]
    pub fn build(place: &mut MaybeUninit<Self>) -> &mut Self {
        place.write(Self { settings: Settings::default(), offsets: [Offset::ZERO; _] })
    }

    #[inline]
    pub fn get(&self, param: Param) -> i32 {
        let (own, offset) = (self.settings.get(param), self.offsets[param.index()]);
        if offset == Offset::ZERO { own } else { shifted(param, own, offset) }
    }

    /// Returns the old target and the new, if they differ.
    #[inline]
    pub fn set(&mut self, param: Param, count: i32) -> Option<[i32; 2]> {
        let (old, offset) = (self.settings.get(param), self.offsets[param.index()]);
        self.settings.set(param, count);
        let new = self.settings.get(param);
        if old == new || offset == Offset::ZERO {
            return change(old, new);
        }
        change(shifted(param, old, offset), shifted(param, new, offset))
    }

    /// The same for an offset.
    pub fn set_offset(&mut self, param: Param, offset: Offset) -> Option<[i32; 2]> {
        let old = self.get(param);
        if param.kind() == Kind::Number {
            self.offsets[param.index()] = offset;
        }
        change(old, self.get(param))
    }

    pub fn clear_offsets(&mut self) {
        self.offsets.fill(Offset::ZERO);
    }
}

fn change(old: i32, new: i32) -> Option<[i32; 2]> {
    (old != new).then_some([old, new])
}

/// It lands on a count, in range, as a knob does.
#[cold]
fn shifted(param: Param, count: i32, offset: Offset) -> i32 {
    let share = f64::from(offset.to_bits()) / f64::from(Offset::ONE.to_bits());
    param.from_normalized(param.to_normalized(count) + share)
}
