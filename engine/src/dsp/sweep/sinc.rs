//! Reading a line through a windowed sinc, which stays clean where the cubic dulls and splatters.
//!
//! Twelve points under a Kaiser window put the image of anything up to 0.26 of the rate 90 dB down.
//! The table has 64 fractions, with straight lines between them.

use super::{FRAME, POINT, Sweep, fraction};
use crate::dsp::{Gain, Line, Ramp, Sample, Span, Sum, Wide, high, limit};
use core::f64::consts::PI;

const POINTS: usize = 12;
const FRACTION_BITS: u32 = 6;
const FRACTIONS: usize = 1 << FRACTION_BITS;
const BETA: f64 = 9.0;

/// `sum(x^k / (k!)²)` if it is a `bessel`, or else `sum(x^k / (2k + 1)!)`.
const fn series(x: f64, bessel: bool) -> f64 {
    let (mut sum, mut term, mut k) = (1.0, 1.0, 1.0);
    while k < 40.0 {
        term *= x / if bessel { k * k } else { 2.0 * k * (2.0 * k + 1.0) };
        (sum, k) = (sum + term, k + 1.0);
    }
    sum
}

/// For each fraction of a frame, the weights from the oldest point on, with 30 fraction bits.
static WEIGHTS: [[i32; POINTS]; FRACTIONS + 1] = {
    let (mut table, mut row) = ([[0; POINTS]; FRACTIONS + 1], 0);
    while row <= FRACTIONS {
        let (mut weights, mut sum, mut n) = ([0.0; POINTS], 0.0, 0);
        while n < POINTS {
            let half = (POINTS / 2) as f64;
            let t = n as f64 - half + row as f64 / FRACTIONS as f64;
            let window = series(BETA * BETA / 4.0 * (1.0 - t * t / (half * half)), true);
            weights[n] = window * series(-PI * PI * t * t, false);
            (sum, n) = (sum + weights[n], n + 1);
        }
        while n > 0 {
            n -= 1;
            table[row][n] = (weights[n] / sum * (1 << 30) as f64) as i32;
        }
        row += 1;
    }
    table
};

impl Line {
    /// The frames beyond a delay that the sinc reads.
    pub const SINC_REACH: usize = POINTS / 2;

    /// [`Self::add_sweep`] through the sinc. A delay that is too short for it gets the cubic.
    #[inline(never)]
    pub fn add_sinc(
        &self,
        sum: &mut Sum,
        memory: &[Sample],
        (delay, gain): (&Sweep, &Ramp),
        span: Span,
    ) {
        if gain.is(Gain::ZERO) || delay.shortest() < (Self::SINC_REACH as i64 - 1) * FRAME {
            return self.add_sweep(sum, memory, (delay, gain), span);
        }
        let gain = gain.finer();
        for i in span.frames() {
            let (whole, fraction) = ((delay.at(i) >> POINT) as usize, fraction(delay.at(i) as u32));
            let points = self.points::<POINTS>(memory, i, whole + Self::SINC_REACH);
            let row = (fraction >> (31 - FRACTION_BITS)) as usize % FRACTIONS;
            let [near, far] = [row, row + 1].map(|row| {
                let product =
                    |(x, weight): (&Sample, &i32)| i64::from(x.to_bits()) * i64::from(*weight);
                (points.iter().zip(&WEIGHTS[row]).map(product).sum::<i64>() >> 33) as i32
            });
            let shrunk = near + 2 * high(far - near, (fraction << FRACTION_BITS) & i32::MAX);
            sum.0[i] += Wide::of_shrunk(limit::<29>(shrunk), gain.bits_at(i));
        }
    }
}
