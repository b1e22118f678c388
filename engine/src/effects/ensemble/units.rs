//! The figures of each unit. `docs/equations.md` credits their sources.

use crate::dsp::Prototype;
use crate::dsp::wave::{Phase, sine, triangle};

/// Each filter is a prototype whose frequency 1 is this, where it is matched exactly.
pub(super) const MATCH_HZ: f64 = 8000.0;
/// No sweep takes a line under this.
const SHORTEST_SECONDS: f64 = 0.0006;

#[derive(Clone, Copy)]
pub(super) enum Wave {
    Triangle,
    Sine,
    /// A sine, and a little of one at ten times its speed.
    Sines,
}

/// What the wave moves, between two ends.
#[derive(Clone, Copy)]
pub(super) enum Sweeps {
    Seconds(f64, f64),
    ClockHz(f64, f64),
}

pub(super) struct Unit {
    pub hz: f64,
    pub wave: Wave,
    pub sweeps: Sweeps,
    pub stages: f64,
    /// The lines are spread evenly round the wave. Each has a gain in the left channel and the right.
    pub lines: &'static [[f64; 2]],
    /// The gain with which each channel is added to the other, and the high-pass on the way.
    pub cross: Option<(f64, f64)>,
    pub dry: f64,
    pub before: &'static [Prototype],
    pub after: &'static [Prototype],
}

impl Unit {
    /// The delay that the clock would give if it stayed as it is at this phase.
    pub fn seconds(&self, phase: Phase, depth: f64) -> f64 {
        let o = match self.wave {
            Wave::Triangle => triangle(phase).to_f64(),
            Wave::Sine => sine(phase).to_f64(),
            Wave::Sines => 0.88 * sine(phase).to_f64() + 0.12 * sine(phase.times(10)).to_f64(),
        };
        match self.sweeps {
            Sweeps::Seconds(low, high) => {
                let swing = depth * (high - low) / 2.0;
                ((low + high) / 2.0).max(swing + SHORTEST_SECONDS) + swing * o
            }
            // Two stages take one cycle of the clock.
            Sweeps::ClockHz(low, high) => self.stages / (low + high + depth * (high - low) * o),
        }
    }
}

const fn pair(hz: f64, q: f64) -> Prototype {
    let time = MATCH_HZ / hz;
    Prototype { above: [0.0, 0.0, 1.0], below: [time * time, time / q, 1.0] }
}

const fn poles(first: f64, second: f64, zero: f64) -> Prototype {
    let (a, b) = (MATCH_HZ / first, MATCH_HZ / second);
    Prototype { above: [0.0, MATCH_HZ / zero, 1.0], below: [a * b, a + b, 1.0] }
}

const SYNTH_1: Unit = Unit {
    hz: 0.513,
    wave: Wave::Triangle,
    sweeps: Sweeps::Seconds(0.001_66, 0.005_35),
    stages: 256.0,
    lines: &[[1.0, 0.0], [0.0, 1.0]],
    cross: None,
    dry: 0.83,
    // The output's lone pole joins the input's, where one filter serves both channels.
    before: &[poles(7410.0, 28_050.0, f64::INFINITY), pair(9690.0, 0.55), pair(10_340.0, 1.24)],
    after: &[pair(8870.0, 0.54), pair(10_380.0, 1.24)],
};

pub(super) const MODELS: &[&str] =
    &["synth_1", "synth_2", "synth_both", "stomp", "strings", "wide"];

pub(super) static UNITS: [Unit; MODELS.len()] = [
    SYNTH_1,
    Unit { hz: 0.863, ..SYNTH_1 },
    Unit {
        hz: 9.75,
        wave: Wave::Sine,
        sweeps: Sweeps::Seconds(0.0033, 0.0037),
        lines: &[[1.0, 1.0]],
        ..SYNTH_1
    },
    // The pedal with both knobs at noon. Its rate runs from 0.3 to 3.5 Hz.
    Unit {
        hz: 1.025,
        wave: Wave::Triangle,
        sweeps: Sweeps::ClockHz(100_000.0, 128_000.0),
        stages: 1024.0,
        lines: &[[0.7, 0.7]],
        cross: None,
        dry: 0.7,
        before: &[poles(2340.0, 6600.0, 410.0), pair(6600.0, 1.0)],
        after: &[poles(410.0, 6600.0, 2340.0), pair(6600.0, 1.0)],
    },
    Unit {
        hz: 0.6,
        wave: Wave::Sines,
        sweeps: Sweeps::Seconds(0.004, 0.006),
        stages: 185.0,
        lines: &[[0.6, 0.6], [0.6, -0.6], [-0.6, -0.6]],
        cross: None,
        dry: 0.0,
        before: &[pair(5750.0, 1.087), pair(9560.0, 1.471), pair(9560.0, 1.471)],
        after: &[],
    },
    // Sources disagree on the unit that this is in the style of, so all but its rate is our own.
    Unit {
        hz: 0.25,
        wave: Wave::Triangle,
        sweeps: Sweeps::Seconds(0.007, 0.009),
        stages: 1024.0,
        lines: &[[0.45, 0.0], [0.0, 0.45]],
        cross: Some((-1.0, 200.0)),
        dry: 0.85,
        before: &[pair(10_000.0, Prototype::BUTTERWORTH)],
        after: &[],
    },
];
