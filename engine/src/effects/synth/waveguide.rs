//! The digital waveguide oscillator (Smith and Cook, 1992): a sine for one multiplication a frame.
//!
//! With `e = 1 - cos(angle)`: `a' = a - e (a + b)` and `b' = b + a + a'`. Then `b` is a sine of size
//! 1, and `a` its cosine times `tan(angle / 2)`. The states have 58 fraction bits and `e` is a
//! mantissa and a shift, so that a low note is as pure and as well tuned as a high one.

use crate::dsp::{Sample, sqrt};
use core::f64::consts::PI;

const UNIT: f64 = (1u64 << 58) as f64;

#[derive(Default)]
pub(super) struct Waveguide {
    a: i64,
    b: i64,
    cycles: f64,
    tangent: f64,
    mantissa: i32,
    shift: u32,
}

impl Waveguide {
    /// Sets the cycles in a frame, and corrects the size that rounding or the new pitch has left.
    pub fn tune(&mut self, cycles: f64) {
        let (cosine, sine) = if self.tangent == 0.0 {
            (1.0, 0.0)
        } else {
            (self.a as f64 / (UNIT * self.tangent), self.b as f64 / UNIT)
        };
        if core::mem::replace(&mut self.cycles, cycles) != cycles {
            let t = libm::tan(PI * cycles);
            let (mantissa, exponent) = libm::frexp(2.0 * t * t / (1.0 + t * t));
            self.tangent = t;
            self.mantissa = (mantissa * f64::from(i32::MAX)) as i32;
            self.shift = (1 - exponent) as u32;
        }
        let scale = UNIT / sqrt(cosine * cosine + sine * sine);
        (self.a, self.b) = ((cosine * self.tangent * scale) as i64, (sine * scale) as i64);
    }

    #[inline(always)]
    pub fn next(&mut self) -> Sample {
        let (a, b) = (self.a, self.b);
        // At 0.45 of the rate the sum reaches 6.4, so its 28 fraction bits fit.
        let product = i64::from(((a + b) >> 30) as i32) * i64::from(self.mantissa);
        self.a = a - (product >> self.shift);
        self.b = b + a + self.a;
        Sample::from_bits((b >> 31) as i32)
    }
}
