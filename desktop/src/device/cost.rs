//! The pedal's work on a take.

use diptych_engine::TICK;
use diptych_engine::link::Counter;

/// What a take cost the pedal, for each frame.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Cost {
    /// Instructions on the emulator, cycles on a board.
    pub counter: Counter,
    pub mean: f64,
    /// Over the worst 32-frame block.
    pub max: f64,
    /// That block's first frame.
    pub max_at: usize,
}

impl Cost {
    pub(super) fn new(counter: Counter, ticks: &[u32], frames: usize) -> Self {
        let total: f64 = ticks.iter().copied().map(f64::from).sum();
        let (worst, &max) =
            ticks.iter().enumerate().max_by_key(|(_, cost)| **cost).unwrap_or((0, &0));
        Self {
            counter,
            mean: total / frames.max(1) as f64,
            max: f64::from(max) / TICK as f64,
            max_at: worst * TICK,
        }
    }
}
