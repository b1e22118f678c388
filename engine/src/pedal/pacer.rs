//! Switches modules on when the pedal can afford it.
//!
//! A module's first tick costs several of its others, and so does one that has memory left to
//! clear. The pacer only chooses when the engine gets each switch, so the same cues still give the
//! same bits. A chain that isn't crowded gets them at once, unless a module has only just stopped.

use crate::chain::CROWD;
use crate::controls::Motion;
use crate::{Engine, Module, Param, Sample, Settings};

/// Blocks between two starts in a crowded chain, which also keeps few of them fading at once.
const SPACING: u8 = 4;
/// A crowded chain glides to a sound with this many changes. For more, their modules start afresh.
const MOST_GLIDES: usize = 2;

#[derive(Default)]
pub(super) struct Pacer {
    /// A bit for each module that should be on, and that the engine still has off.
    waiting: u32,
    rest: u8,
}

impl Pacer {
    pub fn load<M: AsMut<[Sample]>>(&mut self, engine: &mut Engine<M>, settings: &Settings) {
        let old = engine.settings().clone();
        let changes = || Param::all().filter(|&param| settings.get(param) != old.get(param));
        // The switches go first, since they say whether the chain is crowded.
        for module in Module::all() {
            self.set(engine, module.on(), settings.get(module.on()));
        }
        let afresh = changes().count() > MOST_GLIDES && self.is_crowded(engine);
        for param in changes() {
            if let Some(module) = param.module().filter(|_| afresh) {
                self.hold(engine, module);
            }
            self.set(engine, param, settings.get(param));
        }
    }

    pub fn set<M: AsMut<[Sample]>>(&mut self, engine: &mut Engine<M>, param: Param, count: i32) {
        let changes = engine.settings().get(param) != count;
        match param.module() {
            Some(module) if param == module.on() => {
                self.waiting &= !bit(module);
                if changes && count > 0 {
                    self.waiting |= bit(module);
                    return;
                }
            }
            Some(module)
                if param.motion() == Motion::Restart && changes && self.is_crowded(engine) =>
            {
                self.hold(engine, module);
            }
            None if param == Param::BYPASS && changes => {
                for module in Module::all() {
                    if !engine.chain().is_running(module) {
                        self.hold(engine, module);
                    }
                }
            }
            _ => {}
        }
        engine.set(param, count);
    }

    /// Called before each block.
    pub fn admit<M: AsMut<[Sample]>>(&mut self, engine: &mut Engine<M>) {
        self.rest = self.rest.saturating_sub(1);
        if self.waiting == 0 || self.rest > 0 {
            return;
        }
        let crowded = self.is_crowded(engine);
        // From the end: the reverb's start is the dearest, and the limiter guards the others'.
        for module in Module::all().rev() {
            let chain = engine.chain();
            let ready = if crowded { chain.is_clear(module) } else { !chain.is_behind(module) };
            if self.waiting & bit(module) != 0 && ready {
                self.waiting &= !bit(module);
                engine.set(module.on(), 1);
                if crowded {
                    self.rest = SPACING;
                    return;
                }
            }
        }
    }

    /// Makes a module that is on wait its turn again.
    fn hold<M: AsMut<[Sample]>>(&mut self, engine: &mut Engine<M>, module: Module) {
        if engine.settings().get(module.on()) != 0 {
            engine.set(module.on(), 0);
            self.waiting |= bit(module);
        }
    }

    fn is_crowded<M: AsMut<[Sample]>>(&self, engine: &Engine<M>) -> bool {
        let counts = |&module: &Module| {
            self.waiting & bit(module) != 0
                || engine.settings().get(module.on()) != 0
                || engine.chain().is_running(module)
        };
        Module::all().filter(counts).count() > CROWD
    }
}

fn bit(module: Module) -> u32 {
    1 << module.index()
}
