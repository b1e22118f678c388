//! Whether a pedal has the time for trails beside its sound. Loads are in thousandths of a block.
//!
//! What is running is measured. What is about to start is taken at its dearest, from the modelled
//! cycles of a Daisy Seed.

use crate::asset::Kind;
use crate::{Module, Param, Settings};

/// What is over this is left for busy blocks, and for the slowest clearing.
const LIMIT: u32 = 880;
/// Clearing a stopped module's lines in the SDRAM at full speed, and the load that it may fill up to.
pub(super) const CLEARING: u32 = 210;
const CLEARING_LIMIT: u32 = 700;
/// A route, a module's fade, and the tick in which a new sound arrives.
pub(super) const ROUTE: u32 = 25;
pub(super) const FADE: u32 = 10;
pub(super) const NEW_SOUND: u32 = 90;

/// Each module's first blocks, with its heaviest settings but those in [`DEARER`], and its lines in the slowest memory.
const STARTS: [u16; Module::COUNT] = {
    let list: [_; Module::COUNT] = [
        ("synth.on", 90),
        ("gate.on", 15),
        ("compressor.on", 15),
        ("wah.on", 30),
        ("pitch.on", 80),
        ("drive.on", 210),
        ("amp.on", 115),
        ("eq.on", 80),
        ("cab.on", 95),
        ("phaser.on", 70),
        ("flanger.on", 50),
        ("chorus.on", 200),
        ("ensemble.on", 75),
        ("rotary.on", 70),
        ("tremolo.on", 30),
        ("delay.on", 100),
        ("reverb.on", 350),
        ("agc.on", 15),
        ("limiter.on", 20),
    ];
    let (mut starts, mut n) = ([0; _], 0);
    while n < list.len() {
        starts[Param::named(list[n].0).module().expect("a module's switch").index()] = list[n].1;
        n += 1;
    }
    starts
};

/// What each of these adds when it isn't 0.
const DEARER: [(Param, u16); 2] =
    [(Param::named("chorus.interpolation"), 200), (Param::named("reverb.shimmer"), 30)];

/// What a small capture adds to the amp's, and a long response to the cab's.
const ASSETS: [(Kind, u16); 2] = [(Kind::Capture, 500), (Kind::Response, 100)];

/// The load of starting a set of modules at once.
pub(super) fn to_start(modules: u32, settings: &Settings) -> u32 {
    let starts = |module: &Module| modules & module.bit() != 0;
    let own = Module::all().filter(starts).map(|module| STARTS[module.index()]);
    let dearer = DEARER.into_iter().filter(|&(param, _)| {
        settings.get(param) != 0 && param.module().as_ref().is_some_and(starts)
    });
    let assets = ASSETS.into_iter().filter(|&(kind, _)| {
        let (model, count) = kind.model();
        settings.get(model) == count && starts(&kind.module())
    });
    own.chain(dearer.map(|(_, load)| load)).chain(assets.map(|(_, load)| load)).map(u32::from).sum()
}

/// The loads of the last few blocks.
#[derive(Default)]
pub(super) struct Room([u16; 3]);

impl Room {
    #[inline]
    pub fn record(&mut self, load: u16) {
        self.0 = [self.0[1], self.0[2], load];
    }

    #[inline]
    pub fn has(&self, more: u32) -> bool {
        self.peak() + more <= LIMIT
    }

    /// The quarters of full speed at which memory can be cleared, from 1 to 4.
    #[inline]
    pub fn for_clearing(&self) -> usize {
        (4 * CLEARING_LIMIT.saturating_sub(self.peak()) / CLEARING).clamp(1, 4) as usize
    }

    #[inline]
    fn peak(&self) -> u32 {
        self.0[0].max(self.0[1]).max(self.0[2]).into()
    }
}
