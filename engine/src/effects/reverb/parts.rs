//! What the tanks are built from.
//!
//! Every delay loses what the decay asks for over its own length, all-passes' too. The whole
//! response is then a lossless one under an exponential, whatever the size and diffusion.

use super::Space;
use crate::dsp::wave::{Turns, sine};
use crate::dsp::{
    Block, Gain, Line, OnePole, Plan, Ramp, Rate, SILENCE, Span, Sum, Sweep, TICK, from_db,
};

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
    fn of(self, frames: u32) -> usize {
        (frames * self.0) as usize >> 12
    }
}

/// The parameters that tanks read. Shares are 0..1.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Tuning {
    pub rate: f64,
    pub decay: f64,
    pub size: f64,
    pub damping: f64,
    pub input_diffusion: [f64; 2],
    pub decay_diffusion: [f64; 2],
    pub modulation: f64,
    pub early: f64,
}

impl Tuning {
    /// At full damping, a second of the tail loses as much as one low-pass at this frequency.
    const DAMPING_HZ: f64 = 1000.0;

    /// What is left of a sound after a delay that is this long at size 100 %.
    pub fn loss(&self, seconds: f64) -> f64 {
        from_db(-60.0 * seconds * self.size / self.decay)
    }

    /// The low-pass coefficient for a loop of this length, so that all loops dull equally fast.
    pub fn dulling(&self, seconds: f64) -> f64 {
        let frames = self.rate / (core::f64::consts::TAU * Self::DAMPING_HZ);
        OnePole::curvature(frames * frames * self.damping * seconds * self.size)
    }
}

/// A coefficient that changes in the tick in which it is set, and rests after it.
#[derive(Default)]
pub(super) struct Coefficient {
    wanted: i32,
    pub ramp: Ramp,
}

impl Coefficient {
    pub fn set(&mut self, value: f64) {
        self.wanted = Gain::new(value).0;
    }

    #[inline]
    pub fn tick(&mut self) {
        if !self.ramp.is(Gain(self.wanted)) {
            self.ramp.go_bits(self.wanted);
        }
    }
}

/// A slow sine on a delay.
#[derive(Default)]
struct Wobble {
    phase: Turns,
    step: Turns,
    /// In frames: the most that it swings, that rounded up, and what it swings now.
    most: f64,
    centre: u32,
    swing: f64,
    sweep: Sweep,
}

/// A line whose length follows the size.
pub(super) struct Delay {
    line: Line,
    pub seconds: f64,
    frames: u32,
    sized: bool,
    wobble: Option<Wobble>,
}

impl Delay {
    /// A loop is read a whole tick at a time, so it is longer than a tick and the interpolator.
    const SHORTEST: usize = TICK + 2;

    #[inline(never)]
    pub fn new(plan: &mut Plan, seconds: f64) -> Self {
        Self::on(plan.line(seconds * Size::LARGEST), plan.rate, seconds)
    }

    fn on(line: Line, rate: Rate, seconds: f64) -> Self {
        Self { line, seconds, frames: rate.whole_frames(seconds) as u32, sized: true, wobble: None }
    }

    /// One that does not follow the size.
    #[inline(never)]
    fn fixed(plan: &mut Plan, seconds: f64) -> Self {
        Self { sized: false, ..Self::on(plan.line(seconds), plan.rate, seconds) }
    }

    /// One that swings by up to `swing` seconds each way. Each `voice` has its own speed near 1 Hz.
    #[inline(never)]
    pub fn wobbling(plan: &mut Plan, seconds: f64, swing: f64, voice: usize) -> Self {
        const GOLDEN: f64 = 0.618_033_988_749_895;
        let (rate, spread) = (plan.rate, Turns::new(GOLDEN * voice as f64));
        let most = rate.frames(swing);
        let wobble = Wobble {
            phase: spread,
            step: Turns::new((1.15 - 0.5 * spread.phase().to_f64()) * rate.tick()),
            most,
            centre: most as u32 + 1,
            ..Wobble::default()
        };
        let line = plan.line(seconds * Size::LARGEST + 2.0 * swing + 2.0 / rate.0);
        Self { wobble: Some(wobble), ..Self::on(line, rate, seconds) }
    }

    /// Returns the loss over its length.
    #[inline(never)]
    pub fn tune(&mut self, tuning: &Tuning) -> f64 {
        if let Some(wobble) = &mut self.wobble {
            wobble.swing = wobble.most * tuning.modulation;
        }
        let seconds = if self.sized { self.seconds } else { self.seconds / tuning.size };
        tuning.loss(seconds.max(Self::SHORTEST as f64 / (tuning.rate * tuning.size)))
    }

    #[inline]
    pub fn tick(&mut self) {
        self.line.tick();
        if let Some(wobble) = &mut self.wobble {
            wobble.phase = wobble.phase + wobble.step;
            let swing = wobble.swing * sine(wobble.phase.phase()).to_f64();
            wobble.sweep.go(f64::from(wobble.centre) + swing);
        }
    }

    pub fn write(&self, block: &Block, space: &mut Space) {
        self.line.write(space.memory, block, space.span);
    }

    /// The line's end.
    #[inline(never)]
    pub fn read(&self, space: &Space) -> Block {
        let Space { memory, size, span } = space;
        if !self.sized {
            return *self.line.tap(memory, Self::SHORTEST.max(self.frames as usize));
        }
        let Some(wobble) = &self.wobble else {
            return size.block(*span, |size| {
                *self.line.tap(memory, Self::SHORTEST.max(size.of(self.frames)))
            });
        };
        size.block(*span, |size| {
            let shortest = size.of(self.frames).saturating_sub(wobble.centre as usize);
            self.line.sweep(memory, &wobble.sweep.behind(shortest.max(Self::SHORTEST)), *span)
        })
    }

    /// Adds `gain` times a point inside the line, which has been written, to `sum`.
    #[inline(never)]
    pub fn add_tap(&self, (frames, gain): (u32, Gain), sum: &mut Sum, space: &Space) {
        space.size.weigh(gain, |size, gain| {
            sum.add(self.line.tap(space.memory, size.of(frames)), gain, space.span);
        });
    }
}

/// A low-pass in a loop.
#[derive(Default)]
pub(super) struct Damper {
    pub coefficient: Coefficient,
    low_pass: OnePole,
}

impl Damper {
    #[inline(always)]
    pub fn process(&mut self, block: &mut Block, span: Span) {
        self.low_pass.process(block, &self.coefficient.ramp, span);
    }
}

/// `w = x - g d` and `y = d + g w`, where `d` is `w` delayed, less its loss.
pub(super) struct Allpass {
    pub delay: Delay,
    gain: Coefficient,
    /// The loss, and the loss times `-g`.
    through: Coefficient,
    back: Coefficient,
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
        let (mut line, span) = (self.delay.read(space), space.span);
        if let Some(damper) = &mut self.damper {
            damper.process(&mut line, span);
        }
        self.back.ramp.feed_back(block, &line, span);
        self.delay.write(block, space);
        Ramp::mix(block, &self.gain.ramp, &line, &self.through.ramp, span);
    }
}

/// `w = x + loss * low_pass(w delayed)`.
pub(super) struct Comb {
    delay: Delay,
    damper: Damper,
    loss: Coefficient,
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
            loss: Coefficient::default(),
            level: Gain::new(if voice.is_multiple_of(2) { level } else { -level }),
        }
    }

    pub fn tune(&mut self, tuning: &Tuning) {
        self.loss.set(self.delay.tune(tuning));
        self.damper.coefficient.set(tuning.dulling(self.delay.seconds));
    }

    pub fn tick(&mut self) {
        self.delay.tick();
        self.loss.tick();
        self.damper.coefficient.tick();
    }

    /// The sum of parallel combs.
    pub fn bank(combs: &mut [Self], input: &Block, space: &mut Space) -> Block {
        let (mut sum, span) = (Sum::default(), space.span);
        for comb in combs {
            let (mut back, mut w) = (comb.delay.read(space), *input);
            comb.damper.process(&mut back, span);
            sum.add(&back, &Ramp::resting(comb.level), span);
            comb.loss.ramp.feed_back(&mut w, &back, span);
            comb.delay.write(&w, space);
        }
        let mut output = SILENCE;
        sum.store(&mut output, span);
        output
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

    pub fn process(&mut self, block: &mut Block, space: &mut Space) {
        self.0.iter_mut().for_each(|allpass| allpass.process(block, space));
    }
}
