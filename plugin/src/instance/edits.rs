//! The panel's gestures, on their way to the thread on which the host takes them.
//!
//! These are flags and not a queue, so a host that isn't listening can't make them overflow. It
//! then hears one gesture for each parameter, with its last position.

use diptych_engine::Param;

use super::set::{ParamSet, Shares};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Edit {
    Begin(Param),
    Set(Param, f32),
    End(Param),
}

#[derive(Default)]
pub(crate) struct Edits {
    /// In the user's hand.
    touched: ParamSet,
    /// With a position in `positions` that the host hasn't had.
    moved: ParamSet,
    positions: Shares,
    /// In a gesture, as far as the host knows.
    begun: ParamSet,
    pending: ParamSet,
    /// Moved by a MIDI controller, which is no gesture.
    controlled: ParamSet,
}

impl Edits {
    pub(crate) fn begin(&self, param: Param) {
        self.touched.insert(param);
        self.pending.insert(param);
    }

    pub(super) fn set(&self, param: Param, position: f32) {
        self.positions.set(param, position);
        self.moved.insert(param);
        self.pending.insert(param);
    }

    pub(crate) fn end(&self, param: Param) {
        self.touched.remove(param);
        self.pending.insert(param);
    }

    pub(crate) fn in_hand(&self) -> bool {
        !self.touched.is_empty()
    }

    pub(super) fn end_all(&self) {
        self.touched.drain(|param| self.pending.insert(param));
    }

    /// Whether the panel's position is newer than any that the host can send. VST3 hosts send each
    /// edit back a block or more later, which would pull a moving knob backwards.
    pub(crate) fn hold(&self, param: Param) -> bool {
        self.touched.contains(param) || self.moved.contains(param)
    }

    pub(super) fn are_pending(&self) -> bool {
        !self.pending.is_empty()
    }

    /// Tells the host of all that is new. What `send` can't take waits for the next call.
    #[inline]
    pub(crate) fn deliver(&self, mut send: impl FnMut(Edit) -> bool) {
        self.pending.offer(|param| self.catch_up(param, &mut send));
    }

    pub(crate) fn note_control(&self, param: Param) {
        self.controlled.insert(param);
    }

    /// [`Self::deliver`] for what MIDI controllers have moved.
    #[inline]
    pub(crate) fn deliver_controls(&self, send: impl FnMut(Param) -> bool) {
        self.controlled.offer(send);
    }

    fn catch_up(&self, param: Param, send: &mut impl FnMut(Edit) -> bool) -> bool {
        // Read first: the last move of a gesture is flagged before its end.
        let touched = self.touched.contains(param);
        if !self.begun.contains(param) {
            if !self.hold(param) {
                return true;
            }
            if !send(Edit::Begin(param)) {
                return false;
            }
            self.begun.insert(param);
        }
        if self.moved.remove(param) && !send(Edit::Set(param, self.positions.get(param))) {
            self.moved.insert(param);
            return false;
        }
        touched || send(Edit::End(param)) && self.begun.remove(param)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_host_that_is_late_or_full_still_hears_one_whole_gesture() {
        let (edits, param) = (Edits::default(), Param::TEMPO);
        for position in [0.1, 0.2, 0.3] {
            edits.begin(param);
            edits.set(param, position);
            edits.end(param);
        }
        let mut heard = Vec::new();
        for room in 0..=3 {
            assert_eq!(edits.hold(param), room <= 2);
            edits.deliver(|edit| {
                let taken = heard.len() < room;
                heard.extend(taken.then_some(edit));
                taken
            });
        }
        assert_eq!(heard, [Edit::Begin(param), Edit::Set(param, 0.3), Edit::End(param)]);
        assert!(!edits.are_pending());
    }
}
