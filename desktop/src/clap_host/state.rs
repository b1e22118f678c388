//! The state that a DAW stores in its project: JSON, after its length.

use diptych_engine::{Routes, Settings};
use serde_json::Value;

use super::{Plugin, refused};
use crate::{Result, route};

const LENGTH_BYTES: usize = 8;

/// A state's JSON with these routes, which no parameter can set.
pub fn with_routes(json: &[u8], routes: &Routes) -> Result<Vec<u8>> {
    let unknown = || refused("save its state in a form that this program knows");
    let mut state: Value = serde_json::from_slice(json).map_err(|_| unknown())?;
    let fields = state.get_mut("fields").and_then(Value::as_object_mut).ok_or_else(unknown)?;
    fields.remove("routes");
    if !routes.is_empty() {
        let texts: Vec<_> = routes.iter().map(route::format).collect();
        fields.insert("routes".into(), texts.join(" ").into());
        fields.insert("format".into(), "2".into());
    }
    Ok(state.to_string().into_bytes())
}

impl Plugin {
    pub fn save_state(&mut self) -> Result<Vec<u8>> {
        let mut bytes = Vec::new();
        self.state
            .save(&self.instance.plugin_handle(), &mut bytes)
            .map_err(|_| refused("save its state"))?;
        Ok(bytes)
    }

    /// Restores a state, whether or not the plugin is active.
    pub fn load_state(&mut self, mut bytes: &[u8]) -> Result<()> {
        self.state
            .load(&self.instance.plugin_handle(), &mut bytes)
            .map_err(|_| refused("load the state"))
    }

    /// Takes a sound's parameters, and gives the state that has them and its routes.
    pub(super) fn state_of(&mut self, sound: &Settings) -> Result<Vec<u8>> {
        self.set_all(sound);
        let saved = self.save_state()?;
        let json = with_routes(saved.get(LENGTH_BYTES..).unwrap_or_default(), sound.routes())?;
        Ok([&(json.len() as u64).to_le_bytes(), &json[..]].concat())
    }
}
