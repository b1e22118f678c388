//! The table's groups, as the tree of units in which hosts list the parameters.

use std::collections::BTreeSet;
use std::sync::LazyLock;

use diptych_engine::Param;
use vst3::Steinberg::Vst::*;
use vst3::Steinberg::*;

use super::{Plugin, answer, utf16};

/// Each group's path, at the place that is its id. The root's is empty, and so first.
static PATHS: LazyLock<Vec<&'static str>> = LazyLock::new(|| {
    let lineage = |param: Param| std::iter::successors(Some(param.group()), |path| parent(path));
    Vec::from_iter(Param::all().flat_map(lineage).collect::<BTreeSet<_>>())
});

fn parent(path: &str) -> Option<&str> {
    (!path.is_empty()).then(|| path.rsplit_once('/').map_or("", |(parent, _)| parent))
}

pub(super) fn id_of(path: &str) -> UnitID {
    PATHS.binary_search(&path).map_or(kRootUnitId, |place| place as UnitID)
}

/// There are no programs: presets are the panel's.
impl IUnitInfoTrait for Plugin {
    unsafe fn getUnitCount(&self) -> i32 {
        PATHS.len() as i32
    }

    unsafe fn getUnitInfo(&self, index: i32, place: *mut UnitInfo) -> tresult {
        let info = PATHS.get(index as usize).map(|path| UnitInfo {
            id: index,
            parentUnitId: parent(path).map_or(kNoParentUnitId, id_of),
            name: utf16(path.rsplit('/').find(|name| !name.is_empty()).unwrap_or("Root")),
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
