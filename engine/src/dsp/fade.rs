//! Fades, for changes that cannot glide.

use super::{Block, Gain, Ramp, Rate, Span, lerp, s_curve};

/// A gain that travels between 0 and 1 along an S-curve.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Fade {
    position: f64,
    step: f64,
    pub ramp: Ramp,
}

impl Fade {
    /// Long enough not to click on a low note, short enough to feel immediate.
    pub const SECONDS: f64 = 0.015;

    pub fn new(rate: Rate, seconds: f64) -> Self {
        Self { position: 0.0, step: rate.tick() / seconds, ramp: Ramp::default() }
    }

    pub fn jump(&mut self, on: bool) {
        self.position = f64::from(u8::from(on));
        self.ramp = Ramp::resting(Gain::new(self.position));
    }

    #[inline]
    pub fn tick(&mut self, on: bool) {
        let step = if on { self.step } else { -self.step };
        self.position = (self.position + step).clamp(0.0, 1.0);
        self.ramp.tick_to(self.level());
    }

    /// Speeds a fade-in up, if need be, so that it ends within `ticks`.
    pub fn hurry(&mut self, ticks: f64) {
        self.step = self.step.max((1.0 - self.position) / ticks.max(1.0));
    }

    /// The gain at the end of this tick.
    #[inline]
    pub fn level(&self) -> f64 {
        s_curve(self.position)
    }

    #[inline(always)]
    pub fn is_in(&self) -> bool {
        self.ramp.is(Gain::ONE)
    }

    #[inline(always)]
    pub fn is_out(&self) -> bool {
        self.ramp.is(Gain::ZERO)
    }
}

/// A gain that travels to any level along an S-curve.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Travel {
    from: f32,
    to: f32,
    position: f32,
    step: f32,
    pub ramp: Ramp,
}

impl Travel {
    /// At unity.
    pub fn new(rate: Rate, seconds: f64) -> Self {
        let step = (rate.tick() / seconds) as f32;
        Self { from: 1.0, to: 1.0, position: 1.0, step, ramp: Ramp::UNITY }
    }

    pub fn jump(&mut self, to: f64) {
        (self.to, self.position) = (to as f32, 1.0);
        self.ramp = Ramp::resting(Gain::new(self.to.into()));
    }

    pub fn tick(&mut self, to: f64) {
        if self.to != to as f32 {
            (self.from, self.to, self.position) = (self.level() as f32, to as f32, 0.0);
        } else if self.is_resting() {
            return;
        }
        self.position = (self.position + self.step).min(1.0);
        self.ramp.tick_to(self.level());
    }

    fn level(&self) -> f64 {
        lerp(self.to.into(), self.from.into(), s_curve((1.0 - self.position).into()))
    }

    pub fn is_resting(&self) -> bool {
        self.position == 1.0 && self.ramp.is_resting()
    }
}

/// A setting that changes by fading from the old result to the new. A further change waits for the
/// fade to end.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Crossfade<T> {
    from: T,
    to: T,
    pub wanted: T,
    fade: Fade,
}

impl<T: Copy + Default + Ord> Crossfade<T> {
    pub fn new(rate: Rate, seconds: f64) -> Self {
        let (value, mut fade) = (T::default(), Fade::new(rate, seconds));
        fade.jump(true);
        Self { from: value, to: value, wanted: value, fade }
    }

    #[inline]
    pub fn tick(&mut self, first: bool) {
        if first {
            self.to = self.wanted;
        } else if !self.fade.is_in() {
            self.fade.tick(true);
        } else if self.wanted != self.to {
            (self.from, self.to) = (self.to, self.wanted);
            self.fade.jump(false);
            self.fade.tick(true);
        }
    }

    /// Changes a steady setting without a fade.
    pub fn replace(&mut self, value: T) {
        (self.to, self.wanted) = (value, value);
    }

    /// The lesser of the settings that sound in this tick.
    #[inline(always)]
    pub fn least(&self) -> T {
        self.leaving().map_or(self.to, |from| from.min(self.to))
    }

    /// The setting, unless it is changing.
    #[inline(always)]
    pub fn steady(&self) -> Option<T> {
        self.fade.is_in().then_some(self.to)
    }

    /// The setting that is fading out, if there is one.
    #[inline(always)]
    fn leaving(&self) -> Option<T> {
        (!self.fade.is_in()).then_some(self.from)
    }

    /// What `value` gives at the end of this tick for the setting, or for the two settings mixed.
    #[inline]
    pub fn value(&self, value: impl Fn(T) -> f64) -> f64 {
        let new = value(self.to);
        self.leaving().map_or(new, |old| lerp(value(old), new, self.fade.level()))
    }

    /// What `read` gives for the setting, or for the two settings mixed.
    #[inline(always)]
    pub fn block(&self, span: Span, read: impl Fn(T) -> Block) -> Block {
        let Some(from) = self.leaving() else { return read(self.to) };
        let mut block = read(from);
        self.fade.ramp.blend(&mut block, &read(self.to), span);
        block
    }
}
