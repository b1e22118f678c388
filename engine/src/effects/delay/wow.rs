//! Wow and flutter: a slow sine and a fast one on the delay.

use crate::controls::{Oscillator, Tick};
use crate::dsp::wave::{Turns, sine};
use crate::dsp::{Rate, approach};

/// The most that it moves the delay each way, and the flutter's share of that. They bend the pitch
/// by 15 and 7 cents.
pub(super) const SWING_SECONDS: f64 = 0.0026;
const FLUTTER: f64 = 0.04;
const HZ: [f64; 2] = [0.55, 6.3];
const SMOOTHING_SECONDS: f64 = 0.02;

pub(super) struct Wow {
    rate: Rate,
    oscillators: [Oscillator; 2],
    /// In frames.
    wanted: f64,
    swing: f64,
    lag: f64,
}

impl Wow {
    pub fn new(rate: Rate) -> Self {
        let oscillators =
            HZ.map(|hz| Oscillator::new(Turns::default(), Turns::new(hz * rate.tick())));
        Self { rate, oscillators, wanted: 0.0, swing: 0.0, lag: rate.lag(SMOOTHING_SECONDS) }
    }

    /// A short delay swings by at most a quarter of itself.
    pub fn set(&mut self, amount: f64, delay_seconds: f64) {
        self.wanted = amount * self.rate.frames(SWING_SECONDS.min(delay_seconds / 4.0));
    }

    /// The frames that it adds at the end of this tick, unless it is still.
    #[inline]
    pub fn tick(&mut self, tick: &Tick) -> Option<f64> {
        self.oscillators.iter_mut().for_each(|oscillator| _ = oscillator.tick(tick));
        (self.wanted != 0.0 || self.swing != 0.0).then(|| self.frames(tick.first))
    }

    #[inline(never)]
    fn frames(&mut self, first: bool) -> f64 {
        let swing = approach(&mut self.swing, self.wanted, if first { 1.0 } else { self.lag });
        let [wow, flutter] =
            self.oscillators.each_ref().map(|o| o.wave(|at| sine(at.phase()).to_f64()));
        swing * (wow + FLUTTER * (flutter - wow))
    }
}
