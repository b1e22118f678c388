//! Each parameter's position, and apart from it the modulation that a CLAP host adds.

use diptych_engine::{Param, Settings};

use super::set::{ParamSet, Shares};
use crate::params::{count_at, is_stepped, position_of};

pub(crate) struct Values {
    positions: Shares,
    modulation: Shares,
    /// Those that the audio thread has yet to see.
    changed: ParamSet,
}

impl Default for Values {
    fn default() -> Self {
        let positions = Shares::default();
        for param in Param::all() {
            positions.set(param, position_of(param, param.default_count()));
        }
        Self { positions, modulation: Shares::default(), changed: ParamSet::default() }
    }
}

impl Values {
    pub(crate) fn position(&self, param: Param) -> f32 {
        self.positions.get(param)
    }

    pub(crate) fn count(&self, param: Param) -> i32 {
        count_at(param, self.position(param))
    }

    /// The count that the engine gets when the parameter is at `position`.
    pub(crate) fn modulated(&self, param: Param, position: f32) -> i32 {
        count_at(param, position + self.modulation.get(param))
    }

    /// The sound as it is shown and saved.
    pub(crate) fn settings(&self) -> Settings {
        settings_of(|param| self.count(param))
    }

    /// The sound with its modulation.
    pub(crate) fn heard(&self) -> Settings {
        settings_of(|param| self.modulated(param, self.position(param)))
    }

    /// Stores a position that the engine has, or will get in another way.
    pub(crate) fn show(&self, param: Param, position: f32) {
        let kept = match is_stepped(param) {
            true => position_of(param, count_at(param, position)),
            false => position.clamp(0.0, 1.0),
        };
        self.positions.set(param, kept);
    }

    /// Stores a position, which the engine gets with its next block.
    pub(crate) fn set(&self, param: Param, position: f32) {
        self.show(param, position);
        self.changed.insert(param);
    }

    /// Marks the changes last, so that a block that runs meanwhile seldom gets half of a sound.
    pub(super) fn set_all(&self, positions: &[f32]) {
        Param::all().zip(positions).for_each(|(param, &position)| self.show(param, position));
        Param::all().for_each(|param| self.changed.insert(param));
    }

    pub(crate) fn modulate(&self, param: Param, amount: f32) {
        self.modulation.set(param, amount);
        self.changed.insert(param);
    }

    /// Visits those that were set or modulated since the last call.
    pub(crate) fn take_changes(&self, visit: impl FnMut(Param)) {
        self.changed.drain(visit);
    }
}

fn settings_of(count: impl Fn(Param) -> i32) -> Settings {
    let mut settings = Settings::default();
    Param::all().for_each(|param| settings.set(param, count(param)));
    settings
}
