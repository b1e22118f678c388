//! Switches modules on when the pedal can afford it, and ends trails when it can't.
//!
//! A module's first tick costs several of its others, and so does one that has memory left to
//! clear. The pacer only chooses when the engine gets each cue, so the same cues still give the
//! same bits. A chain with time to spare gets them at once, unless a module has only just stopped.

use super::room::{self, Room};
use crate::asset::Kind;
use crate::chain::{CROWD, Chain, SHARERS};
use crate::controls::Motion;
use crate::{Cue, Engine, Module, Param, Sample, Settings};

/// Blocks between two starts in turn, which also keeps few of them fading at once.
const SPACING: u8 = 4;
/// The same beside a capture, which is time for a fade and for a response of 512 taps to load.
const WIDE_SPACING: u8 = 17;
/// Blocks in which the old sound fades, so that what is left of it can be measured.
pub(super) const FADING: u8 = 32;
/// Blocks that a module waits for room beside trails, which are then ended.
const PATIENCE: u8 = 32;
/// A crowded chain glides to a sound with this many changes. For more, their modules start afresh.
const MOST_GLIDES: usize = 2;
const AMP: Module = Kind::Capture.module();

/// Its sets of modules have a bit for each.
#[derive(Default)]
pub(super) struct Pacer {
    pub room: Room,
    /// The modules that should be on, and that the engine still has off.
    waiting: u32,
    /// Those of them whose trails should be on too.
    owed_trails: u32,
    /// Whether they start one at a time.
    in_turns: bool,
    rest: u8,
    waited: u8,
}

impl Pacer {
    /// In a busy chain, fades out half of the modules that a new sound is about to stop, as there is no
    /// time to fade them all at once. Returns true if the sound should wait [`FADING`] blocks for them.
    pub fn make_way<M: AsMut<[Sample]>>(&mut self, engine: &mut Engine<M>, new: &Settings) -> bool {
        let (old, chain) = (engine.settings(), engine.chain());
        let stopping = set_of(&|module| {
            let changes = || module.params().any(|param| old.get(param) != new.get(param));
            chain.is_running(module) && module.trails().is_none() && changes()
                || chain.needs_other_asset(module, new)
        });
        let is_busy = !self.room.has(room::FADE * stopping.count_ones() + room::NEW_SOUND);
        if !is_busy || stopping.count_ones() as usize <= MOST_GLIDES {
            return false;
        }
        let modules = Module::all().filter(|module| stopping & module.bit() != 0);
        self.hold(engine, modules.step_by(2).fold(0, |set, module| set | module.bit()));
        self.rest = 2 * FADING;
        true
    }

    pub fn load<M: AsMut<[Sample]>>(&mut self, engine: &mut Engine<M>, settings: &Settings) {
        let old = engine.settings();
        let mut restarting = set_of(&|module| engine.chain().needs_other_asset(module, settings));
        let (mut changes, mut changed) = (0, restarting);
        for param in Param::all().filter(|&param| settings.get(param) != old.get(param)) {
            let module = param.module().map_or(0, Module::bit);
            (changes, changed) = (changes + 1, changed | module);
            if param.motion() == Motion::Restart {
                restarting |= module;
            }
        }
        let (was_on, on) = (switched_on(old), switched_on(settings));
        engine.load(settings);
        (self.waiting, self.owed_trails, self.waited) = (0, 0, 0);

        let chain = engine.chain();
        let parting = set_of(&|module| chain.is_parting(module));
        let starting = !was_on | set_of(&|module| !chain.is_running(module)) | parting | restarting;
        // A module that parts takes its twin's lines, which may have to be cleared first.
        let dirty = chain.left_behind().next().is_some() || chain.is_clearing();
        let more = room::to_start(on & (starting | changed), settings)
            + room::ROUTE * settings.routes().len() as u32
            + room::CLEARING * if dirty { parting.count_ones() } else { 0 };
        self.in_turns = self.is_crowded(chain) || is_trailing(chain) && !self.room.has(more);
        self.rest = match (self.in_turns, is_trailing(chain) || self.has_capture(chain)) {
            (true, true) => FADING,
            (true, false) => SPACING,
            (false, _) => 0,
        };
        let held = match (self.in_turns, changes > MOST_GLIDES) {
            (true, true) => starting | changed,
            (true, false) => starting,
            (false, _) => set_of(&|module| chain.is_behind(module)),
        };
        self.hold(engine, held | blocked(engine.chain()));
    }

    pub fn set<M: AsMut<[Sample]>>(&mut self, engine: &mut Engine<M>, param: Param, count: i32) {
        let (changes, chain) = (engine.settings().get(param) != count, engine.chain());
        match param.module() {
            Some(module) if param == module.on() => {
                self.waiting &= !module.bit();
                if changes && count > 0 {
                    self.waiting |= module.bit();
                    return;
                }
                self.repay(engine, module);
            }
            Some(module) if Some(param) == module.trails() => self.owed_trails &= !module.bit(),
            Some(module)
                if param.motion() == Motion::Restart && changes && self.is_crowded(chain) =>
            {
                self.hold(engine, module.bit());
            }
            None if param == Param::BYPASS && changes => {
                self.hold(engine, set_of(&|module| !chain.is_running(module)));
            }
            _ => {}
        }
        engine.set(param, count);
    }

    /// Called before each block.
    #[inline]
    pub fn admit<M: AsMut<[Sample]>>(&mut self, engine: &mut Engine<M>) {
        // While the old sound fades, ending its trails would save nothing.
        if !self.room.has(0) && self.rest <= SPACING && is_trailing(engine.chain()) {
            engine.cue(Cue::EndTrails);
        }
        self.rest = self.rest.saturating_sub(1);
        self.in_turns &= self.waiting != 0;
        if self.waiting != 0 && self.rest == 0 {
            self.start_some(engine);
        }
        // A start's load has yet to be measured.
        let quarters = match self.rest {
            0 => self.room.for_clearing(),
            _ => usize::from(
                self.room.has(room::CLEARING) || !engine.chain().is_playing(Kind::Capture),
            ),
        };
        engine.chain_mut().pace_clearing(quarters);
    }

    #[inline(never)]
    fn start_some<M: AsMut<[Sample]>>(&mut self, engine: &mut Engine<M>) {
        let trailing = is_trailing(engine.chain());
        self.in_turns |= self.is_crowded(engine.chain())
            || trailing && !self.room.has(room::to_start(self.waiting, engine.settings()));
        // One whose old sound rings goes last, so that it gets that sound's memory if there is no room
        // for both.
        let free = self.waiting & !blocked(engine.chain());
        let others = engine.chain().left_behind().fold(free, |set, old| set & !old.bit());
        let waiting = if self.in_turns && others != 0 { others } else { free };
        // A capture's start is the dearest of all, so the others wait for it.
        let has_capture = self.has_capture(engine.chain());
        let waiting =
            if has_capture && self.waiting & AMP.bit() != 0 { free & AMP.bit() } else { waiting };
        // From the end: the reverb's start is the next dearest, and the limiter guards the others'.
        for module in Module::all().rev().filter(|module| waiting & module.bit() != 0) {
            let chain = engine.chain();
            // One that is ringing where it stands comes back at no cost.
            if !self.in_turns && !chain.is_behind(module) || chain.would_ring(module) {
                self.start(engine, module);
            } else if self.in_turns && chain.is_clear(module) {
                if !trailing || self.room.has(room::to_start(module.bit(), chain.settings())) {
                    self.start(engine, module);
                    (self.rest, self.waited) =
                        (if has_capture { WIDE_SPACING } else { SPACING }, 0);
                } else if self.waited < PATIENCE {
                    self.waited += 1;
                } else {
                    engine.cue(Cue::EndTrails);
                }
                return;
            }
        }
    }

    fn start<M: AsMut<[Sample]>>(&mut self, engine: &mut Engine<M>, module: Module) {
        self.waiting &= !module.bit();
        self.repay(engine, module);
        engine.set(module.on(), 1);
    }

    fn repay<M: AsMut<[Sample]>>(&mut self, engine: &mut Engine<M>, module: Module) {
        if let Some(trails) = module.trails().filter(|_| self.owed_trails & module.bit() != 0) {
            self.owed_trails &= !module.bit();
            engine.set(trails, 1);
        }
    }

    /// Makes the modules that are on wait their turn again. They must stop, and not ring instead.
    fn hold<M: AsMut<[Sample]>>(&mut self, engine: &mut Engine<M>, modules: u32) {
        let modules = modules & switched_on(engine.settings());
        self.waiting |= modules;
        for module in Module::all().filter(|module| modules & module.bit() != 0) {
            engine.set(module.on(), 0);
            if let Some(trails) = module.trails().filter(|_| engine.chain().would_ring(module)) {
                if engine.settings().get(trails) != 0 {
                    self.owed_trails |= module.bit();
                    engine.set(trails, 0);
                }
                // It was playing with trails already.
                if engine.chain().would_ring(module) {
                    engine.cue(Cue::EndTrails);
                }
            }
        }
    }

    fn is_crowded(&self, chain: &Chain) -> bool {
        let running = set_of(&|module| chain.is_running(module));
        (self.waiting | switched_on(chain.settings()) | running).count_ones() as usize > CROWD
            || self.has_capture(chain)
    }

    /// A capture is as much work as a crowd, and leaves time for only one other module to fade.
    fn has_capture(&self, chain: &Chain) -> bool {
        let waits = self.waiting & AMP.bit() != 0;
        let (model, capture) = Kind::Capture.model();
        let is_coming = chain.settings().get(model) == capture
            && (waits || chain.settings().get(AMP.on()) != 0);
        is_coming || chain.is_playing(Kind::Capture)
    }
}

/// Whether anything rings, or is about to, that the sound could do without.
#[inline(never)]
fn is_trailing(chain: &Chain) -> bool {
    let rings = |module: Module| {
        chain.is_parting(module)
            || chain.settings().get(module.on()) == 0 && chain.would_ring(module)
    };
    chain.left_behind().next().is_some()
        || Module::all().filter(|module| module.trails().is_some()).any(rings)
}

/// The modules that must wait for their place in the internal RAM to change hands.
fn blocked(chain: &Chain) -> u32 {
    if chain.is_in_the_way() { SHARERS[0].bit() | SHARERS[1].bit() } else { 0 }
}

fn switched_on(settings: &Settings) -> u32 {
    set_of(&|module| settings.get(module.on()) != 0)
}

#[inline(never)]
fn set_of(has: &dyn Fn(Module) -> bool) -> u32 {
    Module::all().filter(|&module| has(module)).fold(0, |set, module| set | module.bit())
}
