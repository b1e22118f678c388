//! The state that a host saves: its version, its checks, and what it holds besides parameters.

use std::collections::BTreeMap;

use diptych_engine::{KNOBS, Param, Preset};
use nice_plug::plugin::{ParamValue, PluginState};
use serde::{Deserialize, Serialize};

use crate::params::stored;

const FORMAT: u32 = 1;
const FORMAT_FIELD: &str = "format";
const EXTRAS_FIELD: &str = "panel";
/// Never saved: it carries the reason for a refusal from [`prepare`] to the instance.
const REFUSAL_FIELD: &str = "refusal";

/// The parts of a preset that are not parameters.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Label {
    pub name: String,
    pub description: String,
    /// The ids of the parameters on the pedal's knobs.
    knobs: [Option<String>; KNOBS],
}

impl Label {
    pub(crate) fn new(name: &str, description: &str, knobs: [Option<Param>; KNOBS]) -> Self {
        Self {
            name: name.to_owned(),
            description: description.to_owned(),
            knobs: knobs.map(|knob| Some(knob?.id().to_owned())),
        }
    }

    pub(crate) fn knobs(&self) -> [Option<Param>; KNOBS] {
        self.knobs.each_ref().map(|id| Param::find(id.as_deref()?))
    }
}

impl Default for Label {
    /// That of the factory preset which leaves every parameter at its default.
    fn default() -> Self {
        match Preset::find("Default") {
            Some(preset) => Self::new(preset.name(), preset.description(), preset.knobs()),
            None => Self::new("", "", [None; KNOBS]),
        }
    }
}

/// The editor's size in points, and the user's scale on top of the system's.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Window {
    pub width: u16,
    pub height: u16,
    pub zoom_percent: u16,
}

impl Window {
    pub(crate) const SMALLEST: Self = Self { width: 920, height: 600, zoom_percent: 100 };
    pub(crate) const LARGEST: Self = Self { width: 3840, height: 2160, zoom_percent: 200 };

    pub(crate) fn zoom(self) -> f32 {
        f32::from(self.zoom_percent) / 100.0
    }

    pub(crate) fn size(self) -> egui::Vec2 {
        egui::vec2(self.width.into(), self.height.into())
    }

    fn clamped(self) -> Self {
        let (low, high) = (Self::SMALLEST, Self::LARGEST);
        Self {
            width: self.width.clamp(low.width, high.width),
            height: self.height.clamp(low.height, high.height),
            zoom_percent: self.zoom_percent.clamp(low.zoom_percent, high.zoom_percent),
        }
    }
}

impl Default for Window {
    fn default() -> Self {
        Self { width: 1100, height: 720, zoom_percent: 100 }
    }
}

#[derive(Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Extras {
    pub preset: Label,
    pub window: Window,
    /// Why the last state was not loaded, until the panel has said so.
    #[serde(skip)]
    pub refusal: Option<String>,
}

impl Extras {
    pub(crate) fn to_fields(&self) -> BTreeMap<String, String> {
        let json = serde_json::to_string(self).expect("strings and integers always serialize");
        BTreeMap::from([(FORMAT_FIELD.into(), FORMAT.to_string()), (EXTRAS_FIELD.into(), json)])
    }

    /// Takes fields that have been through [`prepare`].
    pub(crate) fn load_fields(&mut self, fields: &BTreeMap<String, String>) {
        if let Some(reason) = fields.get(REFUSAL_FIELD) {
            self.refusal = Some(reason.clone());
        } else if let Ok(extras) = Self::parse(fields) {
            *self = Self { window: extras.window.clamped(), ..extras };
        }
    }

    fn parse(fields: &BTreeMap<String, String>) -> serde_json::Result<Self> {
        serde_json::from_str(fields.get(EXTRAS_FIELD).map_or("{}", String::as_str))
    }
}

/// Gives a sound state the default of each parameter that it lacks, and empties any other.
///
/// The framework lets a plugin edit a state but not fail its load, so emptying is how we refuse.
pub(crate) fn prepare(state: &mut PluginState) {
    if let Err(reason) = check(state) {
        nice_plug::nice_error!("The saved state was not loaded: {reason}");
        state.params.clear();
        state.fields = BTreeMap::from([(REFUSAL_FIELD.into(), reason)]);
        return;
    }
    for param in Param::all() {
        let default = || stored(param, param.default_count());
        state.params.entry(param.id().to_owned()).or_insert_with(default);
    }
}

fn check(state: &PluginState) -> Result<(), String> {
    match state.fields.get(FORMAT_FIELD).and_then(|text| text.parse().ok()) {
        Some(FORMAT) => {}
        Some(newer) if newer > FORMAT => {
            return Err(format!("it is in format {newer}, from a newer Diptych"));
        }
        _ => return Err("its format number is missing or damaged".into()),
    }
    Extras::parse(&state.fields).map_err(|_| "its preset name or window size is damaged")?;
    for param in Param::all() {
        let Some(value) = state.params.get(param.id()) else { continue };
        let legal = match (stored(param, param.default_count()), value) {
            (ParamValue::Bool(_), ParamValue::Bool(_)) => true,
            (ParamValue::I32(_), &ParamValue::I32(count)) => param.clamp_count(count) == count,
            (ParamValue::F32(_), ParamValue::F32(position)) => (0.0..=1.0).contains(position),
            _ => false,
        };
        if !legal {
            return Err(format!("its value for {} is damaged", param.id()));
        }
    }
    Ok(())
}
