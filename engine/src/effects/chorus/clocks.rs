//! The two phases that all the voices share, at speeds that the sensitivities bend.

use super::rows::{DUTY, FREQUENCY, PERIOD, SLEW, SMOOTH, SYNC};
use super::sources::Sources;
use crate::controls::{Controls, Oscillator, Pace, Tick};
use crate::dsp::wave::{self, Edge, Turns};
use crate::dsp::{Rate, approach};

/// The ranges of the frequency in Hz, and of the period and duty in seconds.
const RANGES: [(f64, f64); 3] = [(0.01, 100.0), (0.01, 20.0), (0.001, 20.0)];
const SMOOTHING_SECONDS: f64 = 0.05;
/// A new note length or tempo glides, because a sudden change of speed is a sudden change of pitch.
const GLIDE_SECONDS: f64 = 0.004;

#[derive(Default)]
pub(super) struct Clocks {
    tick_seconds: f64,
    smoothing: f64,
    glide: f64,
    smooth: bool,
    slew_seconds: f64,
    /// Frequency, period and duty: as set, as they glide, their sensitivities, and `sum(sensitivity * source)`.
    targets: [f64; 3],
    bases: [f64; 3],
    sensitivities: [[f64; 4]; 3],
    bends: [f64; 3],
    /// Whether the speeds must be worked out again.
    moving: bool,

    /// The phase of the sine and random waves, and its speed in Hz.
    pub smooth_phase: Oscillator,
    pub frequency: f64,
    /// The phase of the square, pulse, saw and triangle, and its speed in Hz.
    pub edged_phase: Oscillator,
    pub edged_frequency: f64,
    /// The pulse's high time and a jump's length, as shares of the period.
    pub duty: f64,
    pub slew: f64,
    pub edge: Edge,
    /// The furthest that a wave may move in a tick.
    pub slew_step: f64,
}

impl Clocks {
    pub fn new(rate: Rate) -> Self {
        Self {
            tick_seconds: rate.tick(),
            smoothing: rate.lag(SMOOTHING_SECONDS),
            glide: rate.lag(GLIDE_SECONDS),
            ..Self::default()
        }
    }

    pub fn configure(&mut self, c: Controls, sensitivities: [[f64; 4]; 3]) {
        let period = c.synced(SYNC).unwrap_or(c.seconds(PERIOD));
        let (frequency, pace) = c.speed(FREQUENCY, SYNC);
        self.targets = [frequency, period, c.seconds(DUTY)];
        let phases = [(&mut self.smooth_phase, frequency), (&mut self.edged_phase, 1.0 / period)];
        for ((phase, hz), sensitivity) in phases.into_iter().zip(sensitivities) {
            let bent = pace == Pace::Synced && sensitivity != [0.0; 4];
            phase.aim(Turns::new(hz * self.tick_seconds), if bent { Pace::Bent } else { pace });
        }
        self.sensitivities = sensitivities;
        self.smooth = c.is_on(SMOOTH);
        self.slew_seconds = c.seconds(SLEW);
        self.slew_step = 2.0 * self.tick_seconds / self.slew_seconds.max(self.tick_seconds);
        self.moving = true;
    }

    #[inline]
    pub fn tick(&mut self, sources: &mut Sources, tick: &Tick) {
        if self.moving {
            self.bend(sources.values(), tick.first);
        }
        self.smooth_phase.tick(tick);
        self.edged_phase.tick(tick);
    }

    /// The sine at `lead` ahead of its phase.
    #[inline(always)]
    pub fn sine(&self, lead: Turns) -> f64 {
        self.smooth_phase.wave(|at| wave::sine((at + lead).phase()).to_f64())
    }

    fn bend(&mut self, sources: [f64; 4], first: bool) {
        let share = if self.smooth && !first { self.smoothing } else { 1.0 };
        let [frequency, period, duty] = core::array::from_fn(|n| {
            let sum = self.sensitivities[n].iter().zip(sources).map(|(s, x)| s * x).sum();
            let (target, base, (low, high)) = (self.targets[n], &mut self.bases[n], RANGES[n]);
            if first || (approach(base, target, self.glide) - target).abs() < 1e-4 * target {
                *base = target;
            }
            // A synced base may lie outside the range.
            (*base * (1.0 + approach(&mut self.bends[n], sum, share))).clamp(low, high.max(*base))
        });
        (self.frequency, self.edged_frequency) = (frequency, 1.0 / period);
        self.smooth_phase.bend(Turns::new(frequency * self.tick_seconds));
        self.edged_phase.bend(Turns::new(self.edged_frequency * self.tick_seconds));
        self.duty = (duty * self.edged_frequency).min(1.0);
        self.slew = self.slew_seconds * self.edged_frequency;
        self.edge = Edge::new(self.slew);
        self.moving = self.sensitivities != [[0.0; 4]; 3]
            || self.bends != [0.0; 3]
            || self.bases != self.targets;
    }
}
