//! MIDI's controllers, which VST3 only passes as changes of parameters.
//!
//! One hidden parameter stands for each controller, on every channel. They are listed after the
//! table's, hold no value, and can't be automated.

use diptych_engine::midi::Message;
use vst3::ComRef;
use vst3::Steinberg::Vst::ParameterInfo_::ParameterFlags_::{kIsHidden, kIsReadOnly};
use vst3::Steinberg::Vst::*;
use vst3::Steinberg::*;

use super::queue::{Cursor, Point, cursors};
use super::{Plugin, utf16, verdict};

pub(super) const COUNT: usize = 128;
const FIRST_ID: ParamID = 0x7FFF_FF00;
/// The position that each reports, which is none of MIDI's values. A host that sends every parameter
/// its own value back, as on loading a project, thereby moves no controller.
pub(super) const REST: f64 = 1.0 / 512.0;

/// The controller that a parameter stands for.
pub(super) fn number(id: ParamID) -> Option<u8> {
    id.checked_sub(FIRST_ID).filter(|&number| number < COUNT as u32).map(|number| number as u8)
}

pub(super) fn value(position: f64) -> u8 {
    (position.clamp(0.0, 1.0) * 127.0).round() as u8
}

pub(super) fn describe(number: usize) -> Option<ParameterInfo> {
    let name = utf16(&format!("MIDI CC {number}"));
    (number < COUNT).then(|| ParameterInfo {
        id: FIRST_ID + number as ParamID,
        title: name,
        shortTitle: name,
        units: utf16(""),
        stepCount: 0,
        defaultNormalizedValue: REST,
        unitId: kRootUnitId,
        flags: kIsHidden | kIsReadOnly,
    })
}

impl IMidiMappingTrait for Plugin {
    unsafe fn getMidiControllerAssignment(
        &self,
        bus: i32,
        _: i16,
        number: CtrlNumber,
        place: *mut ParamID,
    ) -> tresult {
        let known = bus == 0 && (0..COUNT as CtrlNumber).contains(&number);
        // SAFETY: the place is the host's.
        let place = unsafe { place.as_mut() }.filter(|_| known);
        verdict(place.map(|place| *place = FIRST_ID + number as ParamID).is_some())
    }
}

/// A block's controllers, with room for a queue for each.
pub(super) struct Controls(Vec<(u8, Cursor, Point)>);

impl Default for Controls {
    fn default() -> Self {
        Self(Vec::with_capacity(COUNT))
    }
}

impl Controls {
    pub(super) fn read(&mut self, changes: Option<ComRef<IParameterChanges>>) {
        self.0.clear();
        let Some(changes) = changes else { return };
        let queues = cursors(changes).filter_map(|(id, mut cursor)| {
            let number = number(id)?;
            cursor.next(changes).map(|first| (number, cursor, first))
        });
        self.0.extend(queues.take(COUNT));
    }

    /// The earliest message that is left, with its frame, unless it comes after `frame`.
    pub(super) fn next_up_to(
        &mut self,
        frame: usize,
        changes: Option<ComRef<IParameterChanges>>,
    ) -> Option<(usize, Message)> {
        loop {
            let place = (0..self.0.len()).min_by_key(|&place| self.0[place].2.0)?;
            let (number, ref mut cursor, (at, position)) = self.0[place];
            let at = Some(at.max(0) as usize).filter(|&at| at <= frame)?;
            match cursor.next(changes?) {
                Some(next) => self.0[place].2 = next,
                None => _ = self.0.remove(place),
            }
            if position != REST {
                return Some((at, Message::Control { channel: 0, number, value: value(position) }));
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use diptych_engine::Param;

    use super::*;

    #[test]
    fn no_parameter_of_the_table_has_a_controllers_id() {
        assert!(Param::all().all(|param| number(crate::params::host_id(param)).is_none()));
    }
}
