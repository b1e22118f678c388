//! The one place where a modulator gets its phase.

use super::Tick;
use crate::dsp::wave::Turns;

/// A phase that runs from the start of its module.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Oscillator {
    /// At the end of this tick.
    phase: Turns,
    step: Turns,
}

impl Oscillator {
    /// One that starts at `phase`, and turns by `step` in a tick.
    pub fn new(phase: Turns, step: Turns) -> Self {
        Self { phase, step }
    }

    /// Turns by this much in each tick from now on. The phase makes no jump.
    #[inline(always)]
    pub fn set(&mut self, step: Turns) {
        self.step = step;
    }

    #[inline(always)]
    pub fn tick(&mut self, tick: &Tick) {
        if !tick.first {
            self.phase = self.phase + self.step;
        }
    }

    #[inline(always)]
    pub fn turns(&self) -> Turns {
        self.phase
    }
}
