//! An all-pass, which smears a sound in time and leaves its spectrum alone.
//!
//! ```text
//!            +---------------- x g ----------------+
//!            |                                     v
//! x -->(+)-- w --> delay --> damper --> x loss -d->(+)--> y
//!       ^                                       |
//!       +---------------- x -g -----------------+
//! ```
//!
//! Only one that is [`Allpass::damped`] has the damper.

use super::Space;
use super::damper::Damper;
use super::delay::Delay;
use super::tuning::Tuning;
use crate::controls::Tick;
use crate::dsp::vector::dispatch;
use crate::dsp::{Block, Lattice, Ramp, SILENCE, sqrt};

pub(super) struct Allpass {
    pub delay: Delay,
    gain: Ramp,
    /// The loss, and the loss times `-g`.
    through: Ramp,
    back: Ramp,
    damper: Option<Damper>,
}

impl Allpass {
    /// At 1 an all-pass would be a plain wire round a resonator that overflows.
    const MOST_DIFFUSION: f64 = 0.95;

    pub fn new(delay: Delay) -> Self {
        let (gain, through, back) = Default::default();
        Self { delay, gain, through, back, damper: None }
    }

    pub fn damped(delay: Delay) -> Self {
        Self { damper: Some(Damper::default()), ..Self::new(delay) }
    }

    #[inline(never)]
    pub fn tune(&mut self, tuning: &Tuning, diffusion: f64) {
        let loss = self.delay.tune(tuning);
        self.diffuse(tuning, diffusion, loss);
    }

    /// The same, for a caller that has worked out its delay's loss.
    #[inline]
    pub fn diffuse(&mut self, tuning: &Tuning, diffusion: f64, loss: f64) {
        self.set(tuning, diffusion.clamp(-Self::MOST_DIFFUSION, Self::MOST_DIFFUSION), loss);
    }

    /// Makes it a true all-pass, whose own ringing is the decay. The longer that is, the less of the
    /// sound goes into it. So past `fullest` seconds it rings on with the share that it has there.
    pub fn tune_ringing(&mut self, tuning: &Tuning, sign: f64, fullest: f64) {
        let mut loss = |decay| self.delay.tune(&Tuning { decay, hold: 0.0, ..*tuning });
        let back = loss(tuning.decay);
        let gain = if tuning.decay > fullest { loss(fullest) } else { back };
        self.set(tuning, sign * gain, 1.0);
        if back != gain {
            self.back.set(-sign * back);
            self.through.set(gain * back + sqrt((1.0 - gain * gain) * (1.0 - back * back)));
        }
        if tuning.hold != 0.0 {
            self.delay.tune(tuning);
        }
    }

    #[cfg_attr(target_os = "none", inline(never))]
    #[cfg_attr(not(target_os = "none"), inline(always))]
    fn set(&mut self, tuning: &Tuning, gain: f64, loss: f64) {
        self.gain.set(gain);
        self.through.set(loss);
        self.back.set(-gain * loss);
        if let Some(damper) = &mut self.damper {
            damper.tune(tuning, self.delay.seconds);
        }
    }

    #[inline(always)]
    pub fn tick(&mut self, tick: &Tick) {
        self.delay.tick(tick);
        self.gain.tick();
        self.through.tick();
        self.back.tick();
        if let Some(damper) = &mut self.damper {
            damper.tick();
        }
    }

    #[inline(always)]
    pub fn process(&mut self, block: &mut Block, space: &mut Space) {
        self.process_holding(block, space, None);
    }

    /// With `held`, the line gets the first ramp's share of `w` and the second's of its own end.
    #[cfg_attr(target_os = "none", inline(always))]
    pub fn process_holding(
        &mut self,
        block: &mut Block,
        space: &mut Space,
        held: Option<[&Ramp; 2]>,
    ) {
        let size = space.size;
        dispatch!((self, block, &mut *space.memory), space.span, |v, this, block, memory, span| {
            this.process_on(v, block, &mut Space { memory, size, span }, held)
        });
    }

    #[cfg_attr(target_os = "none", inline(never))]
    #[cfg_attr(not(target_os = "none"), inline(always))]
    pub fn process_on(
        &mut self,
        v: impl Lattice,
        block: &mut Block,
        space: &mut Space,
        held: Option<[&Ramp; 2]>,
    ) {
        // The delay's end is read where it lies, unless a damper has to change it.
        let mut scratch = None;
        let delayed = match &mut self.damper {
            None => self.delay.read(space, &mut scratch),
            Some(damper) => {
                let delayed = scratch.insert(self.delay.copy(space));
                damper.process(delayed, space.span);
                delayed
            }
        };
        // w = x - g d, and y = d + g w.
        let mut w = SILENCE;
        v.lattice(block, delayed, &mut w, [&self.back, &self.gain, &self.through], space.span);
        if let Some([open, kept]) = held {
            Ramp::mix(&mut w, open, delayed, kept, space.span);
        }
        self.delay.write(&w, space);
    }

    /// For one with no damper, whose delay's `end` has been read.
    #[inline(always)]
    pub fn process_from(&self, v: impl Lattice, block: &mut Block, end: &Block, space: &mut Space) {
        let mut w = SILENCE;
        v.lattice(block, end, &mut w, [&self.back, &self.gain, &self.through], space.span);
        self.delay.write(&w, space);
    }
}
