//! A tank's delay: a line whose length follows the size, and may wobble.

use super::Space;
use super::tuning::{Size, Tuning};
use crate::controls::{Oscillator, Tick};
use crate::dsp::vector::Unit;
use crate::dsp::wave::{Turns, sine};
use crate::dsp::{Block, Line, Plan, Ramp, Rate, Sample, Span, Sweep, TICK};

/// Each `voice` has its own phase, and its own speed near 1 Hz.
#[inline(never)]
pub(super) fn wobbler(rate: Rate, voice: usize) -> Oscillator {
    const GOLDEN: f64 = 0.618_033_988_749_895;
    let spread = Turns::new(GOLDEN * voice as f64);
    let step = Turns::new((1.15 - 0.5 * spread.phase().to_f64()) * rate.tick());
    Oscillator::new(spread + step, step)
}

/// A slow sine on a delay.
#[derive(Default)]
struct Wobble {
    oscillator: Oscillator,
    /// In frames: the most that it swings, that rounded up, and what it swings now.
    most: f64,
    centre: u32,
    swing: f64,
    sweep: Sweep,
}

impl Wobble {
    #[inline(never)]
    fn tick(&mut self, tick: &Tick) {
        self.oscillator.tick(tick);
        let swing = self.swing * self.oscillator.wave(|at| sine(at.phase()).to_f64());
        self.sweep.tick_to(f64::from(self.centre) + swing);
    }
}

/// A line whose length follows the size.
pub(super) struct Delay {
    line: Line,
    pub seconds: f64,
    frames: u32,
    sized: bool,
    /// Whether it is in a loop that must lose nothing, even to an interpolator's rounding.
    frozen: bool,
    wobble: Option<Wobble>,
}

impl Delay {
    /// A loop is read a whole tick at a time, so it is longer than a tick and the interpolator.
    const SHORTEST: usize = TICK + 2;

    #[inline(never)]
    pub fn new(plan: &mut Plan, seconds: f64) -> Self {
        Self::on(plan.unswept_line(seconds * Size::LARGEST), plan.rate, seconds)
    }

    fn on(line: Line, rate: Rate, seconds: f64) -> Self {
        Self {
            line,
            seconds,
            frames: rate.whole_frames(seconds) as u32,
            sized: true,
            frozen: false,
            wobble: None,
        }
    }

    /// One that does not follow the size.
    #[inline(never)]
    pub fn fixed(plan: &mut Plan, seconds: f64) -> Self {
        Self { sized: false, ..Self::on(plan.unswept_line(seconds), plan.rate, seconds) }
    }

    /// One that swings by up to `swing` seconds each way.
    #[inline(never)]
    pub fn wobbling(plan: &mut Plan, seconds: f64, swing: f64, voice: usize) -> Self {
        let (rate, most) = (plan.rate, plan.rate.frames(swing));
        let oscillator = wobbler(rate, voice);
        let wobble = Wobble { oscillator, most, centre: most as u32 + 1, ..Wobble::default() };
        let line = plan.line(seconds * Size::LARGEST + 2.0 * swing + 2.0 / rate.0);
        Self { wobble: Some(wobble), ..Self::on(line, rate, seconds) }
    }

    /// Returns the loss over its length.
    #[inline(never)]
    pub fn tune(&mut self, tuning: &Tuning) -> f64 {
        tuning.loss_in(self.follow(tuning))
    }

    /// The same, but returns the length in frames.
    #[cfg_attr(target_os = "none", inline(never))]
    #[cfg_attr(not(target_os = "none"), inline(always))]
    pub fn follow(&mut self, tuning: &Tuning) -> f64 {
        if let Some(wobble) = &mut self.wobble {
            wobble.swing = wobble.most * tuning.modulation * (1.0 - tuning.hold);
        }
        self.frozen = tuning.hold == 1.0;
        let frames = self.seconds * tuning.rate * if self.sized { tuning.size } else { 1.0 };
        if frames > Self::SHORTEST as f64 { frames } else { Self::SHORTEST as f64 }
    }

    #[inline(always)]
    pub fn tick(&mut self, tick: &Tick) {
        self.line.tick();
        if let Some(wobble) = &mut self.wobble {
            wobble.tick(tick);
        }
    }

    #[cfg_attr(not(target_os = "none"), inline(always))]
    pub fn write(&self, block: &Block, space: &mut Space) {
        self.line.write(space.memory, block, space.span);
    }

    /// The line's end, where it lies in the line if it can be.
    #[inline(always)]
    pub fn read<'m>(&self, space: &'m Space, scratch: &'m mut Option<Block>) -> &'m Block {
        let size = if self.sized { space.size.steady() } else { Some(Size::new(1.0)) };
        match size {
            Some(size) if self.wobble.is_none() => self.line.tap(space.memory, self.length(size)),
            _ => scratch.insert(self.copy(space)),
        }
    }

    /// The same into a block, which saves a wobbling one a copy.
    #[inline(always)]
    pub fn read_into(&self, block: &mut Block, space: &Space) {
        match (&self.wobble, space.size.steady()) {
            (Some(wobble), Some(size)) if !self.frozen => {
                let delay = wobble.sweep.behind(self.length(size));
                self.line.sweep_into(block, space.memory, &delay, space.span);
            }
            _ => *block = self.copy(space),
        }
    }

    #[inline]
    fn length(&self, size: Size) -> usize {
        let centre = self.wobble.as_ref().map_or(0, |wobble| wobble.centre as usize);
        size.of(self.frames).saturating_sub(centre).max(Self::SHORTEST)
    }

    /// The line's end, for a line that follows the size.
    #[inline(never)]
    pub fn copy(&self, space: &Space) -> Block {
        let Space { memory, size, span } = space;
        size.block(*span, |size| match &self.wobble {
            Some(wobble) if self.frozen => {
                *self.line.tap(memory, self.length(size) + wobble.centre as usize)
            }
            Some(wobble) => self.line.sweep(memory, &wobble.sweep.behind(self.length(size)), *span),
            None => *self.line.tap(memory, self.length(size)),
        })
    }

    /// `sum += loss * end`, which is bled toward silence unless the tail is frozen.
    #[inline(always)]
    pub fn feed_back(&self, v: impl Unit, sum: &mut Block, end: &Block, loss: &Ramp, span: Span) {
        if self.frozen {
            Ramp::mix(sum, &Ramp::UNITY, end, loss, span)
        } else {
            loss.feed_back_on(v, sum, end, span)
        }
    }

    /// A point inside the line, which has been written.
    #[inline(always)]
    pub fn tap<'m>(&self, frames: u32, size: Size, memory: &'m [Sample]) -> &'m Block {
        self.line.tap(memory, size.of(frames))
    }
}
