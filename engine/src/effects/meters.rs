//! What the effects report.

/// What the modules are doing. A module that is off reports zeros.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Meters {
    /// Each chorus voice's delay, left and right.
    pub chorus_delay_ms: [[f32; 2]; 8],
    /// Each chorus voice's oscillator in -1..1, left and right.
    pub chorus_oscillator: [[f32; 2]; 8],
    /// The chorus's `lfo`, `random`, `envelope` and `pitch` sources.
    pub chorus_sources: [f32; 4],
    /// The gate's gain: negative is a reduction.
    pub gate_db: f32,
    /// The compressor's gain, before makeup.
    pub compressor_db: f32,
    /// The automatic gain control's gain.
    pub agc_db: f32,
    /// The limiter's gain.
    pub limiter_db: f32,
    /// The count at which each route's target plays, in the order of the routes.
    pub routed_counts: [i32; 8],
}
