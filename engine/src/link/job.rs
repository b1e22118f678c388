//! What a control on a pedal does.

use heapless::Vec;

use super::{Action, Key};
use crate::{Kind, Param};

/// A kind of control.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Control {
    /// Also an encoder's click.
    Footswitch,
    Toggle,
    Encoder,
    Expression,
}

/// An [`Action`], or one of the jobs that came after those.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Job {
    #[default]
    Nothing,
    Tap,
    Presets,
    Tuner,
    /// Moves a parameter among two or three counts, or with none over all of its range.
    Set(Key, Vec<i32, 3>),
    /// Gives a parameter this count while the footswitch is down.
    Hold(Key, i32),
}

impl Job {
    /// [`Job::Set`] over the whole range.
    pub fn set(param: Param) -> Self {
        Self::Set(param.into(), Vec::new())
    }

    /// The parameter that it moves.
    pub fn key(&self) -> Option<Key> {
        match *self {
            Self::Set(key, _) | Self::Hold(key, _) => Some(key),
            _ => None,
        }
    }

    /// Whether such a control can do it in this release.
    pub fn suits(&self, control: Control) -> bool {
        use Control::{Encoder, Expression, Footswitch, Toggle};
        let param = self.key().and_then(Key::param).filter(|&param| param != super::IN_BYPASS);
        let is_number = param.is_some_and(|param| param.kind() == Kind::Number);
        match self {
            Self::Nothing => true,
            Self::Tap => control == Footswitch,
            Self::Presets => matches!(control, Footswitch | Encoder),
            Self::Tuner => matches!(control, Footswitch | Toggle),
            _ if param.is_none() => false,
            Self::Hold(..) => control == Footswitch,
            Self::Set(_, counts) => match (control, counts.len()) {
                (Footswitch, 0) => !is_number,
                (Toggle | Encoder, 0) | (Footswitch | Toggle, 2..) => true,
                (Expression, 0 | 2) => is_number,
                _ => false,
            },
        }
    }

    /// The same job in the first release's terms, or else [`Action::Nothing`].
    pub(super) fn action(&self) -> Action {
        let is_switch = |key: Key| key.param().is_none_or(|param| param.kind() == Kind::Switch);
        match *self {
            Self::Tap => Action::Tap,
            Self::Presets => Action::Presets,
            Self::Set(key, ref counts) if counts.is_empty() && is_switch(key) => {
                Action::Toggle(key)
            }
            _ => Action::Nothing,
        }
    }
}

impl From<Action> for Job {
    fn from(action: Action) -> Self {
        match action {
            Action::Nothing => Self::Nothing,
            Action::Toggle(key) => Self::Set(key, Vec::new()),
            Action::Tap => Self::Tap,
            Action::Presets => Self::Presets,
        }
    }
}
