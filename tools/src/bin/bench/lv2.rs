//! As much of an LV2 host as timing a plugin needs. It loads liblilv when it runs, so that the
//! project builds without it.

#![allow(unsafe_code, reason = "lilv and LV2 are C interfaces")]

use std::ffi::{CStr, CString, c_char, c_void};
use std::ptr::{null, null_mut};
use std::sync::Mutex;

use diptych::{Error, Result};
use libloading::Library;

use crate::{BLOCK, RATE};

const PORT_WORDS: usize = 4096;

type Pointer = *const c_void;

#[repr(C)]
struct Descriptor {
    uri: Pointer,
    instantiate: Pointer,
    connect: unsafe extern "C" fn(Pointer, u32, *mut f32),
    activate: Option<unsafe extern "C" fn(Pointer)>,
    run: unsafe extern "C" fn(Pointer, u32),
}

#[repr(C)]
struct LilvInstance(&'static Descriptor, Pointer);

#[repr(C)]
struct UriMap(Pointer, unsafe extern "C" fn(Pointer, *const c_char) -> u32);

#[repr(C)]
struct Feature(*const c_char, Pointer);

/// An option of the instance: its context and subject, its key, and its value's size, type and place.
#[repr(C)]
struct HostOption(u32, u32, u32, u32, u32, *const i32);

/// No peer has work for another thread while it plays, but some insist on the offer.
#[repr(C)]
struct Scheduler(Pointer, unsafe extern "C" fn(Pointer, u32, Pointer) -> u32);

unsafe extern "C" fn refuse_work(_: Pointer, _: u32, _: Pointer) -> u32 {
    1
}

/// What the host offers, as a list that ends in a null. It lives until the process ends.
fn features() -> *const *const Feature {
    fn leak<T>(value: T) -> *const T {
        Box::leak(Box::new(value))
    }
    // SAFETY: it is a C string.
    let id = |uri: &CStr| unsafe { map_uri(null(), uri.as_ptr()) };
    let (key, int) = (
        id(c"http://lv2plug.in/ns/ext/buf-size#maxBlockLength"),
        id(c"http://lv2plug.in/ns/ext/atom#Int"),
    );
    let options =
        [HostOption(0, 0, key, 4, int, leak(BLOCK as i32)), HostOption(0, 0, 0, 0, 0, null())];
    let feature = |uri: &'static CStr, data: Pointer| leak(Feature(uri.as_ptr(), data));
    leak([
        feature(c"http://lv2plug.in/ns/ext/urid#map", leak(UriMap(null(), map_uri)).cast()),
        feature(c"http://lv2plug.in/ns/ext/options#options", leak(options).cast()),
        feature(
            c"http://lv2plug.in/ns/ext/worker#schedule",
            leak(Scheduler(null(), refuse_work)).cast(),
        ),
        null(),
    ])
    .cast()
}

unsafe extern "C" fn map_uri(_: Pointer, uri: *const c_char) -> u32 {
    static URIS: Mutex<Vec<CString>> = Mutex::new(Vec::new());
    // SAFETY: the plugin passes a C string.
    let (uri, mut uris) = (unsafe { CStr::from_ptr(uri) }.to_owned(), URIS.lock().unwrap());
    let index = uris.iter().position(|known| *known == uri).unwrap_or_else(|| {
        uris.push(uri);
        uris.len() - 1
    });
    index as u32 + 1
}

/// Calls a function of lilv, whose signature the arguments' types and the result's give.
macro_rules! lilv {
    ($library:expr, $name:ident($($argument:expr => $type:ty),*) -> $result:ty) => {{
        let name = stringify!($name).as_bytes();
        let function = $library.get::<unsafe extern "C" fn($($type),*) -> $result>(name);
        function.map_err(Error::new)?($($argument),*)
    }};
}

#[derive(Clone, Copy)]
pub struct World {
    library: &'static Library,
    world: Pointer,
}

/// It lives until the process ends.
pub struct Instance {
    instance: &'static LilvInstance,
    /// A buffer for each port, long enough for a block or an empty list of events.
    ports: Vec<Vec<f32>>,
    inputs: Vec<usize>,
    outputs: Vec<usize>,
    /// The control that is automated.
    swept: Option<usize>,
    notices: Option<usize>,
}

impl World {
    pub fn load() -> Result<Self> {
        // SAFETY: the signatures are those of lilv.h.
        unsafe {
            let library =
                &*Box::leak(Box::new(Library::new("liblilv-0.so.0").map_err(Error::new)?));
            let world = lilv!(library, lilv_world_new() -> Pointer);
            lilv!(library, lilv_world_load_all(world => Pointer) -> ());
            Ok(Self { library, world })
        }
    }

    pub fn instance(&self, uri: &str, controls: &[(&str, f32)], swept: &str) -> Result<Instance> {
        let (Self { library, world }, name) = (*self, CString::new(uri).map_err(Error::new)?);
        let missing = || Error::new(format_args!("can't load the LV2 plugin {uri}"));
        let features = features();
        // SAFETY: the signatures are those of lilv.h and lv2.h, and every port gets a buffer that
        // outlives the calls which use it.
        unsafe {
            let node = lilv!(library, lilv_new_uri(world => Pointer, name.as_ptr() => *const c_char) -> Pointer);
            let plugins = lilv!(library, lilv_world_get_all_plugins(world => Pointer) -> Pointer);
            let plugin = lilv!(library, lilv_plugins_get_by_uri(plugins => Pointer, node => Pointer) -> Pointer);
            plugin.as_ref().ok_or_else(missing)?;
            let instance = lilv!(library, lilv_plugin_instantiate(plugin => Pointer, RATE.into() => f64, features => *const *const Feature) -> *const LilvInstance);
            let instance = instance.as_ref().ok_or_else(missing)?;
            let mut defaults = vec![
                0.0;
                lilv!(library, lilv_plugin_get_num_ports(plugin => Pointer) -> u32)
                    as usize
            ];
            lilv!(library, lilv_plugin_get_port_ranges_float(plugin => Pointer, null_mut() => *mut f32, null_mut() => *mut f32, defaults.as_mut_ptr() => *mut f32) -> ());

            let mut host = Instance {
                instance,
                ports: vec![],
                inputs: vec![],
                outputs: vec![],
                swept: None,
                notices: None,
            };
            for (index, default) in defaults.into_iter().enumerate() {
                let port = lilv!(library, lilv_plugin_get_port_by_index(plugin => Pointer, index as u32 => u32) -> Pointer);
                let symbol = lilv!(library, lilv_port_get_symbol(plugin => Pointer, port => Pointer) -> Pointer);
                let symbol = CStr::from_ptr(
                    lilv!(library, lilv_node_as_string(symbol => Pointer) -> *const c_char),
                )
                .to_string_lossy();
                let mut buffer = vec![0.0; PORT_WORDS];
                host.swept = host.swept.or((symbol == swept).then_some(index));
                match &*symbol {
                    "in_l" | "in_r" | "input" | "lv2_audio_in_1" | "lv2_audio_in_2" => {
                        host.inputs.push(index)
                    }
                    "out_l" | "out_r" | "outputl" | "outputr" | "lv2_audio_out_1"
                    | "lv2_audio_out_2" => host.outputs.push(index),
                    // A sequence's size: its header, and no events.
                    "events_in" | "midi_in" | "events_out" | "lv2_events_in" | "lv2_events_out"
                    | "in_ui" => buffer[0] = f32::from_bits(8),
                    // The room for events, which LSP's plugins want afresh in each block.
                    "out_ui" => host.notices = Some(index),
                    _ => {
                        buffer[0] = controls
                            .iter()
                            .find(|control| control.0 == symbol)
                            .map_or(default, |control| control.1)
                    }
                }
                (instance.0.connect)(instance.1, index as u32, buffer.as_mut_ptr());
                host.ports.push(buffer);
            }
            instance.0.activate.inspect(|activate| activate(instance.1));
            Ok(host)
        }
    }
}

impl Instance {
    /// In place. `control` may give each block a value for the automated control. A plugin that turns out
    /// silent or broken is an error, not a fast peer.
    pub fn play(
        &mut self,
        [left, right]: [&mut [f32]; 2],
        frames: usize,
        control: impl Fn(usize) -> Option<f32>,
    ) -> Result<()> {
        let swept =
            self.swept.ok_or_else(|| Error::new("an LV2 peer lacks its automated control"))?;
        for (n, (left, right)) in
            left.chunks_mut(frames.min(BLOCK)).zip(right.chunks_mut(frames.min(BLOCK))).enumerate()
        {
            let frames = left.len();
            for (&port, block) in self.inputs.iter().zip([&*left, &*right]) {
                self.ports[port][..frames].copy_from_slice(block);
            }
            control(n).into_iter().for_each(|value| self.ports[swept][0] = value);
            self.notices
                .into_iter()
                .for_each(|port| self.ports[port][0] = f32::from_bits(4 * PORT_WORDS as u32 - 8));
            // SAFETY: every port is connected to a buffer of more than a block.
            unsafe { (self.instance.0.run)(self.instance.1, frames as u32) };
            for (&port, block) in self.outputs.iter().zip([left, right]) {
                block.copy_from_slice(&self.ports[port][..frames]);
            }
        }
        let sounds = left[left.len() / 2..][..BLOCK].iter().any(|x| x.is_normal());
        if sounds { Ok(()) } else { Err(Error::new("an LV2 peer made no sound")) }
    }
}
