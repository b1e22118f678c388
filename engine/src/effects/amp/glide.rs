//! What a [`Ramp`](crate::dsp::Ramp) is to a gain, for a set of `f32` coefficients.

use crate::controls::Tick;
use crate::dsp::{Span, TICK};

pub(super) struct Glide<const N: usize> {
    pub target: [f32; N],
    from: [f32; N],
    to: [f32; N],
    moving: bool,
}

impl<const N: usize> Default for Glide<N> {
    fn default() -> Self {
        Self { target: [0.0; N], from: [0.0; N], to: [0.0; N], moving: false }
    }
}

impl<const N: usize> Glide<N> {
    pub fn tick(&mut self, tick: &Tick) {
        self.moving = !tick.first && self.to != self.target;
        if self.moving || tick.first {
            (self.from, self.to) = (self.to, self.target);
        }
    }

    /// Gives `frame` each frame's number and coefficients.
    #[inline(always)]
    pub fn each(&self, span: Span, mut frame: impl FnMut(usize, &[f32; N])) {
        let mut now = self.to;
        for i in span.frames() {
            if self.moving {
                let share = i as f32 / TICK as f32;
                for ((now, from), to) in now.iter_mut().zip(self.from).zip(self.to) {
                    *now = from + (to - from) * share;
                }
            }
            frame(i, &now);
        }
    }
}
