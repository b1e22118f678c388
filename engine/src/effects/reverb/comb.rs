//! A comb: a train of echoes, each duller than the last.
//!
//! ```text
//! x -->(+)-- w --> delay --> damper --+--> x level --> y
//!       ^                             |
//!       +---------- x loss -----------+
//! ```

use super::Space;
use super::damper::Damper;
use super::delay::Delay;
use super::leg::Leg;
use super::tuning::Tuning;
use crate::controls::Tick;
use crate::dsp::{Block, Gain, Plan, Ramp, Sum};

pub(super) struct Comb {
    leg: Leg,
    damper: Damper,
    level: Gain,
}

impl Comb {
    /// A comb is crossed far more often than the plate's loop, so it swings half as far.
    const SWING_SECONDS: f64 = 0.000_27;

    /// Neighbouring voices have opposite signs, so that their echoes do not pile up at DC.
    #[inline(never)]
    pub fn new(plan: &mut Plan, seconds: f64, voice: usize, level: f64) -> Self {
        Self {
            leg: Leg::new(Delay::wobbling(plan, seconds, Self::SWING_SECONDS, voice)),
            damper: Damper::default(),
            level: Gain::new(if voice.is_multiple_of(2) { level } else { -level }),
        }
    }

    pub fn tune(&mut self, tuning: &Tuning) {
        self.leg.tune(tuning);
        self.damper.tune(tuning, self.leg.delay.seconds);
    }

    #[inline]
    pub fn tick(&mut self, tick: &Tick) {
        self.leg.tick(tick);
        self.damper.tick();
    }

    /// The sum of combs that all take `block`.
    pub fn in_parallel(combs: &mut [Self], block: &mut Block, space: &mut Space) {
        let (mut y, span) = (Sum::default(), space.span);
        for Self { leg, damper, level } in combs {
            let mut echo = leg.end(space);
            damper.process(&mut echo, span);
            y.add(&echo, &Ramp::resting(*level), span);

            let mut w = *block;
            leg.add(&mut w, &echo, span);
            leg.write(&w, space);
        }
        y.store(block, span);
    }
}
