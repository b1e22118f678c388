//! A [`Cue`] on the wire.

use serde::{Deserialize, Serialize};

use super::{Change, Key, Refusal, Sound};
use crate::{Beats, Cue, Offset, Settings};

/// A cue that owns what it carries. Fixed-point numbers are their bits.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum OwnedCue {
    Event(Change),
    Preset(Sound),
    Offset(Key, i32),
    Play(i64),
    Stop,
    /// Only the sound's routes count.
    Routes(Sound),
    Sustain(bool),
    Hush,
    EndTrails,
}

impl OwnedCue {
    /// The cue, unless it names something that this release lacks.
    pub fn cue(&self) -> Result<Cue<'_>, Refusal> {
        Ok(match *self {
            Self::Event(change) => Cue::Event(change.try_into()?),
            Self::Preset(ref sound) => Cue::Preset(whole(sound)?),
            Self::Offset(key, bits) => {
                let param = key.param().ok_or(Refusal::UnknownParameter(key))?;
                Cue::Offset(param, Offset::from_bits(bits))
            }
            Self::Play(bits) => Cue::Play(Beats::from_bits(bits)),
            Self::Stop => Cue::Stop,
            Self::Routes(ref sound) => Cue::Routes(whole(sound)?.routes()),
            Self::Sustain(down) => Cue::Sustain(down),
            Self::Hush => Cue::Hush,
            Self::EndTrails => Cue::EndTrails,
        })
    }
}

fn whole(sound: &Sound) -> Result<&Settings, Refusal> {
    sound.unknown().map_or(Ok(sound.settings()), |key| Err(Refusal::UnknownParameter(key)))
}

impl From<Cue<'_>> for OwnedCue {
    fn from(cue: Cue) -> Self {
        let sound = |settings| Sound::new("", Default::default(), settings);
        match cue {
            Cue::Event(event) => Self::Event(event.into()),
            Cue::Preset(settings) => Self::Preset(sound(settings.clone())),
            Cue::Offset(param, offset) => Self::Offset(param.into(), offset.to_bits()),
            Cue::Play(position) => Self::Play(position.to_bits()),
            Cue::Stop => Self::Stop,
            Cue::Routes(routes) => {
                let mut settings = Settings::default();
                *settings.routes_mut() = *routes;
                Self::Routes(sound(settings))
            }
            Cue::Sustain(down) => Self::Sustain(down),
            Cue::Hush => Self::Hush,
            Cue::EndTrails => Self::EndTrails,
        }
    }
}
