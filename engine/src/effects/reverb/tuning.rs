//! From the parameters to a tank's lengths and losses.
//!
//! Every delay loses what the decay asks for over its own length, an all-pass's too. The whole
//! response is then a lossless one under an exponential, whatever the size and diffusion.

use crate::dsp::{OnePole, from_db};

/// The `size` parameter with 12 fraction bits.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Size(u32);

impl Size {
    pub const LARGEST: f64 = 1.5;

    pub fn new(size: f64) -> Self {
        Self((size * 4096.0) as u32)
    }

    pub fn to_f64(self) -> f64 {
        f64::from(self.0) / 4096.0
    }

    #[inline(always)]
    pub fn of(self, frames: u32) -> usize {
        (frames * self.0) as usize >> 12
    }
}

/// The parameters that tanks read. Shares are 0..1.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) struct Tuning {
    pub rate: f64,
    pub decay: f64,
    pub size: f64,
    pub damping: f64,
    pub input_diffusion: [f64; 2],
    pub decay_diffusion: [f64; 2],
    pub modulation: f64,
    pub early: f64,
    /// How far the freeze has come in.
    pub hold: f64,
}

impl Tuning {
    /// At full damping, a second of the tail loses as much as one low-pass at this frequency.
    const DAMPING_HZ: f64 = 1000.0;
    /// The decay of a frozen tail: 0.05 dB a minute, which keeps rounding from piling up.
    const FROZEN_SECONDS: f64 = 72_000.0;

    /// What is left of a sound after a delay that is this long at size 100 %.
    pub fn loss(&self, seconds: f64) -> f64 {
        let pace = 1.0 - self.hold * (1.0 - self.decay / Self::FROZEN_SECONDS);
        from_db(-60.0 * seconds * self.size / self.decay * pace)
    }

    /// The low-pass coefficient for a loop of this length, so that all loops dull equally fast.
    pub fn dulling(&self, seconds: f64) -> f64 {
        let frames = self.rate / (core::f64::consts::TAU * Self::DAMPING_HZ);
        OnePole::curvature(frames * frames * self.damping * (1.0 - self.hold) * seconds * self.size)
    }
}
