//! The symbols that a VST3 host looks for, and the factory behind them.

use std::ffi::{c_char, c_void};

use vst3::Steinberg::PClassInfo_::ClassCardinality_::kManyInstances;
use vst3::Steinberg::PFactoryInfo_::FactoryFlags_::kUnicode;
use vst3::Steinberg::Vst::ComponentFlags_::kSimpleModeSupported;
use vst3::Steinberg::*;
use vst3::{Class, ComWrapper};

use super::{Plugin, answer, padded, utf16};
use crate::framework::Diptych;
use crate::{NAME, VERSION};

/// Projects find the plugin by this. Windows orders its bytes differently, as `uid` knows.
const CLASS_ID: TUID = vst3::uid(
    u32::from_be_bytes(*b"Dipt"),
    u32::from_be_bytes(*b"ychM"),
    u32::from_be_bytes(*b"ulti"),
    u32::from_be_bytes(*b"Fx01"),
);
const SDK: &str = "VST 3.8.0";

fn ascii<const N: usize>(text: &str) -> [c_char; N] {
    padded(text.bytes().map(|byte| byte as c_char))
}

fn class(index: i32) -> Option<PClassInfo2> {
    (index == 0).then(|| PClassInfo2 {
        cid: CLASS_ID,
        cardinality: kManyInstances as _,
        category: ascii("Audio Module Class"),
        name: ascii(NAME),
        classFlags: kSimpleModeSupported as _,
        subCategories: ascii("Fx|Modulation"),
        vendor: ascii(NAME),
        version: ascii(VERSION),
        sdkVersion: ascii(SDK),
    })
}

struct Factory;

impl Class for Factory {
    type Interfaces = (IPluginFactory3,);
}

impl IPluginFactoryTrait for Factory {
    unsafe fn getFactoryInfo(&self, place: *mut PFactoryInfo) -> tresult {
        let (vendor, flags) = (ascii(NAME), kUnicode as _);
        // SAFETY: the place is the host's.
        unsafe {
            answer(place, Some(PFactoryInfo { vendor, url: ascii(""), email: ascii(""), flags }))
        }
    }

    unsafe fn countClasses(&self) -> i32 {
        1
    }

    unsafe fn getClassInfo(&self, index: i32, place: *mut PClassInfo) -> tresult {
        let info = class(index).map(|PClassInfo2 { cid, cardinality, category, name, .. }| {
            PClassInfo { cid, cardinality, category, name }
        });
        // SAFETY: the place is the host's.
        unsafe { answer(place, info) }
    }

    unsafe fn createInstance(
        &self,
        id: FIDString,
        interface: FIDString,
        place: *mut *mut c_void,
    ) -> tresult {
        // SAFETY: both ids are sixteen bytes, and the object is asked through its own table.
        unsafe {
            if id.cast::<TUID>().as_ref() != Some(&CLASS_ID)
                || interface.is_null()
                || place.is_null()
            {
                return kInvalidArgument;
            }
            let plugin = ComWrapper::new(Plugin::new());
            let Some(object) = plugin.as_com_ref::<FUnknown>() else { return kNoInterface };
            ((*(*object.as_ptr()).vtbl).queryInterface)(object.as_ptr(), interface.cast(), place)
        }
    }
}

impl IPluginFactory2Trait for Factory {
    unsafe fn getClassInfo2(&self, index: i32, place: *mut PClassInfo2) -> tresult {
        // SAFETY: the place is the host's.
        unsafe { answer(place, class(index)) }
    }
}

impl IPluginFactory3Trait for Factory {
    unsafe fn getClassInfoUnicode(&self, index: i32, place: *mut PClassInfoW) -> tresult {
        let info = class(index).map(|class| PClassInfoW {
            cid: class.cid,
            cardinality: class.cardinality,
            category: class.category,
            name: utf16(NAME),
            classFlags: class.classFlags,
            subCategories: class.subCategories,
            vendor: utf16(NAME),
            version: utf16(VERSION),
            sdkVersion: utf16(SDK),
        });
        // SAFETY: the place is the host's.
        unsafe { answer(place, info) }
    }

    unsafe fn setHostContext(&self, _: *mut FUnknown) -> tresult {
        kResultOk
    }
}

#[unsafe(no_mangle)]
extern "system" fn GetPluginFactory() -> *mut IPluginFactory {
    nice_plug::wrapper::setup_logger::<Diptych>();
    ComWrapper::new(Factory).to_com_ptr().map_or(std::ptr::null_mut(), |factory| factory.into_raw())
}

/// Each system's name for the call after loading. What it passes, if anything, isn't needed.
#[cfg_attr(target_os = "linux", unsafe(export_name = "ModuleEntry"))]
#[cfg_attr(target_os = "macos", unsafe(export_name = "bundleEntry"))]
#[cfg_attr(windows, unsafe(export_name = "InitDll"))]
extern "system" fn enter() -> bool {
    true
}

#[cfg_attr(target_os = "linux", unsafe(export_name = "ModuleExit"))]
#[cfg_attr(target_os = "macos", unsafe(export_name = "bundleExit"))]
#[cfg_attr(windows, unsafe(export_name = "ExitDll"))]
extern "system" fn leave() -> bool {
    true
}
