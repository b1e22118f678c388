//! Starts, stops and moves modules, so that no way between two sounds is louder than both.
//!
//! One module that is switched crossfades with its input. Anything more *dips*: a module fades to its
//! floor, which is the dry sound that it has anyway, and comes back from there. When several things
//! change at once, the chain first *closes*: modules leave and levels fall. Only then do modules
//! start and levels rise. A module whose lines hold a sound that would come out at another level, as
//! after a move, starts afresh.

use super::stage::{Aim, CLEARED_PER_TICK};
use super::{CROWD, Chain, set_of};
use crate::controls::{Kind, Motion};
use crate::dsp::Fade;
use crate::effects::Memory;
use crate::table::global::{INPUT_GAIN, OUTPUT_GAIN};
use crate::table::{Module, Param, Settings};

/// A number jumps if it moves by more than one part in this many of its range.
const JUMP: i32 = 32;

#[derive(Default)]
pub(super) struct Change {
    /// What has jumped since the last tick: modules, modules in more than one row, and the two gains.
    jumped: u32,
    twice: u32,
    gains: u8,
    /// While the chain closes, the ticks for which it must still.
    closing: Option<u16>,
    /// The modules that dip.
    pub dipped: u32,
    /// Those that are to start afresh, whatever their rows ask.
    pub afresh: u32,
    bypassed: bool,
}

impl Change {
    pub fn note(&mut self, param: Param, [old, new]: [i32; 2]) {
        let range = param.max_count() - param.min_count();
        if param.kind() == Kind::Number && (new - old).abs() * JUMP <= range {
            return;
        }
        match param.module() {
            Some(module) if module.trails() == Some(param) => {}
            Some(module) => {
                self.twice |= self.jumped & module.bit();
                self.jumped |= module.bit();
            }
            None if matches!(param.index(), INPUT_GAIN | OUTPUT_GAIN) => {
                self.gains |= 1 << param.index()
            }
            None => {}
        }
    }

    pub fn is_closing(&self) -> bool {
        self.closing.is_some()
    }
}

impl Chain {
    /// Begins to close if more than one thing that is heard has jumped.
    #[inline]
    pub(super) fn weigh_change(&mut self, first: bool) {
        let Change { jumped, twice, gains, .. } = self.change;
        (self.change.jumped, self.change.twice, self.change.gains) = (0, 0, 0);
        if first || jumped == 0 && gains == 0 {
            return;
        }
        let (on, running) = (self.switched_on(), set_of(self.running().iter()));
        let modules = (jumped & (on | running)).count_ones() + (twice & on & running).count_ones();
        if modules + gains.count_ones() > 1 {
            self.change.closing.get_or_insert((Fade::SECONDS / self.rate.tick()) as u16 + 1);
            self.settled = false;
        }
    }

    /// A new sound restarts a module rather than sweep its delays through their combs, and drops an echo
    /// or a tail if both what fed it and what follows it are different.
    pub(super) fn weigh_preset(&mut self, new: &Settings) {
        let (old, mut afresh) = (self.settings(), 0);
        let differs = |param: Param| old.get(param) != new.get(param);
        let is_heard = |module: &Module| old.get(module.on()) + new.get(module.on()) != 0;
        let changed = Module::all().filter(is_heard).filter(|module| module.params().any(differs));
        let changed = changed.fold(0, |set, module| set | module.bit());
        for &module in self.running() {
            let restarts = if module.trails().is_some() {
                let others =
                    Module::all().filter(|&other| other != module && changed & other.bit() != 0);
                let is_before = |other: Module| old.get(other.slot()) < old.get(module.slot());
                (others.clone().any(is_before) || differs(Param(INPUT_GAIN as u16)))
                    && (!others.clone().all(is_before) || differs(Param(OUTPUT_GAIN as u16)))
            } else {
                let rows =
                    module.params().filter(|&param| changed & module.bit() != 0 && differs(param));
                rows.clone().any(|param| param.motion() == Motion::SlowGlide) && rows.count() > 2
            };
            afresh |=
                if restarts && self.stages[module.index()].is_running() { module.bit() } else { 0 };
        }
        self.change.afresh |= afresh;
        self.settled &= afresh == 0;
    }

    fn switched_on(&self) -> u32 {
        let on = Module::all().filter(|module| self.targets.get(module.on()) != 0);
        on.fold(0, |set, module| set | module.bit())
    }

    pub(super) fn rearrange(&mut self, memory: &mut Memory, first: bool) {
        let bypassed = self.ends.is_bypassed();
        if core::mem::replace(&mut self.change.bypassed, bypassed) && !bypassed {
            self.come_back();
        }
        self.change.closing.take_if(|_| bypassed);
        // The bypass may only give up a module's place once nothing else is left in the chain.
        let alone = bypassed && set_of(self.running().iter()) & !self.trails.through == 0;
        if self.trails.parting != 0 && (alone || self.ends.is_engaged()) {
            self.part();
        }
        let (crossing, closing) = (self.crossing(), self.change.is_closing());
        let quarters = self.clearing.unwrap_or(if self.running > CROWD { 1 } else { 4 });
        let mut budget = quarters * CLEARED_PER_TICK / 4;
        let (mut closed, mut unsteady) = (crossing == 0 && self.trails.parting == 0, false);
        let present = set_of(self.running().iter());
        (self.running, self.settled) = (0, crossing == 0 && !closing);

        for module in Module::all() {
            let (bit, wanted) = (module.bit(), self.targets.get(module.on()) != 0 && !bypassed);
            let stage = &mut self.stages[module.index()];
            if !wanted && stage.is_settled(false) {
                continue;
            }
            if crossing == 0 || present & bit == 0 {
                stage.slot = self.targets.get(module.slot());
            }
            if !closing && (!wanted || stage.is_whole()) {
                self.change.dipped &= !bit;
            }
            let waits = closing || crossing & bit != 0 || self.trails.is_handing_over(module);
            if stage.is_running() {
                self.follow(module, crossing & bit != 0, alone);
            } else {
                stage.wait(wanted && !waits, memory, &mut budget, first);
                if stage.is_starting() {
                    self.place(module, memory);
                }
                if wanted && closing || crossing & bit != 0 {
                    self.dip(module);
                }
                self.stages[module.index()].pass(self.change.dipped & bit != 0);
            }
            let stage = &self.stages[module.index()];
            if !wanted && stage.is_settled(false) {
                self.change.dipped &= !bit;
            }
            closed &= !stage.is_closing() && !self.trails.is_handing_over(module);
            unsteady |= stage.is_unsteady();
            self.settled &= stage.is_settled(wanted) && self.change.dipped & bit == 0;
            self.order[self.running] = module;
            self.running += usize::from(stage.is_present());
        }
        Module::sort(&mut self.order[..self.running], |module| self.stages[module.index()].slot);
        self.transport.tick.unsteady = unsteady;
        if let Some(ticks) = self.change.closing {
            self.change.closing = (ticks > 1 || !closed).then(|| ticks.saturating_sub(1));
        }
        self.settled &= self.follow_twins(memory, &mut budget);
    }

    /// The modules that have to pass each other, until all of them are at their floors. There they are
    /// plain gains, whose order makes no difference.
    fn crossing(&self) -> u32 {
        let place = |module: &Module| (self.targets.get(module.slot()), *module);
        let (order, mut crossing) = (self.running(), 0);
        if order.is_sorted_by_key(place) {
            return 0;
        }
        for (at, module) in order.iter().enumerate() {
            let passed = set_of(order[..at].iter().filter(|other| place(other) > place(module)));
            crossing |= if passed == 0 { 0 } else { passed | module.bit() };
        }
        let is_down = |module: &&Module| {
            self.change.dipped & module.bit() != 0 && self.stages[module.index()].is_at_floor()
        };
        let down = crossing & !set_of(order.iter().filter(is_down)) == 0;
        if down && !Module::all().any(|module| self.trails.is_handing_over(module)) {
            0
        } else {
            crossing
        }
    }

    /// As the bypass lifts, modules come up from their floors if more than one thing shapes the level.
    #[cold]
    fn come_back(&mut self) {
        let gains = [INPUT_GAIN, OUTPUT_GAIN].map(|row| Param(row as u16));
        if self.trails.through == 0 {
            gains.iter().for_each(|&gain| self.smoother.jump(gain, self.targets.get(gain)));
            self.ends.configure(self.smoother.values.globals(), true);
        }
        let gains = gains.map(|gain| self.targets.get(gain) != 0);
        let on = self.switched_on();
        if on.count_ones() + u32::from(gains[0]) + u32::from(gains[1]) < 2 {
            return;
        }
        // A trail may be passing through those after it.
        let gate = self.running().iter().find(|module| self.trails.through & module.bit() != 0);
        let gate = gate.map_or(i32::MAX, |module| self.stages[module.index()].slot);
        for module in Module::all().filter(|module| on & module.bit() != 0) {
            if self.targets.get(module.slot()) < gate {
                self.dip(module);
                self.stages[module.index()].drop_to_floor();
            }
        }
    }

    /// Its floor is the lower of its old sound's and its new one's.
    pub(super) fn dip(&mut self, module: Module) {
        if self.change.dipped & module.bit() == 0 {
            self.change.dipped |= module.bit();
            let old = module.floor(|param| self.smoother.values.0[param.index()]);
            let new = module.floor(|param| param.value(self.targets.get(param)));
            let stays = self.targets.get(module.on()) != 0;
            self.stages[module.index()].floor = if stays { old.min(new) } else { old };
        }
    }

    fn follow(&mut self, module: Module, crosses: bool, alone: bool) {
        let (mut aim, bit, closing) =
            (self.aim(module, crosses), module.bit(), self.change.is_closing());
        let stage = &self.stages[module.index()];
        if aim == Aim::Leave && self.trails.through & bit != 0 && !alone && !stage.is_leaving() {
            aim = Aim::Hold;
        }
        let restarts =
            aim == Aim::Leave && self.targets.get(module.on()) != 0 && !self.change.bypassed;
        let leaves = matches!(aim, Aim::Leave | Aim::Ring) && stage.is_whole();
        if restarts || crosses && aim == Aim::Leave || closing && leaves {
            self.dip(module);
        }
        let stage = &mut self.stages[module.index()];
        stage.pass(self.change.dipped & bit != 0);
        if stage.follow(aim) {
            self.smoother.arrive(module, &self.targets);
            self.effects.renew(module.0, self.rate);
            self.keys.repeat();
            self.trails.through &= !bit;
            self.change.afresh &= !bit;
        }
    }

    fn aim(&mut self, module: Module, crosses: bool) -> Aim {
        let (on, rings) = (self.targets.get(module.on()) != 0, self.rings(module));
        let bypassed = self.change.bypassed;
        let through = self.trails.through & module.bit() != 0 && self.has_trails_in_bypass();
        let restarts = crosses
            || self.change.afresh & module.bit() != 0
            || on && self.smoother.needs_restart(module, &self.targets);
        let parts = self.trails.parting & module.bit() != 0 || restarts;
        let aim = match (on, rings) {
            _ if bypassed && !(through && rings) => Aim::Leave,
            (_, true) if parts => Aim::Hold,
            (true, _) if restarts => Aim::Leave,
            (true, _) if bypassed => Aim::Drain,
            (true, _) => Aim::Stay,
            (false, true) => Aim::Ring,
            (false, false) => Aim::Leave,
        };
        self.trails.parting &= !module.bit();
        if aim == Aim::Hold {
            self.trails.parting |= module.bit();
        }
        aim
    }
}
