//! A state-variable filter that takes any second-order response, and stays stable while it moves.
//!
//! It is the trapezoidal form (Zavalishin, "The Art of VA Filter Design"). With `g` the prewarped
//! frequency, `k` the damping, `a = 2 / (1 + g (g + k))` and `e = x - low`:
//!
//! ```text
//! band' = band + (a - 2) band + a g e
//! low'  = low  + a g band     + a g² e
//! y     = m0 x + m1 (band + band') / 2 + m2 (low + low') / 2
//! ```
//!
//! The coefficients of a low band are small rather than close to 1, so they keep their precision.

#[cfg(target_arch = "x86_64")]
mod avx2;

use super::{
    Block, Fade, Gain, Ramp, Rate, Sample, Span, TICK, lerp, limit_seldom, narrow, shrink, sqrt,
    vector,
};

/// A running sum within ±32 that carries its rounding error forward: its value is the high word,
/// with 23 fraction bits. It adds products of coefficients with 30 fraction bits and operands with
/// 25, which is a value times four.
#[derive(Clone, Copy, Debug, Default)]
#[repr(transparent)]
pub(crate) struct Integrator(i64);

impl Integrator {
    /// The size of a coefficient of 1.
    pub const UNIT: f64 = (1 << 30) as f64;
    /// The bits that a value fits in.
    const BITS: u32 = 29;

    #[inline(always)]
    pub fn value(self) -> i32 {
        (self.0 >> 32) as i32
    }

    /// Adds products, saturating, and returns the value before plus the value after.
    #[inline(always)]
    pub fn add<const N: usize>(&mut self, products: [(i32, i32); N]) -> i32 {
        let before = self.value();
        for (coefficient, operand) in products {
            self.0 += i64::from(coefficient) * i64::from(operand);
        }
        let after = limit_seldom::<{ Self::BITS }>(self.value());
        if cfg!(target_os = "none") || after != self.value() {
            self.0 = i64::from(after) << 32 | i64::from(self.0 as u32);
        }
        before + after
    }

    /// Ends a tail that has sunk into the rounding, where it could circle for ever.
    pub fn settle(states: &mut [Self], steps: u32) {
        if states.iter().all(|state| state.value().unsigned_abs() <= steps) {
            states.fill(Self(0));
        }
    }
}

/// An analogue response: the coefficients of s², s and 1 above and below the line.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Prototype {
    pub above: [f64; 3],
    pub below: [f64; 3],
}

impl Prototype {
    pub const BUTTERWORTH: f64 = core::f64::consts::FRAC_1_SQRT_2;

    pub const fn low_pass(q: f64) -> Self {
        Self { above: [0.0, 0.0, 1.0], below: [1.0, 1.0 / q, 1.0] }
    }

    pub const fn high_pass(q: f64) -> Self {
        Self { above: [1.0, 0.0, 0.0], below: [1.0, 1.0 / q, 1.0] }
    }

    pub fn reciprocal(self) -> Self {
        Self { above: self.below, below: self.above }
    }

    /// The gain at `ratio` times the prototype's frequency.
    pub fn magnitude(&self, ratio: f64) -> f64 {
        let size = |[s2, s1, s0]: [f64; 3]| libm::hypot(s0 - s2 * ratio * ratio, s1 * ratio);
        size(self.above) / size(self.below)
    }

    /// The response through the bilinear transform, prewarped at `hz`.
    pub fn at(&self, rate: Rate, hz: f64) -> Response {
        let ([n2, n1, n0], [d2, d1, d0]) = (self.above, self.below);
        let pole = sqrt(d0 / d2);
        let (g, k) = (rate.warp(hz) * pole, d1 / (d2 * pole));
        let (high, band, low) = (n2 / d2, n1 / (d2 * pole), n0 / d0);
        let a = 2.0 / (1.0 + g * (g + k));
        Response { poles: [a - 2.0, a * g, a * g * g], mix: [high, band - k * high, low - high] }
    }

    /// The time that the response at `hz` takes to fall from an overload to nothing.
    pub fn tail_seconds(&self, hz: f64) -> f64 {
        let [d2, d1, d0] = self.below;
        let (half, product) = (d1 / d2 / 2.0, d0 / d2);
        let spread = sqrt(half * half - product);
        let slowest = (half - spread) * core::f64::consts::TAU * hz;
        // The transform mirrors poles about Nyquist, and at 8 kHz the top band is 500 rad/s from it.
        let mirrored = (half - spread) / product * 400.0;
        24.0 / slowest.min(mirrored)
    }
}

/// A filter's coefficients.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Response {
    poles: [f64; 3],
    mix: [f64; 3],
}

impl Response {
    const FLAT: [f64; 3] = [1.0, 0.0, 0.0];
    /// The mix's formats, which put each product at 48 fraction bits and halve the two sums.
    const MIX_UNITS: [f64; 3] = [(1 << 21) as f64, (1 << 24) as f64, (1 << 24) as f64];
}

/// One filter for each of one or two channels. While its response is flat it costs nothing.
#[derive(Clone, Debug)]
pub(crate) struct Filter<const N: usize> {
    kind: Option<usize>,
    origin: Response,
    target: Response,
    morph: Fade,
    /// Ticks until the ramps rest.
    unsettled: u8,
    poles: [Ramp; 3],
    mix: [Ramp; 3],
    flat: bool,
    states: [[Integrator; 2]; N],
    last_inputs: [Sample; N],
}

impl<const N: usize> Filter<N> {
    pub fn new(rate: Rate) -> Self {
        let mut morph = Fade::new(rate, 2.0 * Fade::SECONDS);
        morph.jump(true);
        let flat = Response { poles: [0.0; 3], mix: Response::FLAT };
        Self {
            kind: None,
            origin: flat,
            target: flat,
            morph,
            unsettled: 2,
            poles: Default::default(),
            mix: Default::default(),
            flat: true,
            states: [Default::default(); N],
            last_inputs: [Sample::ZERO; N],
        }
    }

    /// Follows a response that is gliding. When `kind` changes, it morphs to it instead.
    pub fn set(&mut self, kind: usize, response: Response) {
        if self.kind.replace(kind).is_some_and(|old| old != kind) {
            self.origin = self.current();
            if self.flat {
                self.origin.poles = response.poles;
            }
            self.morph.jump(false);
        }
        if self.target != response {
            (self.target, self.unsettled) = (response, 2);
        }
    }

    /// A response that is out of circuit when it is `None`.
    pub fn set_optional(&mut self, response: Option<Response>) {
        let out = Response { mix: Response::FLAT, ..self.target };
        self.set(usize::from(response.is_some()), response.unwrap_or(out));
    }

    /// Each set of poles shrinks the state, so any mean of two sets does too.
    fn current(&self) -> Response {
        if self.morph.is_in() {
            return self.target;
        }
        let share = self.morph.level();
        let between = |a: [f64; 3], b: [f64; 3]| [0, 1, 2].map(|n| lerp(a[n], b[n], share));
        Response {
            poles: between(self.origin.poles, self.target.poles),
            mix: between(self.origin.mix, self.target.mix),
        }
    }

    #[inline]
    pub fn tick(&mut self) {
        if self.unsettled > 0 || !self.morph.is_in() {
            self.move_ramps();
        }
        if !self.flat {
            for (states, last_input) in self.states.iter_mut().zip(self.last_inputs) {
                if last_input == Sample::ZERO {
                    // A higher band stirs up more of its own rounding.
                    Integrator::settle(states, 2 + (self.poles[2].target().0 >> 21) as u32);
                }
            }
        }
    }

    fn move_ramps(&mut self) {
        self.unsettled = if self.morph.is_in() { self.unsettled - 1 } else { 2 };
        self.morph.tick(true);
        let response = self.current();
        self.flat = true;
        for n in 0..3 {
            let unit = Response::MIX_UNITS[n];
            self.poles[n].go_bits((response.poles[n] * Integrator::UNIT) as i32);
            self.mix[n].go_bits((response.mix[n] * unit) as i32);
            self.flat &= self.mix[n].is(Gain((Response::FLAT[n] * unit) as i32));
        }
        if self.flat {
            self.states = [Default::default(); N];
        }
    }

    #[inline(never)]
    pub fn process(&mut self, audio: &mut [Block; N], span: Span) {
        if self.flat {
            return;
        }
        self.last_inputs = audio.each_ref().map(|block| block[TICK - 1]);
        #[cfg(target_arch = "x86_64")]
        if let (Some(states), Some(audio)) =
            (self.states.first_chunk_mut(), audio.first_chunk_mut())
            && vector::has_avx2(span)
        {
            #[allow(unsafe_code)]
            // SAFETY: the processor has just reported AVX2.
            return unsafe { avx2::run(states, &self.poles, &self.mix, audio) };
        }
        vector::run((self, audio, ()), span, Self::run);
    }

    #[inline(always)]
    fn run(&mut self, audio: &mut [Block; N], (): (), span: Span) {
        let mut sums = [[[0; TICK]; 2]; N];
        if self.poles.iter().any(Ramp::is_moving) {
            Self::integrate(&mut self.states, self.poles, audio, &mut sums, span);
        } else {
            Self::integrate(&mut self.states, self.poles.map(Ramp::still), audio, &mut sums, span);
        }
        let [m0, m1, m2] = self.mix;
        for (channel, block) in audio.iter_mut().enumerate() {
            let [bands, lows] = &sums[channel];
            for i in span.frames() {
                let term = |m: Ramp, x: i32| i64::from(m.bits_at(i)) * i64::from(x);
                let sum = term(m0, block[i].to_bits()) + term(m1, bands[i]) + term(m2, lows[i]);
                block[i] = Sample::from_bits(narrow::<21>(sum));
            }
        }
    }

    #[inline(always)]
    fn integrate(
        stored: &mut [[Integrator; 2]; N],
        [p0, p1, p2]: [Ramp; 3],
        audio: &[Block; N],
        sums: &mut [[[i32; TICK]; 2]; N],
        span: Span,
    ) {
        let mut states = *stored;
        vector::each_recursive::<N>(
            span,
            #[inline(always)]
            |channel, i| {
                let [band, low] = &mut states[channel];
                let (b, e) = (4 * band.value(), shrink::<2>(audio[channel][i]) - 4 * low.value());
                sums[channel][0][i] = band.add([(p0.bits_at(i), b), (p1.bits_at(i), e)]);
                sums[channel][1][i] = low.add([(p1.bits_at(i), b), (p2.bits_at(i), e)]);
            },
        );
        *stored = states;
    }
}
