//! Four times up and down through half-band filters, each two rows of first-order all-passes
//! (Valenzuela and Constantinides, 1983). They delay a low note by about four frames, as any
//! minimum-phase filter does, and have no latency to report.
//!
//! Values have 24 fraction bits. No value or difference on the way up and down can pass 6.5 times
//! the input, so none overflows.

#[cfg(target_arch = "x86_64")]
mod avx2;

use super::vector::{Portable, dispatch};
use super::{Block, Span, Stereo, TICK, grow, high_plus, shrink};

pub(crate) type Oversampled = [[i32; 4]; TICK];

/// Elliptic designs. The steep one passes 20 kHz of 44.1 and stops by 78 dB; the next, by 84 dB.
const STEEP: [f64; 6] =
    [0.062_813_814, 0.223_782_072, 0.424_347_215, 0.616_506_753, 0.781_846_409, 0.927_469_095];
const GENTLE: [f64; 3] = [0.074_160_070, 0.296_004_267, 0.693_753_846];

/// A coefficient over a half is taken as `1 + (c - 1)`, so that the rest has 32 fraction bits.
#[inline(always)]
fn split(coefficient: f64) -> (bool, i32) {
    let whole = coefficient >= 0.5;
    (whole, ((coefficient - f64::from(u8::from(whole))) * (1u64 << 32) as f64) as i32)
}

/// `coefficient * x + y`.
#[inline(always)]
fn scaled_plus(x: i32, coefficient: f64, y: i32) -> i32 {
    let (whole, rest) = split(coefficient);
    high_plus(x, rest, if whole { y.wrapping_add(x) } else { y })
}

/// The two rows' last inputs, then each all-pass's last output. The rows take alternate
/// coefficients, and an all-pass is `y = x' + c (x - y')`.
#[derive(Clone, Copy)]
struct HalfBand<const STATES: usize>([i32; STATES]);

impl<const STATES: usize> Default for HalfBand<STATES> {
    fn default() -> Self {
        Self([0; STATES])
    }
}

impl<const STATES: usize> HalfBand<STATES> {
    #[inline(always)]
    fn rows<const N: usize>(&mut self, coefficients: [f64; N], mut rows: [i32; 2]) -> [i32; 2] {
        for (n, coefficient) in coefficients.into_iter().enumerate() {
            let x = rows[n % 2];
            rows[n % 2] = scaled_plus(x - self.0[n + 2], coefficient, self.0[n]);
            self.0[n] = x;
        }
        [self.0[N], self.0[N + 1]] = [rows[N % 2], rows[(N + 1) % 2]];
        rows
    }

    #[inline(always)]
    fn up<const N: usize>(&mut self, coefficients: [f64; N], x: i32) -> [i32; 2] {
        self.rows(coefficients, [x, x])
    }

    #[inline(always)]
    fn down<const N: usize>(&mut self, coefficients: [f64; N], earlier: i32, later: i32) -> i32 {
        let [a, b] = self.rows(coefficients, [later, earlier]);
        (a >> 1) + (b >> 1)
    }

    /// Ends a tail that has sunk into the rounding, once the input is silent.
    fn settle(&mut self) {
        if self.0[..2] == [0; 2] && self.0.iter().all(|state| state.unsigned_abs() <= 64) {
            *self = Self::default();
        }
    }
}

#[derive(Default)]
pub(crate) struct Up(HalfBand<8>, HalfBand<5>);

impl Up {
    #[inline(never)]
    pub fn process(&mut self, block: &Block, span: Span) -> Oversampled {
        let (mut steep, mut gentle) = (self.0, self.1);
        let twice = span.map(|i| steep.up(STEEP, shrink::<3>(block[i])));
        let output = span.map(|i| {
            let ([a, b], [c, d]) = (gentle.up(GENTLE, twice[i][0]), gentle.up(GENTLE, twice[i][1]));
            [a, b, c, d]
        });
        *self = Self(steep, gentle);
        output
    }

    /// Both channels, which a vector unit takes at once.
    pub fn process_both(filters: [&mut Self; 2], audio: &Stereo, span: Span) -> [Oversampled; 2] {
        dispatch!((filters, audio, ()), span, |unit, filters, audio, (), span| unit
            .up(filters, audio, span))
    }

    pub fn settle(&mut self) {
        self.0.settle();
        self.1.settle();
    }
}

#[derive(Default)]
pub(crate) struct Down(Up);

impl Down {
    #[inline(never)]
    pub fn process(&mut self, input: &Oversampled, span: Span) -> Block {
        let Up(mut steep, mut gentle) = self.0;
        let twice = span.map(|i| {
            let [a, b, c, d] = input[i];
            [gentle.down(GENTLE, a, b), gentle.down(GENTLE, c, d)]
        });
        let output = span.map(|i| grow(steep.down(STEEP, twice[i][0], twice[i][1])));
        self.0 = Up(steep, gentle);
        output
    }

    /// Both channels, which a vector unit takes at once.
    pub fn process_both(filters: [&mut Self; 2], input: &[Oversampled; 2], span: Span) -> Stereo {
        dispatch!((filters, input, ()), span, |unit, filters, input, (), span| unit
            .down(filters, input, span))
    }

    pub fn settle(&mut self) {
        self.0.settle();
    }
}

/// A unit's way to take both channels.
trait Kernel {
    fn up(self, filters: [&mut Up; 2], audio: &Stereo, span: Span) -> [Oversampled; 2];
    fn down(self, filters: [&mut Down; 2], input: &[Oversampled; 2], span: Span) -> Stereo;
}

impl Kernel for Portable {
    fn up(self, [left, right]: [&mut Up; 2], audio: &Stereo, span: Span) -> [Oversampled; 2] {
        [left.process(&audio[0], span), right.process(&audio[1], span)]
    }

    fn down(self, [left, right]: [&mut Down; 2], input: &[Oversampled; 2], span: Span) -> Stereo {
        [left.process(&input[0], span), right.process(&input[1], span)]
    }
}
