//! Starts, stops and moves modules.

use super::stage::{Aim, CLEARED_PER_TICK};
use super::{CROWD, Chain};
use crate::effects::Memory;
use crate::table::Module;

impl Chain {
    /// One that has to pass another fades out before it moves.
    pub(super) fn rearrange(&mut self, memory: &mut Memory, first: bool) {
        let place = |module: &Module| (self.targets.get(module.slot()), *module);
        let reordering = !self.running().is_sorted_by_key(place);
        self.settled = !reordering;
        let quarters = self.clearing.unwrap_or(if self.running > CROWD { 1 } else { 4 });
        let mut budget = quarters * CLEARED_PER_TICK / 4;
        let parted = if self.trails.parting == 0 { 0 } else { self.part() };
        self.running = 0;
        let bypassed = self.ends.is_bypassed();
        for module in Module::all() {
            let wanted = self.targets.settings.get(module.on()) != 0 && !bypassed;
            let (stage, slot) = (&mut self.stages[module.index()], self.targets.get(module.slot()));
            if !wanted && stage.is_settled(false) {
                continue;
            }
            if !reordering || stage.is_silent() {
                stage.slot = slot;
            }
            if stage.is_running() {
                self.follow(module, slot);
            } else {
                // In its old sound's place it needs no fade, since its input comes in as that one's goes.
                let at_once = first || parted & module.bit() != 0 && !reordering;
                let starts = wanted && (at_once || !self.trails.is_handing_over(module));
                stage.wait(starts, memory, &mut budget, at_once);
            }
            let stage = &self.stages[module.index()];
            self.settled &= stage.is_settled(wanted);
            self.order[self.running] = module;
            self.running += usize::from(stage.is_running());
        }
        Module::sort(&mut self.order[..self.running], |module| self.stages[module.index()].slot);
        self.settled &= self.follow_twins(memory, &mut budget);
    }

    fn follow(&mut self, module: Module, slot: i32) {
        let aim = self.aim(module);
        let stage = &mut self.stages[module.index()];
        if stage.follow(aim, if aim == Aim::Hold { stage.slot } else { slot }) {
            self.smoother.arrive(module, &self.targets);
            self.effects.renew(module.0, self.rate);
            self.keys.repeat();
            self.trails.through &= !module.bit();
        }
    }

    fn aim(&mut self, module: Module) -> Aim {
        let (on, rings) = (self.targets.settings.get(module.on()) != 0, self.rings(module));
        let bypassed = self.ends.is_bypassed();
        let through = self.trails.through & module.bit() != 0 && self.has_trails_in_bypass();
        let restarts = on && self.smoother.needs_restart(module, &self.targets);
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
