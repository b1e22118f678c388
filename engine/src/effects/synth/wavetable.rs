//! Band-limited single cycles: a sine, a triangle, a square and a saw, an octave of partials apart.

use super::{HIGHEST, Phasor};
use crate::dsp::wave::{Phase, sine};
use crate::dsp::{Block, Gain, Ramp, Sample, Span, TICK, Wide, lagrange};

/// Points in half a cycle. The other half is the same, upside down and backwards.
const LENGTH: usize = 256;
/// Level `n` has `2^n` partials.
const LEVELS: usize = 7;
const SHAPES: usize = 3;

/// Half a cycle with 15 fraction bits, and the interpolator's points on either side.
type Cycle = [i16; LENGTH + 3];

/// The size of a shape's partial, scaled so that no level passes 1.
const fn partial(shape: usize, n: u32) -> f64 {
    let inverse = 1.0 / n as f64;
    match (shape, n % 4) {
        (0 | 1, 0 | 2) => 0.0,
        (0, 1) => 0.8 * inverse * inverse,
        (0, _) => -0.8 * inverse * inverse,
        (1, _) => 0.99 * inverse,
        _ => 0.535 * inverse,
    }
}

const fn levels(shape: usize) -> [Cycle; LEVELS] {
    let (mut levels, mut point) = ([[0; LENGTH + 3]; LEVELS], 0);
    while point < LENGTH + 3 {
        let phase = Phase((point as u32).wrapping_sub(1) << 23);
        let (mut sum, mut n) = (0.0, 1_u32);
        while n <= 1 << (LEVELS - 1) {
            sum += partial(shape, n) * sine(phase.times(n)).to_f64();
            if n.is_power_of_two() {
                levels[n.ilog2() as usize][point] = (sum * 32_767.0) as i16;
            }
            n += 1;
        }
        point += 1;
    }
    levels
}

const TRIANGLE: [Cycle; LEVELS] = levels(0);
const SQUARE: [Cycle; LEVELS] = levels(1);
const SAW: [Cycle; LEVELS] = levels(2);
static CYCLES: [[Cycle; LEVELS]; SHAPES] = [TRIANGLE, SQUARE, SAW];

/// Plays a mix of cycles: of two neighbouring shapes, at two neighbouring levels.
#[derive(Default)]
pub(super) struct Wavetable {
    weights: [[Ramp; LEVELS]; SHAPES],
}

impl Wavetable {
    /// `timbre` goes from the sine, which is the square's first level, through the three shapes.
    pub fn tune(&mut self, cycles: f64, timbre: f64) {
        let near = |position: f64, place: usize| (1.0 - (position - place as f64).abs()).max(0.0);
        // A level is faded out by the time that its top partial reaches the highest frequency.
        let level = (libm::log2(HIGHEST / cycles) - 1.0).clamp(0.0, (LEVELS - 1) as f64);
        let shape = timbre * SHAPES as f64;
        for (s, weights) in self.weights.iter_mut().enumerate() {
            for (l, weight) in weights.iter_mut().enumerate() {
                let sine = if (s, l) == (1, 0) { near(shape, 0) } else { 0.0 };
                weight.tick_to(sine + near(shape, s + 1) * near(level, l));
            }
        }
    }

    #[inline(never)]
    pub fn play(&self, phasor: Phasor, span: Span) -> Block {
        let mut sum = [Wide::ZERO; TICK];
        let mix = CYCLES.as_flattened().iter().zip(self.weights.as_flattened());
        for (cycle, weight) in mix.filter(|(_, weight)| !weight.is(Gain::ZERO)) {
            for i in span.frames() {
                let signed = phasor.at(i).0 as i32;
                let (phase, weight) = if signed < 0 {
                    (!signed as u32, -weight.at(i))
                } else {
                    (signed as u32, weight.at(i))
                };
                let point = |n: usize| {
                    Sample::from_bits(i32::from(cycle[(phase >> 23) as usize + n]) << 12)
                };
                let points = [point(0), point(1), point(2), point(3)];
                sum[i] += lagrange(points, (phase << 9 >> 1) as i32) * weight;
            }
        }
        span.map(|i| sum[i].sample())
    }
}
