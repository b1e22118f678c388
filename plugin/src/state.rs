//! The state that a host saves: its version, its checks, and what it holds besides parameters.

use diptych::asset::Stored;
use diptych_engine::{KNOBS, Kind, Param, Preset};
use nice_plug::plugin::{ParamValue, PluginState};
use serde::{Deserialize, Serialize};

use crate::params::{count_at, is_stepped, position_of};
use crate::wiring::{KINDS, Wiring};

/// The newest. A state is written in the oldest that can hold it.
const FORMAT: u8 = 2;
const FORMAT_FIELD: &str = "format";
const EXTRAS_FIELD: &str = "panel";
const WIRING_FIELDS: [&str; 2] = ["routes", "controllers"];
/// No more bytes than this are read from a host.
pub(crate) const LARGEST: u64 = 1 << 28;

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
    /// What the panel adds to each preset's input gain, as a count of that.
    #[serde(skip_serializing_if = "is_zero")]
    pub input_trim: i16,
    /// Why the last state was not loaded, until the panel has said so.
    #[serde(skip)]
    pub refusal: Option<String>,
}

fn is_zero(count: &i16) -> bool {
    *count == 0
}

/// A state that has been read.
pub(crate) struct State {
    /// One for each parameter: the default's where the state lacks it.
    pub positions: Vec<f32>,
    pub wiring: Wiring,
    pub extras: Extras,
}

/// A switch or a stepped parameter is stored as its count, and any other as its position.
fn stored(param: Param, position: f32) -> ParamValue {
    match param.kind() {
        Kind::Switch => ParamValue::Bool(count_at(param, position) != 0),
        _ if is_stepped(param) => ParamValue::I32(count_at(param, position)),
        _ => ParamValue::F32(position),
    }
}

/// `None` for a value of the wrong type, or out of range.
fn position(param: Param, value: &ParamValue) -> Option<f32> {
    match (stored(param, 0.0), value) {
        (ParamValue::Bool(_), &ParamValue::Bool(on)) => Some(on.into()),
        (ParamValue::I32(_), &ParamValue::I32(count)) => {
            (param.clamp_count(count) == count).then(|| position_of(param, count))
        }
        (ParamValue::F32(_), &ParamValue::F32(at)) => (0.0..=1.0).contains(&at).then_some(at),
        _ => None,
    }
}

pub(crate) fn write(position: impl Fn(Param) -> f32, wiring: Wiring, extras: &Extras) -> Vec<u8> {
    const SURE: &str = "strings and numbers always serialize";
    let is_used = |param: Param| count_at(param, position(param)) != param.default_count();
    let is_new = wiring != Wiring::default()
        || extras.input_trim != 0
        || Param::all().any(|param| param.since() > 1 && is_used(param));
    let format = if is_new { FORMAT } else { 1 };
    let fields = [
        (FORMAT_FIELD, format.to_string()),
        (EXTRAS_FIELD, serde_json::to_string(extras).expect(SURE)),
    ];
    let fields = fields.into_iter().chain(WIRING_FIELDS.into_iter().zip(wiring.to_text()));
    let assets = KINDS
        .iter()
        .zip(wiring.assets)
        .filter_map(|(kind, id)| Some((kind.id(), Stored::of(id?).to_line())));
    let fields = fields.chain(assets).filter(|(_, text)| !text.is_empty());
    let entry = |param: Param| (param.id().to_owned(), stored(param, position(param)));
    let state = PluginState {
        version: crate::VERSION.into(),
        params: Param::all().filter(|param| is_new || param.since() == 1).map(entry).collect(),
        fields: fields.map(|(name, text)| (name.into(), text)).collect(),
    };
    serde_json::to_vec(&state).expect(SURE)
}

pub(crate) fn read(json: &[u8]) -> Result<State, String> {
    let state: PluginState =
        serde_json::from_slice(json).map_err(|_| "it is cut off or damaged")?;
    let field = |name| state.fields.get(name).map(String::as_str);
    match field(FORMAT_FIELD).and_then(|text| text.parse::<u32>().ok()) {
        Some(newer) if newer > u32::from(FORMAT) => {
            return Err(format!("it is in format {newer}, from a newer Diptych"));
        }
        Some(1..) => {}
        _ => return Err("its format number is missing or damaged".into()),
    }
    let extras: Extras = serde_json::from_str(field(EXTRAS_FIELD).unwrap_or("{}"))
        .map_err(|_| "its preset name or window size is damaged")?;
    let positions = Param::all().map(|param| match state.params.get(param.id()) {
        Some(value) => {
            position(param, value).ok_or_else(|| format!("its value for {} is damaged", param.id()))
        }
        None => Ok(position_of(param, param.default_count())),
    });
    let wiring = Wiring::from_text(WIRING_FIELDS.map(|name| field(name).unwrap_or_default()))?;
    let assets = KINDS.map(|kind| field(kind.id()).map(|line| Stored::from_line(line).open(kind)));
    Ok(State {
        positions: positions.collect::<Result<_, _>>()?,
        wiring: Wiring { assets, ..wiring },
        extras: Extras { window: extras.window.clamped(), ..extras },
    })
}
