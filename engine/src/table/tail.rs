//! How long a sound outlasts its input.

use super::{Module, Param, Settings};
use crate::dsp::Fade;

/// The counts at which a route's reach is tried, besides those next to its ends.
const TRIALS: i32 = 8;

impl Settings {
    /// The longest that the output can take to reach exact zeros once the input and any notes have
    /// stopped, at rates from 8 kHz, wherever the routes are. `None` if the sound goes on without input.
    pub fn tail_seconds(&self) -> Option<f64> {
        Module::all().filter(|module| self.get(module.on()) != 0).map(|m| self.longest(m)).sum()
    }

    /// Takes each routed parameter in turn to where the module's tail is longest.
    fn longest(&self, module: Module) -> Option<f64> {
        let moves = |param: &Param| param.module() == Some(module) || *param == Param::TEMPO;
        let targets = self.routes().iter().map(|route| route.target()).filter(moves);
        let mut longest = self.tail_seconds_of(module)?;
        let mut trial = None;
        // Twice, since one parameter may only count once another has moved.
        for param in targets.clone().chain(targets) {
            let trial: &mut Self = trial.get_or_insert_with(|| self.clone());
            let ([low, high], mut worst) =
                (self.routes().reach(param, self.get(param)), trial.get(param));
            // A filter's longest tail is one step from where it goes out of circuit.
            let ends = [(low + 1).min(high), (high - 1).max(low)];
            for count in (0..=TRIALS).map(|n| low + (high - low) * n / TRIALS).chain(ends) {
                trial.set(param, count);
                let tail = trial.tail_seconds_of(module)?;
                if tail > longest {
                    (longest, worst) = (tail, count);
                }
            }
            trial.set(param, worst);
        }
        Some(longest)
    }

    /// Only the module's own parameters and the tempo change it.
    fn tail_seconds_of(&self, module: Module) -> Option<f64> {
        // At the lowest rate, a fade or a ramp may take a few ticks of 4 ms.
        Some(self.with_controls(module, |c| module.0.tail_seconds(c))? + Fade::SECONDS)
    }
}
