//! The loops that tanks are built from.

use super::Space;
use super::delay::Delay;
use super::tuning::Tuning;
use crate::dsp::{Block, Gain, OnePole, Plan, Ramp, SILENCE, Span, Stereo, Sum, lattice};

/// A low-pass in a loop.
#[derive(Default)]
pub(super) struct Damper {
    pub coefficient: Ramp,
    low_pass: OnePole,
}

impl Damper {
    #[inline(always)]
    pub fn process(&mut self, block: &mut Block, span: Span) {
        self.low_pass.process(block, &self.coefficient, span);
    }

    pub fn process_both([a, b]: [&mut Self; 2], blocks: &mut Stereo, span: Span) {
        let (poles, coefficients) = ([a.low_pass, b.low_pass], [a.coefficient, b.coefficient]);
        [a.low_pass, b.low_pass] = OnePole::process_all(poles, blocks, coefficients, span);
    }
}

/// `w = x - g d` and `y = d + g w`, where `d` is `w` delayed, less its loss.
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
        self.set(tuning, diffusion.clamp(-Self::MOST_DIFFUSION, Self::MOST_DIFFUSION), loss);
    }

    /// Makes it a true all-pass, whose own ringing is the decay.
    pub fn tune_ringing(&mut self, tuning: &Tuning, sign: f64) {
        let gain = self.delay.tune(tuning);
        self.set(tuning, sign * gain, 1.0);
    }

    #[inline(never)]
    fn set(&mut self, tuning: &Tuning, gain: f64, loss: f64) {
        self.gain.set(gain);
        self.through.set(loss);
        self.back.set(-gain * loss);
        if let Some(damper) = &mut self.damper {
            damper.coefficient.set(tuning.dulling(self.delay.seconds));
        }
    }

    #[inline]
    pub fn tick(&mut self) {
        self.delay.tick();
        self.gain.tick();
        self.through.tick();
        self.back.tick();
        if let Some(damper) = &mut self.damper {
            damper.coefficient.tick();
        }
    }

    #[inline(never)]
    pub fn process(&mut self, block: &mut Block, space: &mut Space) {
        let mut scratch = None;
        let delayed = match &mut self.damper {
            None => self.delay.read(space, &mut scratch),
            Some(damper) => {
                let delayed = scratch.insert(self.delay.copy(space));
                damper.process(delayed, space.span);
                delayed
            }
        };
        let mut w = SILENCE;
        lattice(block, delayed, &mut w, [&self.back, &self.gain, &self.through], space.span);
        self.delay.write(&w, space);
    }
}

/// `w = x + loss * low_pass(w delayed)`.
pub(super) struct Comb {
    delay: Delay,
    damper: Damper,
    loss: Ramp,
    level: Gain,
}

impl Comb {
    /// A comb is crossed far more often than the plate's loop, so it swings half as far.
    const SWING_SECONDS: f64 = 0.000_27;

    /// Neighbouring voices have opposite signs, so that their echoes do not pile up at DC.
    #[inline(never)]
    pub fn new(plan: &mut Plan, seconds: f64, voice: usize, level: f64) -> Self {
        Self {
            delay: Delay::wobbling(plan, seconds, Self::SWING_SECONDS, voice),
            damper: Damper::default(),
            loss: Ramp::default(),
            level: Gain::new(if voice.is_multiple_of(2) { level } else { -level }),
        }
    }

    pub fn tune(&mut self, tuning: &Tuning) {
        self.loss.set(self.delay.tune(tuning));
        self.damper.coefficient.set(tuning.dulling(self.delay.seconds));
    }

    #[inline]
    pub fn tick(&mut self) {
        self.delay.tick();
        self.damper.coefficient.tick();
        self.loss.tick();
    }

    /// The sum of parallel combs.
    pub fn bank(combs: &mut [Self], block: &mut Block, space: &mut Space) {
        let (mut sum, span) = (Sum::default(), space.span);
        for comb in combs {
            let (mut back, mut w) = (comb.delay.copy(space), *block);
            comb.damper.process(&mut back, span);
            sum.add(&back, &Ramp::resting(comb.level), span);
            comb.loss.feed_back(&mut w, &back, span);
            comb.delay.write(&w, space);
        }
        sum.store(block, span);
    }
}

/// The four all-passes at the input of Dattorro's plate, which every type uses.
pub(super) struct Diffusers([Allpass; 4]);

impl Diffusers {
    const FRAMES: [f64; 4] = [142.0, 107.0, 379.0, 277.0];
    pub const SECONDS: f64 = 905.0 / super::plate::RATE;

    pub fn new(plan: &mut Plan) -> Self {
        Self(
            Self::FRAMES
                .map(|frames| Allpass::new(Delay::fixed(plan, frames / super::plate::RATE))),
        )
    }

    pub fn tune(&mut self, tuning: &Tuning) {
        for (n, allpass) in self.0.iter_mut().enumerate() {
            allpass.tune(tuning, tuning.input_diffusion[n / 2]);
        }
    }

    pub fn tick(&mut self) {
        self.0.iter_mut().for_each(Allpass::tick);
    }

    /// Diffuses the left channel into both.
    pub fn process(&mut self, [left, right]: &mut Stereo, space: &mut Space) {
        self.0.iter_mut().for_each(|allpass| allpass.process(left, space));
        *right = *left;
    }
}
