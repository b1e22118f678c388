//! The table's groups, as the tree of units in which hosts list the parameters.
//!
//! Hosts made with JUCE number the parameters in the order of this tree. So each release has units
//! of its own: a row that joined an older one would move all that come after it.

use std::collections::BTreeSet;
use std::sync::LazyLock;

use diptych_engine::Param;
use vst3::Steinberg::Vst::*;
use vst3::Steinberg::*;

use super::{Plugin, answer, utf16};

/// A group's path, and the release whose parameters it holds.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Unit {
    since: u8,
    path: &'static str,
}

/// Each at the place that is its id, and so the root first.
static UNITS: LazyLock<Vec<Unit>> = LazyLock::new(|| {
    let lineage = |param| std::iter::successors(Some(Unit::of(param)), |unit| unit.parent());
    Vec::from_iter(Param::all().flat_map(lineage).collect::<BTreeSet<_>>())
});

impl Unit {
    const ROOT: Self = Self { since: 0, path: "" };

    fn of(param: Param) -> Self {
        Self { since: param.since(), path: param.group() }
    }

    fn parent(self) -> Option<Self> {
        let above = self.path.rsplit_once('/').map(|(path, _)| Self { path, ..self });
        (self != Self::ROOT).then(|| above.unwrap_or(Self::ROOT))
    }

    fn id(self) -> UnitID {
        UNITS.binary_search(&self).map_or(kRootUnitId, |place| place as UnitID)
    }

    fn name(self) -> String {
        let is_older = |other: &Self| other.path == self.path && other.since < self.since;
        match self.path.rsplit_once('/') {
            Some((_, name)) => name.into(),
            None if self == Self::ROOT => "Root".into(),
            None if UNITS.iter().any(is_older) => format!("{} (more)", self.path),
            None => self.path.into(),
        }
    }
}

pub(super) fn id_of(param: Param) -> UnitID {
    Unit::of(param).id()
}

/// There are no programs: presets are the panel's.
impl IUnitInfoTrait for Plugin {
    unsafe fn getUnitCount(&self) -> i32 {
        UNITS.len() as i32
    }

    unsafe fn getUnitInfo(&self, index: i32, place: *mut UnitInfo) -> tresult {
        let info = UNITS.get(index as usize).map(|unit| UnitInfo {
            id: index,
            parentUnitId: unit.parent().map_or(kNoParentUnitId, Unit::id),
            name: utf16(&unit.name()),
            programListId: kNoProgramListId,
        });
        // SAFETY: the place is the host's.
        unsafe { answer(place, info) }
    }

    unsafe fn getProgramListCount(&self) -> i32 {
        0
    }

    unsafe fn getProgramListInfo(&self, _: i32, _: *mut ProgramListInfo) -> tresult {
        kInvalidArgument
    }

    unsafe fn getProgramName(&self, _: ProgramListID, _: i32, _: *mut String128) -> tresult {
        kInvalidArgument
    }

    unsafe fn getProgramInfo(
        &self,
        _: ProgramListID,
        _: i32,
        _: Vst::CString,
        _: *mut String128,
    ) -> tresult {
        kInvalidArgument
    }

    unsafe fn hasProgramPitchNames(&self, _: ProgramListID, _: i32) -> tresult {
        kInvalidArgument
    }

    unsafe fn getProgramPitchName(
        &self,
        _: ProgramListID,
        _: i32,
        _: i16,
        _: *mut String128,
    ) -> tresult {
        kInvalidArgument
    }

    unsafe fn getSelectedUnit(&self) -> UnitID {
        kRootUnitId
    }

    unsafe fn selectUnit(&self, _: UnitID) -> tresult {
        kResultFalse
    }

    unsafe fn getUnitByBus(
        &self,
        _: MediaType,
        _: BusDirection,
        _: i32,
        _: i32,
        _: *mut UnitID,
    ) -> tresult {
        kResultFalse
    }

    unsafe fn setUnitProgramData(&self, _: i32, _: i32, _: *mut IBStream) -> tresult {
        kInvalidArgument
    }
}
