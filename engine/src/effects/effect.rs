//! What the chain needs from an effect.

use super::Meters;
use crate::controls::{Controls, Key, Tick};
use crate::dsp::{Plan, Sample, Span, Stereo};

/// The chain starts an effect with `configure` and a first `tick`, which put its ramps at their
/// values for frame 0. Then each tick is `configure` if need be, `tick`, and one or more
/// calls of `process` that together cover the tick.
pub(crate) trait Effect {
    /// Takes its lines from `plan`. They start silent.
    fn new(plan: &mut Plan) -> Self
    where
        Self: Sized;

    /// For one that plays an asset, before all else: the samples of memory that it needs for these words,
    /// unless it can't play them or isn't set to.
    fn plan(&mut self, _asset: &[u32], _: Controls) -> Option<usize> {
        None
    }

    /// After a plan: takes what it needs of the asset. While it returns true, it comes again in each tick.
    fn load(&mut self, _asset: &[u32], _: Controls, _memory: &mut [Sample]) -> bool {
        false
    }

    /// Called in each tick in which one of its parameters or the tempo has moved.
    fn configure(&mut self, controls: Controls);

    /// Moves every line, ramp, filter and modulator to the end of the coming tick, or to time zero
    /// if it is the first.
    fn tick(&mut self, tick: &Tick);

    /// Processes the span in place. Loops that vectorise go through [`crate::dsp::vector`].
    fn process(&mut self, audio: &mut Stereo, memory: &mut [Sample], span: Span);

    /// The time from the end of an overloaded input to exact zeros, unless it sounds on for ever.
    fn tail_seconds(_: Controls) -> Option<f64>
    where
        Self: Sized,
    {
        Some(0.0)
    }

    /// The same for one that has been told that it is ringing out.
    fn trail_seconds(controls: Controls) -> f64
    where
        Self: Sized,
    {
        Self::tail_seconds(controls).unwrap_or(0.0)
    }

    /// A gain that it is never much quieter than, such as its dry level, from its main rows' values.
    /// It dips to this while it restarts or moves.
    fn floor(_: &dyn Fn(usize) -> f64) -> f64
    where
        Self: Sized,
    {
        0.0
    }

    /// Comes before `process` while it rings on with no input, with what is being played meanwhile.
    fn overhear(&mut self, _: &Stereo, _: Span) {}

    fn play(&mut self, _: Option<Key>) {}

    /// Cuts short the release of the notes that have ended.
    fn hush(&mut self) {}

    fn report(&self, _: &mut Meters) {}
}
