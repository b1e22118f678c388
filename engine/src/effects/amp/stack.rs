//! The passive tone stack, as its circuit.
//!
//! ```text
//! x --+-------- C1 --+
//!     |            treble <-- y
//!   slope            |
//!     +-------- C2 --+
//!     |             bass
//!     +-------- C3 --+
//!                  middle
//!                    |
//!                  ground
//! ```
//!
//! By the trapezoidal rule a capacitor is a source `e` behind a resistance `r`, and each step adds
//! `2 r i` to `e`. The three currents then follow from `Z i = x - e`. The states are the circuit's own
//! voltages, so a knob can turn under any signal.

use super::Wave;
use super::glide::Glide;
use crate::dsp::Span;

pub(super) struct Parts {
    pub treble_ohms: f64,
    pub bass_ohms: f64,
    pub middle_ohms: f64,
    pub slope_ohms: f64,
    pub farads: [f64; 3],
}

#[derive(Default)]
pub(super) struct Stack {
    /// Four rows of weights for `x - e`: each source's step, and the output.
    pub weights: Glide<12>,
    sources: [f32; 3],
}

impl Stack {
    /// The knobs are in 0..1. The bass's taper is its cube, and neither it nor the middle quite shorts.
    #[inline(never)]
    pub fn set(&mut self, rate: f64, parts: &Parts, [bass, middle, treble]: [f64; 3]) {
        let middle = parts.middle_ohms * (0.02 + 0.98 * middle);
        let below = parts.bass_ohms * (0.004 + 0.996 * bass * bass * bass) + middle;
        let (r, slope) = (parts.farads.map(|farads| 0.5 / (rate * farads)), parts.slope_ohms);
        let z = [
            [r[0] + parts.treble_ohms + below, below, middle],
            [below, r[1] + slope + below, slope + middle],
            [middle, slope + middle, r[2] + slope + middle],
        ];
        let cross = |a: [f64; 3], b: [f64; 3]| {
            [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]]
        };
        let cofactors = [cross(z[1], z[2]), cross(z[2], z[0]), cross(z[0], z[1])];
        let dot = |a: [f64; 3], b: [f64; 3]| a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
        let inverse = 1.0 / dot(z[0], cofactors[0]);
        let to_wiper = [below + treble * parts.treble_ohms, below, middle];
        let weights = self.weights.target.as_chunks_mut::<3>().0;
        for (n, row) in cofactors.into_iter().enumerate() {
            weights[n] = row.map(|cofactor| (2.0 * r[n] * cofactor * inverse) as f32);
            weights[3][n] = (dot(to_wiper, row) * inverse) as f32;
        }
    }

    #[inline(never)]
    pub fn process(&mut self, wave: &mut Wave, span: Span) {
        let [mut a, mut b, mut c] = self.sources;
        self.weights.each(span, |i, w| {
            for x in &mut wave[i] {
                let across = [*x - a, *x - b, *x - c];
                let row = |n: usize| w[n] * across[0] + w[n + 1] * across[1] + w[n + 2] * across[2];
                (a, b, c, *x) = (a + row(0), b + row(3), c + row(6), row(9));
            }
        });
        self.sources = [a, b, c];
    }
}
