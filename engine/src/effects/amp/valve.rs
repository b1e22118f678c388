//! A valve-like stage at four times the rate.
//!
//! Its curve is `u / √(1 + u²)`, whose mean between two inputs has no difference of close numbers:
//! `(u + v) / (√(1 + u²) + √(1 + v²))`. Taking that mean in its place keeps the aliases down.

use super::circuits::Stage;
use super::{FLOOR, Wave};
use crate::dsp::{Span, root};

/// A first-order low-pass, by the trapezoidal rule.
#[derive(Clone, Copy, Default)]
pub(super) struct Pole {
    share: f32,
    state: f32,
}

impl Pole {
    pub fn new(rate: f64, hz: f64) -> Self {
        let g = core::f64::consts::PI * hz / rate;
        Self { share: (g / (1.0 + g)) as f32, state: 0.0 }
    }

    #[inline(always)]
    pub fn next(&mut self, x: f32) -> f32 {
        let step = (x - self.state) * self.share;
        let y = self.state + step;
        self.state = y + step;
        y
    }
}

#[derive(Clone, Copy, Default)]
pub(super) struct Curve {
    last: f32,
    root: f32,
}

impl Curve {
    pub fn resting_at(u: f32) -> Self {
        Self { last: u, root: root(1.0 + u * u) }
    }

    #[inline(always)]
    pub fn next(&mut self, u: f32) -> f32 {
        let before = core::mem::replace(self, Self::resting_at(u));
        (u + before.last) / (self.root + before.root)
    }
}

/// `x --> bass cut --> x gain + bias --> curve --> low-pass --> y`
#[derive(Clone, Copy, Default)]
pub(super) struct Valve {
    bass: Pole,
    cut: f32,
    gain: f32,
    bias: f32,
    curve: Curve,
    /// The curve's value at the bias, which is taken off so that silence stays silent.
    rest: f32,
    top: Pole,
}

impl Valve {
    #[inline(never)]
    pub fn new(rate: f64, stage: &Stage) -> Self {
        let mut curve = Curve::resting_at(stage.bias);
        Self {
            bass: Pole::new(rate, stage.bass_hz),
            cut: 1.0 - stage.bass_kept,
            gain: stage.gain,
            bias: stage.bias,
            rest: curve.next(stage.bias),
            curve,
            top: Pole::new(rate, stage.top_hz),
        }
    }

    #[inline(never)]
    pub fn process(&mut self, wave: &mut Wave, span: Span) {
        let mut valve = *self;
        for i in span.frames() {
            for x in &mut wave[i] {
                let u = (*x - valve.cut * valve.bass.next(*x)) * valve.gain + valve.bias;
                *x = valve.top.next(valve.curve.next(u) - valve.rest + FLOOR);
            }
        }
        *self = valve;
    }
}
