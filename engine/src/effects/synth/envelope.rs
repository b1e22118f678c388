//! A straight attack, then an exponential decay and release.

use crate::dsp::{Rate, approach};

/// Time constants in a fall of 60 dB.
const CONSTANTS: f64 = 6.908;
/// From here, -100 dB, it goes straight to where it is heading.
const ARRIVED: f64 = 1e-5;
const HUSH_SECONDS: f64 = 0.05;

#[derive(Default)]
pub(super) struct Envelope {
    attack_step: f64,
    decay: f64,
    sustain: f64,
    release: f64,
    open: bool,
    rising: bool,
    /// A release that takes the place of the usual one, until the next note.
    hush: Option<f64>,
    level: f64,
}

impl Envelope {
    pub fn release_seconds(release: f64) -> f64 {
        release * 100.0 / 60.0
    }

    pub fn set(&mut self, rate: Rate, [attack, decay, release]: [f64; 3], sustain: f64) {
        self.attack_step = rate.tick() / attack.max(rate.tick());
        self.decay = rate.lag(decay / CONSTANTS);
        self.sustain = sustain;
        self.release = rate.lag(release / CONSTANTS);
    }

    /// Attacks again from the present level.
    pub fn strike(&mut self) {
        self.rising = true;
    }

    pub fn hush(&mut self, rate: Rate) {
        self.hush = Some(rate.lag(HUSH_SECONDS / CONSTANTS));
    }

    pub fn tick(&mut self, open: bool, peak: f64) -> f64 {
        if core::mem::replace(&mut self.open, open) != open {
            self.rising = open;
        }
        self.hush.take_if(|_| open);
        if self.rising && self.level < peak {
            self.level = (self.level + self.attack_step * peak).min(peak);
        } else {
            self.rising = false;
            let (target, share) = if open {
                (self.sustain * peak, self.decay)
            } else {
                (0.0, self.hush.unwrap_or(0.0).max(self.release))
            };
            if (approach(&mut self.level, target, share) - target).abs() < ARRIVED {
                self.level = target;
            }
        }
        self.level
    }
}
