//! The table's parameters, as the plugin shows them to a host.

use std::collections::HashMap;
use std::ffi::CString;

use clack_extensions::params::{ParamInfoBuffer, ParamInfoFlags, PluginParams};
use clack_extensions::remote_controls::{PluginRemoteControls, RemoteControlsPageBuffer};
use clack_host::events::event_types::ParamValueEvent;
use clack_host::prelude::*;
use diptych_engine::{Param, Settings};

use super::{Plugin, refused};
use crate::Result;

/// A parameter's CLAP id. Its value there counts its steps from zero, or is its position.
#[derive(Clone, Copy)]
struct Address {
    id: ClapId,
    stepped: bool,
}

/// One [`Address`] for each row of the table.
pub(super) struct Addresses(Vec<Address>);

impl Addresses {
    /// Matches parameters by the name that hosts show. The error is one that the plugin lacks.
    pub(super) fn read(
        params: PluginParams,
        plugin: &PluginMainThreadHandle,
    ) -> Result<Self, Param> {
        let mut buffer = ParamInfoBuffer::new();
        let by_name: HashMap<Vec<u8>, Address> = (0..params.count(plugin))
            .filter_map(|index| {
                let info = params.get_info(plugin, index, &mut buffer)?;
                let stepped = info.flags.contains(ParamInfoFlags::IS_STEPPED);
                Some((info.name.to_vec(), Address { id: info.id, stepped }))
            })
            .collect();
        Param::all()
            .map(|param| by_name.get(param.name().as_bytes()).copied().ok_or(param))
            .collect::<Result<_, _>>()
            .map(Self)
    }

    pub(super) fn event(&self, frame: u32, param: Param, count: i32) -> ParamValueEvent {
        let (id, value) = self.to_clap(param, count);
        ParamValueEvent::new(frame, id, Pckn::match_all(), value)
    }

    fn id(&self, param: Param) -> ClapId {
        self.0[param.index()].id
    }

    fn to_clap(&self, param: Param, count: i32) -> (ClapId, f64) {
        let Address { id, stepped } = self.0[param.index()];
        let steps = param.clamp_count(count) - param.min_count();
        (id, if stepped { steps.into() } else { param.to_normalized(count) })
    }

    fn to_count(&self, param: Param, value: f64) -> i32 {
        match self.0[param.index()].stepped {
            true => param.clamp_count(param.min_count().saturating_add(value.round() as i32)),
            false => param.from_normalized(value),
        }
    }
}

impl Plugin {
    /// Sets every parameter, between blocks or while the plugin is inactive.
    pub fn set_all(&mut self, settings: &Settings) {
        let events: Vec<_> =
            Param::all().map(|param| self.addresses.event(0, param, settings.get(param))).collect();
        let events = InputEvents::from_buffer(&events);
        let replies = &mut OutputEvents::void();
        if let Some(stream) = &mut self.stream {
            self.params.flush_active(&mut stream.processor.plugin_handle(), &events, replies);
        } else if let Some(mut handle) = self.instance.inactive_plugin_handle() {
            self.params.flush(&mut handle, &events, replies);
        }
    }

    /// The value that the plugin reports for every parameter.
    pub fn settings(&mut self) -> Result<Settings> {
        let handle = self.instance.plugin_handle();
        let mut settings = Settings::default();
        for param in Param::all() {
            let value = self
                .params
                .get_value(&handle, self.addresses.id(param))
                .ok_or_else(|| refused("report a parameter"))?;
            settings.set(param, self.addresses.to_count(param, value));
        }
        Ok(settings)
    }

    /// The pages that the plugin offers a hardware controller, each with its name.
    pub fn remote_pages(&mut self) -> Vec<(String, Vec<Param>)> {
        let handle = self.instance.plugin_handle();
        let Some(pages) = handle.get_extension::<PluginRemoteControls>() else { return Vec::new() };
        let mut buffer = RemoteControlsPageBuffer::new();
        let param = |id| Param::all().find(|&param| Some(self.addresses.id(param)) == id);
        let page = |index| {
            let page = pages.get(&handle, index, &mut buffer)?;
            Some((
                String::from_utf8_lossy(page.page_name).into_owned(),
                page.param_ids.into_iter().filter_map(param).collect(),
            ))
        };
        (0..pages.count(&handle)).filter_map(page).collect()
    }

    /// The text that a DAW would show for this count.
    pub fn format(&mut self, param: Param, count: i32) -> Option<String> {
        let (id, value) = self.addresses.to_clap(param, count);
        let mut buffer = [0; 256];
        let handle = self.instance.plugin_handle();
        let text = self.params.value_to_text(&handle, id, value, &mut buffer).ok()?;
        String::from_utf8(text.to_vec()).ok()
    }

    /// The count that this text would set if it were typed into a DAW.
    pub fn parse(&mut self, param: Param, text: &str) -> Option<i32> {
        let text = CString::new(text).ok()?;
        let handle = self.instance.plugin_handle();
        let value = self.params.text_to_value(&handle, self.addresses.id(param), &text)?;
        Some(self.addresses.to_count(param, value))
    }
}
