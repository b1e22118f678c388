//! A whole sound.

use super::{Module, Param};
use crate::dsp::Fade;

/// A count for every parameter, always in range. The default has only the chorus on.
#[derive(Clone, PartialEq, Eq)]
pub struct Settings(pub(super) [i32; Param::COUNT]);

impl Default for Settings {
    fn default() -> Self {
        Self(core::array::from_fn(|index| Param(index as u16).default_count()))
    }
}

impl Settings {
    /// A parameter's count.
    pub fn get(&self, param: Param) -> i32 {
        self.0[param.index()]
    }

    /// Sets a parameter to the nearest count in range.
    pub fn set(&mut self, param: Param, count: i32) {
        self.0[param.index()] = param.clamp_count(count);
    }

    /// A parameter's value in its unit.
    pub fn value(&self, param: Param) -> f64 {
        param.value(self.get(param))
    }

    /// The parameters that are off their defaults, with their counts.
    pub fn changes(&self) -> impl Iterator<Item = (Param, i32)> + Clone + '_ {
        Param::all().zip(self.0.iter().copied()).filter(|&(param, n)| n != param.default_count())
    }

    /// The order of the chain: by ascending slot, ties in the default order.
    pub fn order(&self) -> [Module; Module::COUNT] {
        let mut order = Module::ALL;
        Module::sort(&mut order, |module| self.get(module.slot()));
        order
    }

    /// The longest that the output can take to reach exact zeros once the input and any notes have
    /// stopped, at rates from 8 kHz. `None` if the sound goes on without input.
    pub fn tail_seconds(&self) -> Option<f64> {
        Module::all().map(|module| self.tail_seconds_of(module)).sum()
    }

    /// One module's share of [`Self::tail_seconds`], which is 0 while it is off. Only the module's
    /// own parameters and the tempo change it.
    fn tail_seconds_of(&self, module: Module) -> Option<f64> {
        if self.get(module.on()) == 0 {
            return Some(0.0);
        }
        // At the lowest rate, a fade or a ramp may take a few ticks of 4 ms.
        Some(self.with_controls(module, |c| module.0.tail_seconds(c))? + Fade::SECONDS)
    }
}

impl core::fmt::Debug for Settings {
    fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        f.debug_map().entries(self.changes()).finish()
    }
}
