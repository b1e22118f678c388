//! A sound as the link and the pedal's flash hold it: what differs from the defaults, by key.

use core::fmt;

use serde::de::{SeqAccess, Visitor};
use serde::ser::SerializeSeq;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::{KNOBS, Param, Settings};

/// A parameter's [`Param::key`], which is the same in every release.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Key(#[serde(with = "postcard::fixint::le")] pub u32);

impl Key {
    /// The parameter, if this release has it.
    pub fn param(self) -> Option<Param> {
        Param::from_key(self.0)
    }
}

impl From<Param> for Key {
    fn from(param: Param) -> Self {
        Self(param.key())
    }
}

/// A preset without its description.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Sound {
    name: heapless::String<48>,
    knobs: [Option<Key>; KNOBS],
    changes: Changes,
}

impl Sound {
    /// A name is cut to 48 bytes.
    pub fn new(name: &str, knobs: [Option<Param>; KNOBS], settings: Settings) -> Self {
        let mut sound = Self {
            name: heapless::String::new(),
            knobs: knobs.map(|knob| knob.map(Key::from)),
            changes: Changes { settings, unknown: None },
        };
        let _cut = name.chars().try_for_each(|letter| sound.name.push(letter));
        sound
    }

    pub fn name(&self) -> &str {
        &self.name
    }

    /// What the pedal's knobs control.
    pub fn knobs(&self) -> [Option<Param>; KNOBS] {
        self.knobs.map(|knob| knob?.param())
    }

    pub fn settings(&self) -> &Settings {
        &self.changes.settings
    }

    pub fn settings_mut(&mut self) -> &mut Settings {
        &mut self.changes.settings
    }

    /// The first parameter that the sender changed and this release lacks.
    pub fn unknown(&self) -> Option<Key> {
        self.changes.unknown
    }
}

/// Settings, sent as a list of `(key, count)`.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
struct Changes {
    settings: Settings,
    unknown: Option<Key>,
}

impl Serialize for Changes {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut list = serializer.serialize_seq(Some(self.settings.changes().count()))?;
        for (param, count) in self.settings.changes() {
            list.serialize_element(&(Key::from(param), count))?;
        }
        list.end()
    }
}

impl<'de> Deserialize<'de> for Changes {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_seq(Self::default())
    }
}

impl<'de> Visitor<'de> for Changes {
    type Value = Self;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("a list of keys and counts")
    }

    fn visit_seq<A: SeqAccess<'de>>(mut self, mut list: A) -> Result<Self, A::Error> {
        while let Some((key, count)) = list.next_element::<(Key, i32)>()? {
            match key.param() {
                Some(param) => self.settings.set(param, count),
                None => self.unknown = self.unknown.or(Some(key)),
            }
        }
        Ok(self)
    }
}
