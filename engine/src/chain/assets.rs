//! Gives the amp and the cab their assets as they start, and starts them afresh for a new one.

use super::Chain;
use crate::asset::{Id, Kind, Library, shelf};
use crate::dsp::Sample;
use crate::effects::{self, Memory};
use crate::table::{Module, Settings};

/// A pedal's internal RAM has room for a capture or for the pitch shifter's lines.
pub(crate) const SHARERS: [Module; 2] = [Kind::Capture.module(), Module(effects::Id::pitch)];

#[derive(Default)]
pub(super) struct Assets {
    library: Option<Library>,
    /// The samples at the end of the slow memory that are a pedal's shelf.
    shelf: usize,
    /// What each kind's module started with, if it could play it.
    playing: [Option<Id>; Kind::ALL.len()],
    /// A bit for each kind whose module has more to load.
    loading: u8,
}

impl Assets {
    pub fn is_loading(&self) -> bool {
        self.loading != 0
    }

    fn find<'a>(&self, id: Option<Id>, shelf: &'a [Sample]) -> &'a [u32] {
        let found = |id| shelf::find(shelf, id).or_else(|| self.library?(id));
        id.and_then(found).unwrap_or_default()
    }

    /// The shelf, and the rest of the memory.
    fn split<'m>(&self, [fast, slow, spare]: &'m mut Memory) -> (&'m [Sample], Memory<'m>) {
        let end = slow.len().saturating_sub(self.shelf);
        let (slow, shelf) = slow.split_at_mut(end);
        (shelf, [fast, slow, spare])
    }
}

impl Chain {
    pub fn lend_library(&mut self, library: Library) {
        self.assets.library = Some(library);
    }

    #[cfg(feature = "embedded")]
    pub fn set_shelved(&mut self, shelved: bool) {
        self.assets.shelf = if shelved { shelf::WORDS } else { 0 };
    }

    /// Whether a module is running with an asset of this kind.
    #[cfg(feature = "embedded")]
    pub fn is_playing(&self, kind: Kind) -> bool {
        self.is_running(kind.module()) && self.assets.playing[kind as usize].is_some()
    }

    pub fn shelf_length(&self) -> usize {
        self.assets.shelf
    }

    /// Whether a running module would have to start afresh to play what a new sound has. One that found
    /// nothing looks again.
    pub fn needs_other_asset(&self, module: Module, new: &Settings) -> bool {
        let differs = |kind: Kind| {
            let (playing, (model, count)) = (self.assets.playing[kind as usize], kind.model());
            new.asset(kind) != playing && (playing.is_some() || new.get(model) == count)
        };
        self.stages[module.index()].is_running() && module.asset().is_some_and(differs)
    }

    pub(super) fn set_assets(&mut self, new: &Settings) {
        for kind in Kind::ALL {
            self.targets.settings.set_asset(kind, new.asset(kind));
            let (module, settings) = (kind.module(), self.settings());
            if self.needs_other_asset(module, settings) {
                self.change.afresh |= module.bit();
                (self.changing, self.settled) = (true, false);
            }
        }
    }

    /// The one of the [`SHARERS`] that this sound gives their place to, and the other.
    fn sharers(&self) -> [Module; 2] {
        let [amp, pitch] = SHARERS;
        if self.settings().asset(Kind::Capture).is_some() { [amp, pitch] } else { [pitch, amp] }
    }

    /// Whether that other is still there. A pedal then holds both back, and anyone else loses only speed.
    pub fn is_in_the_way(&self) -> bool {
        self.stages[self.sharers()[1].index()].holds_faster_memory()
    }

    /// Finds a starting module its memory.
    #[inline(never)]
    pub(super) fn place(&mut self, module: Module, memory: &mut Memory) {
        let may_move =
            !SHARERS.contains(&module) || module == self.sharers()[0] && !self.is_in_the_way();
        let (stage, c) = (&mut self.stages[module.index()], self.smoother.values.controls(module));
        let Some(kind) = module.asset() else {
            return stage.place(may_move && module.0.is_compact(c));
        };
        let id = self.targets.settings.asset(kind);
        let asset = self.assets.find(id, self.assets.split(memory).0);
        let need = self.effects.get(module.0).plan(asset, c);
        stage.fit(need.unwrap_or(0), may_move);
        self.assets.playing[kind as usize] = need.and(id);
        self.assets.loading &= !(1 << kind as u8);
        self.assets.loading |= u8::from(need.is_some()) << kind as u8;
    }

    /// A tick of the loading.
    #[inline(never)]
    pub(super) fn load_assets(&mut self, memory: &mut Memory) {
        let (shelf, mut memory) = self.assets.split(memory);
        for kind in Kind::ALL {
            let (module, bit) = (kind.module(), 1 << kind as u8);
            let (stage, c) = (&self.stages[module.index()], self.smoother.values.controls(module));
            let goes_on = self.assets.loading & bit != 0 && stage.is_running() && {
                let asset = self.assets.find(self.assets.playing[kind as usize], shelf);
                self.effects.get(module.0).load(asset, c, stage.memory(&mut memory))
            };
            self.assets.loading &= if goes_on { !0 } else { !bit };
        }
    }
}
