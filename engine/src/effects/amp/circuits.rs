//! The built-in amplifiers. They are our own, and copy no maker's.

use super::stack::Parts;

pub(super) const MOST_STAGES: usize = 3;

pub(super) struct Stage {
    /// A coupling capacitor keeps none of what is under its corner, and a cathode's keeps some.
    pub bass_hz: f64,
    pub bass_kept: f32,
    /// Most stages invert, so the next one clips the other side first.
    pub gain: f32,
    pub bias: f32,
    pub top_hz: f64,
}

pub(super) struct Circuit {
    pub stages: &'static [Stage],
    pub stack: Parts,
    pub power_gain: f64,
    pub sag: f32,
    /// Leaves a guitar at -20 dBFS about as loud as it came.
    pub level: f64,
}

const fn stage(bass_hz: f64, bass_kept: f32, gain: f32, bias: f32, top_hz: f64) -> Stage {
    Stage { bass_hz, bass_kept, gain, bias, top_hz }
}

const fn stack(bass_ohms: f64, middle_ohms: f64, slope_ohms: f64, farads: [f64; 3]) -> Parts {
    Parts { treble_ohms: 250e3, bass_ohms, middle_ohms, slope_ohms, farads }
}

pub(super) static CIRCUITS: [Circuit; super::CAPTURE] = [
    Circuit {
        stages: &[stage(30.0, 0.0, 1.0, 0.2, 12_000.0)],
        stack: stack(250e3, 15e3, 100e3, [250e-12, 100e-9, 47e-9]),
        power_gain: 5.0,
        sag: 0.4,
        level: 1.0,
    },
    Circuit {
        stages: &[stage(400.0, 0.3, -4.0, 0.3, 9000.0), stage(60.0, 0.0, -5.0, 0.45, 7000.0)],
        stack: stack(1e6, 25e3, 33e3, [470e-12, 22e-9, 22e-9]),
        power_gain: 2.2,
        sag: 0.9,
        level: 0.22,
    },
    Circuit {
        stages: &[
            stage(700.0, 0.15, 3.0, 0.3, 5500.0),
            stage(120.0, 0.0, -8.0, 0.5, 4000.0),
            stage(50.0, 0.0, -8.0, 0.35, 5000.0),
        ],
        stack: stack(1e6, 25e3, 47e3, [390e-12, 22e-9, 22e-9]),
        power_gain: 2.2,
        sag: 0.6,
        level: 0.18,
    },
];
