//! Edits of the routes and the CC map.

use diptych_engine::{Param, Route};

use super::Sound;
use crate::wiring::Wiring;

impl Sound {
    pub(in crate::panel) fn wiring(&self) -> Wiring {
        Wiring::of(&self.settings)
    }

    /// Changes the wiring as part of the edit under way.
    pub(super) fn rewire(&mut self, change: impl FnOnce(&mut Wiring)) {
        let (old, mut new) = (self.wiring(), self.wiring());
        change(&mut new);
        if new != old {
            self.open.wiring.get_or_insert_with(|| old.into());
            new.put_in(&mut self.settings);
            self.instance.rewire(&new);
            self.edited = true;
        }
    }

    /// Adds a route if there is room, or changes its amount, as part of the edit under way.
    pub(in crate::panel) fn drag_route(&mut self, route: Route) {
        self.rewire(|wiring| _ = wiring.routes.set(route));
    }

    pub(in crate::panel) fn remove_route(&mut self, route: Route) {
        self.rewire(|wiring| wiring.routes.remove(route.source(), route.target()));
        self.finish();
    }

    pub(in crate::panel) fn map_controller(&mut self, number: u8, param: Option<Param>) {
        self.rewire(|wiring| wiring.controllers.set(number, param));
        self.finish();
    }

    /// Waits for a MIDI controller to give to a parameter, or stops waiting.
    pub(in crate::panel) fn learn(&mut self, param: Option<Param>) {
        let learner = &self.instance.socket.learner;
        if param.is_some() {
            learner.listen()
        } else {
            learner.stop()
        }
        (self.learning, self.edited) = (param, true);
    }

    pub(in crate::panel) fn learning(&self) -> Option<Param> {
        self.learning
    }

    /// Maps the controller that has been waited for, once it has moved, and says so.
    pub(in crate::panel) fn take_lesson(&mut self) -> Option<String> {
        let learner = &self.instance.socket.learner;
        self.learning.take_if(|_| learner.is_idle());
        let (param, number) = self.learning.zip(learner.caught())?;
        let old = self.settings.controllers().get(number).filter(|&old| old != param);
        self.map_controller(number, Some(param));
        self.learn(None);
        let loss = old.map(|old| format!(", in place of {}", old.name())).unwrap_or_default();
        Some(format!("CC {number} now sets {}{loss}.", param.name()))
    }

    /// Takes in where the engine has the routes' targets.
    pub(in crate::panel) fn set_routed(&mut self, routed: impl Iterator<Item = (Param, i32)>) {
        self.routed = routed.collect();
    }

    /// For a parameter with routes: the counts that they can reach, and the one at which it plays.
    pub(in crate::panel) fn sweep(&self, param: Param) -> Option<([i32; 2], i32)> {
        let routes = self.settings.routes();
        routes.iter().find(|route| route.target() == param)?;
        let (own, heard) = (self.get(param), self.routed.iter().find(|(it, _)| *it == param));
        Some((routes.reach(param, own), heard.map_or(own, |&(_, count)| count)))
    }
}
