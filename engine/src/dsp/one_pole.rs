//! A first-order low-pass.

use super::{Block, Gain, Ramp, Rate, Sample, Span, TICK, Wide, sqrt, vector};

/// `y += c (x - y)`. The state keeps every bit of each product, so `y` reaches a steady input
/// exactly, and with `c` in 0..1 it cannot leave the input's range.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct OnePole(Wide);

impl OnePole {
    /// The coefficient that is 3 dB down at `hz`.
    pub fn cutoff(rate: Rate, hz: f64) -> f64 {
        let chord = 2.0 * libm::sin(rate.half_angle(hz));
        Self::curvature(1.0 / (chord * chord))
    }

    /// The coefficient whose power response starts as `1 / (1 + amount * angle²)`.
    pub fn curvature(amount: f64) -> f64 {
        2.0 / (1.0 + sqrt(1.0 + 4.0 * amount))
    }

    #[inline(always)]
    pub fn next(&mut self, x: Sample, coefficient: Gain) -> Sample {
        self.0 = self.0.toward(x, coefficient);
        self.0.floor()
    }

    pub fn process(&mut self, block: &mut Block, coefficient: &Ramp, span: Span) {
        [*self] = Self::process_all([*self], core::array::from_mut(block), [*coefficient], span);
    }

    /// Several at once, which a desktop overlaps. Returns their new states.
    #[inline(never)]
    pub fn process_all<const N: usize>(
        poles: [Self; N],
        blocks: &mut [Block; N],
        coefficients: [Ramp; N],
        span: Span,
    ) -> [Self; N] {
        if coefficients.iter().any(Ramp::is_moving) {
            Self::run(poles, blocks, coefficients, span)
        } else {
            Self::run(poles, blocks, coefficients.map(Ramp::still), span)
        }
    }

    #[inline(always)]
    fn run<const N: usize>(
        mut poles: [Self; N],
        blocks: &mut [Block; N],
        coefficients: [Ramp; N],
        span: Span,
    ) -> [Self; N] {
        if !vector::PRESENT || span != Span::FULL {
            vector::each_recursive::<N>(span, |n, i| {
                blocks[n][i] = poles[n].next(blocks[n][i], coefficients[n].at(i))
            });
            return poles;
        }
        // Unrolled, each output is the next frame's floor with no shift of its own.
        for eighth in 0..TICK / 8 {
            for lane in 0..8 {
                for n in 0..N {
                    let i = 8 * eighth + lane;
                    blocks[n][i] = poles[n].next(blocks[n][i], coefficients[n].at(i));
                }
            }
        }
        poles
    }
}
