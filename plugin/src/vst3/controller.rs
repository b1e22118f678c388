//! Parameters, as the host lists, shows and sets them.

use std::sync::atomic::Ordering::Relaxed;

use diptych::value;
use diptych_engine::{Kind, Param};
use vst3::ComRef;
use vst3::Steinberg::Vst::ParameterInfo_::ParameterFlags_::{kCanAutomate, kIsBypass, kIsList};
use vst3::Steinberg::Vst::*;
use vst3::Steinberg::*;

use super::{Plugin, answer, controls, units, utf16, view};
use crate::layout;
use crate::params::{self, by_host_id, count_at, is_stepped, position_of};

fn describe(param: Param) -> ParameterInfo {
    let flag = |flag, holds: bool| if holds { flag } else { 0 };
    ParameterInfo {
        id: params::host_id(param),
        title: utf16(param.name()),
        shortTitle: utf16(param.name()),
        // A value's text has its unit.
        units: utf16(""),
        stepCount: params::steps(param).unwrap_or(0),
        defaultNormalizedValue: position_of(param, param.default_count()).into(),
        unitId: units::id_of(param),
        flags: kCanAutomate
            | flag(kIsBypass, param == Param::BYPASS)
            | flag(kIsList, param.kind() == Kind::Choice),
    }
}

impl IEditControllerTrait for Plugin {
    /// The component is this same object, and has the whole state.
    unsafe fn setComponentState(&self, _: *mut IBStream) -> tresult {
        kResultOk
    }

    unsafe fn setState(&self, _: *mut IBStream) -> tresult {
        kResultOk
    }

    unsafe fn getState(&self, _: *mut IBStream) -> tresult {
        kResultOk
    }

    unsafe fn getParameterCount(&self) -> i32 {
        (Param::COUNT + controls::COUNT) as i32
    }

    unsafe fn getParameterInfo(&self, index: i32, place: *mut ParameterInfo) -> tresult {
        let info = match (index as usize).checked_sub(Param::COUNT) {
            Some(number) => controls::describe(number),
            None => Some(describe(layout::listed()[index as usize])),
        };
        // SAFETY: the place is the host's.
        unsafe { answer(place, info) }
    }

    unsafe fn getParamStringByValue(
        &self,
        id: ParamID,
        position: f64,
        place: *mut String128,
    ) -> tresult {
        let text =
            by_host_id(id).map(|param| value::format(param, count_at(param, position as f32)));
        let text = text.or(controls::number(id).map(|_| controls::value(position).to_string()));
        // SAFETY: the place is the host's.
        unsafe { answer(place, text.as_deref().map(utf16)) }
    }

    unsafe fn getParamValueByString(
        &self,
        id: ParamID,
        text: *mut TChar,
        place: *mut f64,
    ) -> tresult {
        let Some(param) = by_host_id(id).filter(|_| !text.is_null()) else {
            return kInvalidArgument;
        };
        // SAFETY: the text ends in a zero.
        let units = (0..).map(|index| unsafe { *text.add(index) }).take_while(|&unit| unit != 0);
        match value::parse(param, &String::from_utf16_lossy(&units.collect::<Vec<_>>())) {
            // SAFETY: the place is the host's.
            Ok(count) => unsafe { answer(place, Some(position_of(param, count).into())) },
            Err(_) => kResultFalse,
        }
    }

    /// A stepped parameter's plain value is its count, and any other's its position.
    unsafe fn normalizedParamToPlain(&self, id: ParamID, position: f64) -> f64 {
        let stepped = by_host_id(id).filter(|&param| is_stepped(param));
        stepped.map_or(position, |param| count_at(param, position as f32).into())
    }

    unsafe fn plainParamToNormalized(&self, id: ParamID, plain: f64) -> f64 {
        let stepped = by_host_id(id).filter(|&param| is_stepped(param));
        stepped.map_or(plain, |param| position_of(param, param.count(plain)).into())
    }

    unsafe fn getParamNormalized(&self, id: ParamID) -> f64 {
        by_host_id(id).map_or(controls::REST, |param| self.instance.values.position(param).into())
    }

    /// During processing this is only for show: the engine gets the value with a block, on time.
    unsafe fn setParamNormalized(&self, id: ParamID, position: f64) -> tresult {
        if controls::number(id).is_some() {
            return kResultOk;
        }
        let Some(param) = by_host_id(id).filter(|_| position.is_finite()) else {
            return kInvalidArgument;
        };
        let instance = &self.instance;
        match (instance.edits.hold(param), self.processing.load(Relaxed)) {
            (true, _) => {}
            (false, true) => instance.values.show(param, position as f32),
            (false, false) => instance.values.set(param, position as f32),
        }
        instance.socket.news.post();
        kResultOk
    }

    unsafe fn setComponentHandler(&self, handler: *mut IComponentHandler) -> tresult {
        // SAFETY: the handler is the host's.
        self.handler.set(unsafe { ComRef::from_raw(handler) }.map(|it| it.to_com_ptr()));
        kResultOk
    }

    unsafe fn createView(&self, _: FIDString) -> *mut IPlugView {
        view::create(self.editor.clone(), self.instance.clone(), self.handler.clone())
    }
}
