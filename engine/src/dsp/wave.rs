//! Waveforms, as functions of a phase. Each spans -1..1.

use super::Gain;
use core::ops::{Add, Neg, Sub};

/// A place in a cycle, which wraps at 2^32.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Phase(pub u32);

impl Phase {
    pub const EIGHTH: Self = Self(1 << 29);
    pub const QUARTER: Self = Self(1 << 30);

    /// From 0 up to 1.
    pub fn to_f64(self) -> f64 {
        f64::from(self.0) / Turns::UNIT
    }

    /// The phase of a harmonic.
    #[inline(always)]
    pub const fn times(self, harmonic: u32) -> Self {
        Self(self.0.wrapping_mul(harmonic))
    }

    /// Moved on by a number of cycles.
    #[inline(always)]
    pub fn shifted(self, cycles: Gain) -> Self {
        self + Self((cycles.0 as u32) << 5)
    }
}

impl Add for Phase {
    type Output = Self;
    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self(self.0.wrapping_add(other.0))
    }
}

/// A phase that also counts its cycles.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Turns(pub u64);

impl Turns {
    const UNIT: f64 = (1u64 << 32) as f64;

    /// `cycles` is not negative.
    #[inline]
    pub fn new(cycles: f64) -> Self {
        let whole = cycles as u32;
        let fraction = ((cycles - f64::from(whole)) * Self::UNIT + 0.5) as u32;
        Self(u64::from(whole) << 32 | u64::from(fraction))
    }

    #[inline(always)]
    pub fn phase(self) -> Phase {
        Phase(self.0 as u32)
    }

    #[inline(always)]
    pub fn cycle(self) -> u32 {
        (self.0 >> 32) as u32
    }
}

impl Add for Turns {
    type Output = Self;
    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self(self.0.wrapping_add(other.0))
    }
}

impl Sub for Turns {
    type Output = Self;
    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        Self(self.0.wrapping_sub(other.0))
    }
}

impl Neg for Turns {
    type Output = Self;
    #[inline(always)]
    fn neg(self) -> Self {
        Self(self.0.wrapping_neg())
    }
}

/// The triangle wave with 30 fraction bits.
#[inline(always)]
const fn fold(Phase(phase): Phase) -> i32 {
    let from_crest = phase.wrapping_sub(1 << 30) as i32;
    (1u32 << 30).wrapping_sub(from_crest.unsigned_abs()) as i32
}

/// In step with the sine.
#[inline(always)]
pub(crate) fn triangle(phase: Phase) -> Gain {
    Gain(fold(phase) >> 3)
}

/// An odd polynomial of the triangle, fitted for the least worst error: 3e-8 after rounding.
#[inline(always)]
pub(crate) const fn sine(phase: Phase) -> Gain {
    const fn high(a: i32, b: i32) -> i32 {
        ((a as i64 * b as i64) >> 32) as i32
    }
    const fn term(value: f64, bits: u32) -> i32 {
        (value * (1u64 << bits) as f64) as i32
    }
    let t = fold(phase);
    let square = if cfg!(target_pointer_width = "64") {
        ((t as i64 * t as i64) >> 30) as i32
    } else {
        // The same from the product's two words, or the compiler keeps 64 bits through every step.
        high(t, t) << 2 | (t.wrapping_mul(t) as u32 >> 30) as i32
    };
    // Each product loses two fraction bits, so the earlier terms start with more.
    let y = const { term(1.508_205_664e-4, 38) };
    let y = const { term(-4.672_227_923e-3, 36) } + high(y, square);
    let y = const { term(7.968_848_054e-2, 34) } + high(y, square);
    let y = const { term(-6.459_633_599e-1 + 0.5, 32) } + high(y, square);
    let y = const { term(1.570_796_290, 30) } + high(y, square) - (square >> 1);
    Gain((high(y, t) + 1) >> 1)
}

/// How much of a cycle the square and saw take over a jump.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Edge {
    width: u32,
    /// `1 / width`, with 11 fraction bits.
    steepness: u32,
    /// `1 / (1 - width)`.
    stretch: Gain,
}

impl Edge {
    pub fn new(cycles: f64) -> Self {
        let cycles = cycles.clamp(1e-6, 0.5);
        Self {
            width: Turns::new(cycles).phase().0,
            steepness: (2048.0 / cycles) as u32,
            stretch: Gain::new(1.0 / (1.0 - cycles)),
        }
    }

    /// From -1 to 1 across the edge, and 1 after it.
    #[inline(always)]
    fn rise(self, phase: u32) -> Gain {
        let risen = (u64::from(phase.min(self.width)) * u64::from(self.steepness)) >> 15;
        if phase < self.width { Gain(risen as i32) - Gain::ONE } else { Gain::ONE }
    }
}

/// High for the first half of the cycle.
#[inline(always)]
pub(crate) fn square(Phase(phase): Phase, edge: Edge) -> Gain {
    let rise = edge.rise(phase & u32::MAX >> 1);
    if phase >> 31 == 0 { rise } else { -rise }
}

/// Falls across the edge, then rises for the rest of the cycle.
#[inline(always)]
pub(crate) fn saw(Phase(phase): Phase, edge: Edge) -> Gain {
    match phase.checked_sub(edge.width) {
        Some(since) => Gain((since >> 4) as i32) * edge.stretch - Gain::ONE,
        None => -edge.rise(phase),
    }
}

/// High for `duty` of the cycle: the mean of the ideal pulse over the last `edge` cycles.
pub(crate) fn pulse(phase: Phase, duty: f64, edge: f64) -> f64 {
    let (end, edge) = (phase.to_f64(), edge.clamp(1e-6, 0.5));
    let start = end - edge;
    let before = if start < 0.0 { (start + 1.0).min(duty) - duty } else { start.min(duty) };
    2.0 * (end.min(duty) - before) / edge - 1.0
}

/// Scatters a counter's values evenly.
#[inline(always)]
pub(crate) const fn hash(n: u32) -> u32 {
    let n = n.wrapping_add(0x2545_f491).wrapping_mul(0x9e37_79b1);
    let n = (n ^ n >> 15).wrapping_mul(0x85eb_ca6b);
    let n = (n ^ n >> 13).wrapping_mul(0xc2b2_ae35);
    n ^ n >> 16
}

/// Smooth noise: an S-curve to a new value in each cycle. `seed` gives a cycle's random number.
#[inline(always)]
pub(crate) fn noise_from(at: Turns, mut seed: impl FnMut(u32) -> u32) -> Gain {
    let mut knot = |cycle| Gain(hash(seed(cycle)) as i32 >> 4);
    let (from, to) = (knot(at.cycle()), knot(at.cycle().wrapping_add(1)));
    let t = Gain((at.phase().0 >> 5) as i32);
    from + (to - from) * (t * t * (Gain::new(3.0) - t - t))
}

/// Smooth noise that is the same after every reset. Different streams are unrelated.
#[inline(always)]
pub(crate) fn noise(at: Turns, stream: u32) -> Gain {
    noise_from(at, |cycle| cycle.wrapping_add(hash(stream)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_sine_is_within_3e_8() {
        for n in 0..=65_535 {
            let phase = Phase(n * 65_537);
            let error = sine(phase).to_f64() - libm::sin(core::f64::consts::TAU * phase.to_f64());
            assert!(error.abs() < 3e-8, "{error} at {phase:?}");
        }
        assert_eq!(sine(Phase(0)), Gain::ZERO);
    }
}
