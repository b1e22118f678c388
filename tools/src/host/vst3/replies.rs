//! The changes of parameters that a VST3 plugin gives back with a block.

use std::cell::{Cell, RefCell};

use diptych_engine::Param;
use vst3::Steinberg::Vst::*;
use vst3::Steinberg::*;
use vst3::{Class, ComWrapper};

use super::pointer;

/// Stands for the queue that was last asked for. It has its room before the block.
pub(super) struct Points {
    id: Cell<ParamID>,
    /// Each with its frame.
    pub all: RefCell<Vec<(ParamID, i32, f64)>>,
}

impl Class for Points {
    type Interfaces = (IParamValueQueue,);
}

impl IParamValueQueueTrait for Points {
    unsafe fn getParameterId(&self) -> ParamID {
        self.id.get()
    }

    unsafe fn getPointCount(&self) -> i32 {
        0
    }

    unsafe fn getPoint(&self, _: i32, _: *mut i32, _: *mut f64) -> tresult {
        kResultFalse
    }

    unsafe fn addPoint(&self, frame: i32, value: f64, _: *mut i32) -> tresult {
        self.all.borrow_mut().push((self.id.get(), frame, value));
        kResultOk
    }
}

pub(super) struct Replies(pub ComWrapper<Points>);

impl Default for Replies {
    fn default() -> Self {
        let all = Vec::with_capacity(Param::COUNT).into();
        Self(ComWrapper::new(Points { id: Cell::new(0), all }))
    }
}

impl Class for Replies {
    type Interfaces = (IParameterChanges,);
}

impl IParameterChangesTrait for Replies {
    unsafe fn getParameterCount(&self) -> i32 {
        0
    }

    unsafe fn getParameterData(&self, _: i32) -> *mut IParamValueQueue {
        std::ptr::null_mut()
    }

    unsafe fn addParameterData(&self, id: *const ParamID, _: *mut i32) -> *mut IParamValueQueue {
        // SAFETY: the plugin passes an id.
        self.0.id.set(unsafe { *id });
        pointer(&self.0)
    }
}
