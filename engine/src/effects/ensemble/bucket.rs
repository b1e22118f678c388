//! One bucket-brigade line, as its clock makes it.
//!
//! A sample is in the line for half as many cycles as it has stages, so its delay follows the mean of
//! the clock over that time. The output holds each sample for a cycle, which dulls it the more the
//! slower the clock is. A slower clock also packs its hiss into fewer hertz.

use super::units::Unit;
use crate::controls::Oscillator;
use crate::dsp::wave::{Turns, hash};
use crate::dsp::{Block, Gain, Line, OnePole, Ramp, Rate, Sample, Span, Sweep};

/// The times, as shares of the delay, at which Gauss's rule reads the clock for its mean.
const READINGS: [f64; 2] = [0.211, 0.789];

/// What the lines have in common.
pub(super) struct Clocking {
    pub rate: Rate,
    pub unit: &'static Unit,
    pub oscillator: Oscillator,
    pub hz: f64,
    pub depth: f64,
    /// The hiss's peak at the middle of the sweep.
    pub hiss: f64,
    /// The middle of the sweep, and the frames by which the hold delays the sound there.
    pub centre_seconds: f64,
    pub centre_lag: f64,
}

impl Clocking {
    /// The one-pole that starts as the hold's response does, at this delay, and has `more` curvature.
    pub fn hold(&self, seconds: f64, more: f64) -> f64 {
        let frames = self.rate.frames(seconds) / (self.unit.stages / 2.0);
        OnePole::curvature(frames * frames / 12.0 + more)
    }
}

#[derive(Default)]
pub(super) struct Bucket {
    seconds: f64,
    delay: Sweep,
    hold: Ramp,
    low_pass: OnePole,
    hiss: Ramp,
}

impl Bucket {
    pub fn tick(&mut self, clocking: &Clocking, lead: Turns) {
        let Clocking { unit, hz, depth, .. } = *clocking;
        let last = if self.seconds == 0.0 { clocking.centre_seconds } else { self.seconds };
        self.seconds = clocking.oscillator.wave(|at| {
            let at = |share: f64| (at + lead - Turns::new(share * last * hz)).phase();
            let [a, b] = READINGS.map(|share| unit.seconds(at(share), depth));
            2.0 * a * b / (a + b)
        });
        let hold = clocking.hold(self.seconds, 0.0);
        self.hold.tick_to(hold);
        let lag = (1.0 - hold) / hold - clocking.centre_lag;
        self.delay.tick_to((clocking.rate.frames(self.seconds) - lag).max(0.0));
        if clocking.hiss != 0.0 || !self.hiss.is(Gain::ZERO) {
            let slowness = self.seconds / clocking.centre_seconds;
            self.hiss.tick_to(clocking.hiss * crate::dsp::sqrt(slowness));
        }
    }

    /// `seed` numbers the tick's first random number.
    pub fn read(&mut self, line: &Line, memory: &[Sample], seed: u32, span: Span) -> Block {
        let mut block = line.sweep(memory, &self.delay, span);
        if !self.hiss.is(Gain::ZERO) {
            let noise =
                span.map(|i| Sample::from_bits(hash(seed.wrapping_add(i as u32)) as i32 >> 4));
            Ramp::mix(&mut block, &Ramp::UNITY, &noise, &self.hiss, span);
        }
        self.low_pass.process(&mut block, &self.hold, span);
        block
    }
}
