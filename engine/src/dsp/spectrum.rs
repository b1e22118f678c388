//! The spectrum of two ticks, in which a product is a convolution.
//!
//! Sixty-four real frames modulo `x⁶⁴ + 1` are 32 complex ones modulo `x³² - i`, which a twist by
//! `e^(iπn/64)` makes cyclic. So there are exactly 32 bins, all alike. Each pass of the transform has the
//! same shape (Pease, 1968), and the bins stay in the order in which it leaves them.

use super::vector::{PRESENT, dispatch};
use super::wave::{Phase, sine};
use super::{Row, Span, TICK, multiply_add, multiply_subtract};

/// Real parts, and imaginary. The way back leaves a signal [`TICK`] times as large.
pub(crate) type Spectrum = [Row; 2];

const HALF: usize = TICK / 2;
const PASSES: usize = TICK.ilog2() as usize;

/// The cosines and the sines of `(n & mask) / parts` of a turn.
const fn turns<const N: usize>(parts: u32, mask: u32) -> [[f32; N]; 2] {
    let (mut turns, mut n) = ([[0.0; N]; 2], 0);
    while n < N {
        let phase = (n as u32 & mask) << (32 - parts.ilog2());
        turns[0][n] = sine(Phase(phase + Phase::QUARTER.0)).to_f64() as f32;
        turns[1][n] = sine(Phase(phase)).to_f64() as f32;
        n += 1;
    }
    turns
}

static TWIST: Spectrum = turns(4 * TICK as u32, !0);
static TWIDDLES: [[[f32; HALF]; 2]; PASSES] = {
    let (mut twiddles, mut pass) = ([[[0.0; HALF]; 2]; PASSES], 0);
    while pass < PASSES {
        twiddles[pass] = turns(TICK as u32, !0 << pass);
        pass += 1;
    }
    twiddles
};

#[inline(always)]
fn times([re, im]: [f32; 2], [cos, sin]: [f32; 2]) -> [f32; 2] {
    [multiply_subtract(re * cos, im, sin), multiply_add(re * sin, im, cos)]
}

/// Of one tick and the next.
#[inline(never)]
pub(crate) fn transform(ticks: &[Row; 2], spectrum: &mut Spectrum) {
    dispatch!((ticks, spectrum, ()), Span::FULL, |_, ticks, spectrum, (), _| {
        let mut other = [[0.0; TICK]; 2];
        for n in 0..TICK {
            [other[0][n], other[1][n]] =
                times([ticks[0][n], ticks[1][n]], [TWIST[0][n], TWIST[1][n]]);
        }
        // An odd number of passes ends in `spectrum`.
        let (mut from, mut to) = (&mut other, spectrum);
        for [cos, sin] in &TWIDDLES {
            for n in 0..HALF {
                let [a, b] = [n, n + HALF].map(|n| [from[0][n], from[1][n]]);
                [to[0][2 * n], to[1][2 * n]] = [a[0] + b[0], a[1] + b[1]];
                [to[0][2 * n + 1], to[1][2 * n + 1]] =
                    times([a[0] - b[0], a[1] - b[1]], [cos[n], sin[n]]);
            }
            (from, to) = (to, from);
        }
    });
}

/// Gives the second tick, which no product with one tick's taps has wrapped round into.
#[inline(never)]
pub(crate) fn second_tick(spectrum: &mut Spectrum, tick: &mut Row) {
    dispatch!((spectrum, tick, ()), Span::FULL, |_, spectrum, tick, (), _| {
        let mut other = [[0.0; TICK]; 2];
        let (mut from, mut to) = (spectrum, &mut other);
        for [cos, sin] in TWIDDLES.iter().rev() {
            for n in 0..HALF {
                let [a, b] = [2 * n, 2 * n + 1].map(|n| [from[0][n], from[1][n]]);
                let b = times(b, [cos[n], -sin[n]]);
                [to[0][n], to[1][n]] = [a[0] + b[0], a[1] + b[1]];
                [to[0][n + HALF], to[1][n + HALF]] = [a[0] - b[0], a[1] - b[1]];
            }
            (from, to) = (to, from);
        }
        for n in 0..TICK {
            tick[n] = multiply_subtract(from[1][n] * TWIST[0][n], from[0][n], TWIST[1][n]);
        }
    });
}

/// Adds the product of each pair to `sum`.
#[inline(never)]
pub(crate) fn add_products(sum: &mut Spectrum, a: &[Spectrum], b: &[Spectrum]) {
    const BINS: usize = if PRESENT { TICK } else { 8 };
    dispatch!((sum, a, b), Span::FULL, |_, sum, a, b, _| {
        for part in 0..TICK / BINS {
            let of = |row: &Row| row.as_chunks::<BINS>().0[part];
            let (mut re, mut im) = (of(&sum[0]), of(&sum[1]));
            for (a, b) in a.iter().zip(b) {
                for n in 0..BINS {
                    let bin = part * BINS + n;
                    let ([p, q], [r, s]) = ([a[0][bin], a[1][bin]], [b[0][bin], b[1][bin]]);
                    re[n] = multiply_subtract(multiply_add(re[n], p, r), q, s);
                    im[n] = multiply_add(multiply_add(im[n], p, s), q, r);
                }
            }
            (sum[0].as_chunks_mut().0[part], sum[1].as_chunks_mut().0[part]) = (re, im);
        }
    });
}
