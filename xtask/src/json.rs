//! Reading other programs' JSON, in which what is missing counts as empty.

use serde_json::Value;

pub fn list(value: &Value) -> std::slice::Iter<'_, Value> {
    value.as_array().map_or([].iter(), |items| items.iter())
}

pub fn text(value: &Value) -> &str {
    value.as_str().unwrap_or_default()
}
