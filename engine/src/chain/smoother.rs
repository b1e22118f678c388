//! Turns changes of a count into glides of a value.

use super::targets::Targets;
use crate::controls::Motion;
use crate::dsp::Rate;
use crate::in_place::in_place;
use crate::table::{Module, Param, STEPS, Values};
use core::mem::MaybeUninit;

/// Time constants of the two lags in a glide, for [`Motion::Glide`] and [`Motion::SlowGlide`].
const LAG_SECONDS: [f64; 2] = [0.005, 0.018];

/// Two lags in a row along the parameter's taper, so that a glide starts and ends gently.
#[derive(Clone, Copy, Default)]
struct Glide {
    target: f64,
    lags: [f64; 2],
}

pub(super) struct Smoother {
    pub values: Values,
    glides: [Glide; Param::COUNT],
    /// The parameters whose values are not yet those of their counts.
    moving: [u32; Param::COUNT.div_ceil(32)],
    shares: [f64; 2],
}

impl Smoother {
    /// It needs a [`Self::restart`] before it is used.
    pub fn build(place: &mut MaybeUninit<Self>) -> &mut Self {
        in_place!(place, {
            values: Values([0.0; _]),
            glides: [Glide::default(); _],
            moving: [0; _],
            shares: [0.0; _],
        })
    }

    /// Puts every value at its target.
    pub fn restart(&mut self, rate: Rate, targets: &Targets) {
        self.shares = LAG_SECONDS.map(|seconds| rate.lag(seconds));
        Param::all().for_each(|param| self.jump(param, targets.get(param)));
    }

    #[inline]
    pub fn is_moving(&self) -> bool {
        self.moving.iter().fold(0, |any, word| any | word) != 0
    }

    pub fn jump(&mut self, param: Param, count: i32) {
        self.values.0[param.index()] = param.value(count);
        self.moving[param.index() / 32] &= !(1 << (param.index() % 32));
    }

    /// Sets off from the count `from`, unless the parameter is already on its way.
    pub fn aim(&mut self, param: Param, from: i32, to: i32) {
        let (word, bit) = (&mut self.moving[param.index() / 32], 1 << (param.index() % 32));
        let glide = &mut self.glides[param.index()];
        if *word & bit == 0 {
            glide.lags = [param.taper(f64::from(from)); 2];
        }
        glide.target = param.taper(f64::from(to));
        *word |= bit;
    }

    fn moving(&self) -> impl Iterator<Item = Param> + use<> {
        self.moving.into_iter().enumerate().flat_map(|(index, mut word)| {
            core::iter::from_fn(move || {
                let bit = (word != 0).then(|| word.trailing_zeros())?;
                word &= word - 1;
                Some(Param((index as u32 * 32 + bit) as u16))
            })
        })
    }

    /// Whether a change waits for the module to start afresh.
    pub fn needs_restart(&self, module: Module, targets: &Targets) -> bool {
        self.moving().any(|param| {
            param.module() == Some(module)
                && param.motion() == Motion::Restart
                && param.value(targets.get(param)) != self.values.0[param.index()]
        })
    }

    /// Ends the glides of a module that has stopped.
    pub fn arrive(&mut self, module: Module, targets: &Targets) {
        for param in self.moving().filter(|param| param.module() == Some(module)) {
            self.jump(param, targets.get(param));
        }
    }

    /// Moves every parameter for which, with its present value, `may_move` is true.
    pub fn tick(&mut self, targets: &Targets, mut may_move: impl FnMut(Param, f64) -> bool) {
        self.moving().for_each(|param| match param.motion() {
            _ if !may_move(param, self.values.0[param.index()]) => {}
            Motion::Glide if self.glide(param, self.shares[0]) => {}
            Motion::SlowGlide if self.glide(param, self.shares[1]) => {}
            _ => self.jump(param, targets.get(param)),
        });
    }

    /// Returns false once it is within a millionth of the range, or of the value on a log taper.
    fn glide(&mut self, param: Param, share: f64) -> bool {
        let Glide { target, lags: [first, second] } = &mut self.glides[param.index()];
        *first += (*target - *first) * share;
        *second += (*first - *second) * share;
        let (min, max) = (f64::from(param.min_count()), f64::from(param.max_count()));
        let steps = param.untaper(*second).clamp(min, max);
        self.values.0[param.index()] = steps / STEPS[usize::from(param.decimals())];
        let scale = if param.is_logarithmic() { 1.0 } else { max - min };
        (*target - *first).abs().max((*target - *second).abs()) > 1e-6 * scale
    }
}
