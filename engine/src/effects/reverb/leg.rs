//! A stretch of a loop: a delay, and what the decay takes over its length.
//!
//! ```text
//! write --> delay --> end --> x loss --> add
//! ```

use super::Space;
use super::delay::Delay;
use super::tuning::Tuning;
use crate::controls::Tick;
use crate::dsp::vector::{self, Unit, dispatch};
use crate::dsp::{Block, Ramp, Span};

pub(super) struct Leg {
    pub delay: Delay,
    pub loss: Ramp,
}

impl Leg {
    pub fn new(delay: Delay) -> Self {
        Self { delay, loss: Ramp::default() }
    }

    #[inline]
    pub fn tune(&mut self, tuning: &Tuning) {
        self.tune_with(tuning, 1.0);
    }

    /// For a loop that has this gain besides.
    #[inline]
    pub fn tune_with(&mut self, tuning: &Tuning, gain: f64) {
        self.loss.set(gain * self.delay.tune(tuning));
    }

    #[inline(always)]
    pub fn tick(&mut self, tick: &Tick) {
        self.delay.tick(tick);
        self.loss.tick();
    }

    #[inline(always)]
    pub fn write(&self, block: &Block, space: &mut Space) {
        self.delay.write(block, space);
    }

    /// What leaves the delay in this tick, all of which went in before it.
    #[inline(always)]
    pub fn end(&self, space: &Space) -> Block {
        if vector::PRESENT { *self.delay.read(space, &mut None) } else { self.delay.copy(space) }
    }

    /// `sum += loss * end`, for an end that has been through a damper.
    #[inline(always)]
    pub fn add(&self, sum: &mut Block, end: &Block, span: Span) {
        dispatch!((self, sum, end), span, |v, leg, sum, end, span| leg.add_on(v, sum, end, span));
    }

    #[inline(always)]
    pub fn add_on(&self, v: impl Unit, sum: &mut Block, end: &Block, span: Span) {
        self.delay.feed_back(v, sum, end, &self.loss, span);
    }

    /// The same for the end as it is, which saves its copy.
    #[inline(always)]
    pub fn add_end(&self, v: impl Unit, sum: &mut Block, space: &Space) {
        self.add_on(v, sum, self.delay.read(space, &mut None), space.span);
    }
}
