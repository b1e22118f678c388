//! Which module plays each kind of asset.

use super::{Module, Param, Settings};
use crate::asset::Kind;
use crate::effects::{Id, amp, cab};

impl Kind {
    /// The module that plays it.
    pub const fn module(self) -> Module {
        Module(match self {
            Self::Capture => Id::amp,
            Self::Response => Id::cab,
        })
    }

    /// That module's `model`, and the count that chooses the asset.
    pub const fn model(self) -> (Param, i32) {
        match self {
            Self::Capture => (const { Param::named("amp.model") }, amp::CAPTURE as i32),
            Self::Response => (const { Param::named("cab.model") }, cab::FILE as i32),
        }
    }
}

impl Module {
    /// The kind of asset that it can play.
    pub fn asset(self) -> Option<Kind> {
        Kind::all().find(|kind| kind.module() == self)
    }
}

impl Settings {
    /// Whether the module is on, and has that kind of asset as its model.
    pub fn is_playing(&self, kind: Kind) -> bool {
        let (model, count) = kind.model();
        self.get(kind.module().on()) != 0 && self.get(model) == count
    }

    /// Gives the sound an asset, switches its module on, and chooses it as the model.
    pub fn play_asset(&mut self, kind: Kind, id: crate::asset::Id) {
        let (model, count) = kind.model();
        self.set_asset(kind, Some(id));
        self.set(kind.module().on(), 1);
        self.set(model, count);
    }
}
