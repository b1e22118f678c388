//! Convolutions between rows of `f32`, for the amp's networks and the cab's responses.
//!
//! Each sum is made in a fixed order, and each product is rounded before it is added. Lanes are frames,
//! so their number changes no bit.

#[cfg(all(target_arch = "arm", target_os = "none", target_abi = "eabihf"))]
mod cortex;

use super::vector::{PRESENT, dispatch};
use super::{Span, TICK, multiply_add};

/// One channel of a tick.
pub(crate) type Row = [f32; TICK];

/// The frames that are worked out together. Three outputs' worth fill a Cortex-M's registers.
pub(crate) const LANES: usize = if PRESENT { 16 } else { 8 };
pub(crate) type Run = [f32; LANES];

impl Span {
    /// The runs that it touches. Their other frames are worked out too, and those that come before it
    /// come out as they did.
    #[inline(always)]
    pub fn runs(self) -> core::ops::Range<usize> {
        self.start / LANES..self.end.div_ceil(LANES).min(TICK / LANES)
    }
}

/// Rings of inputs, one after another. The first run of each is repeated at its end.
#[derive(Clone, Copy)]
pub(crate) struct Source<'a> {
    pub rings: &'a [f32],
    pub inputs: usize,
    /// From the start of one ring to the next.
    pub stride: usize,
    pub length: usize,
    /// Where the oldest tap of the tick's first frame is, and the way from each tap to the next.
    pub oldest: usize,
    pub dilation: usize,
}

impl<'a> Source<'a> {
    /// Rows with no history.
    #[inline(always)]
    pub fn plain(rows: &'a [Row]) -> Self {
        let (rings, inputs) = (rows.as_flattened(), rows.len());
        Self { rings, inputs, stride: TICK, length: TICK, oldest: 0, dilation: 0 }
    }

    /// Sets `outputs` to the weighted sums, or adds those to them. The weights go by tap from the oldest,
    /// then by input, then by output.
    #[inline(never)]
    pub fn weave(&self, weights: &[f32], outputs: &mut [Row], add: bool, span: Span) {
        #[cfg(all(target_arch = "arm", target_os = "none", target_abi = "eabihf"))]
        if self.weave_few(weights, outputs, add, span).is_some() {
            return;
        }
        self.weave_any(weights, outputs, add, span);
    }

    #[cfg_attr(target_os = "none", inline(never))]
    fn weave_any(&self, weights: &[f32], outputs: &mut [Row], add: bool, span: Span) {
        dispatch!((self, weights, outputs), Span::FULL, |_, source, weights, outputs, _| {
            match outputs.len() {
                count if PRESENT && count % 4 == 0 => {
                    source.tiles::<4>(weights, outputs, add, span)
                }
                count if PRESENT && count % 3 == 0 => {
                    source.tiles::<3>(weights, outputs, add, span)
                }
                count if count % 2 == 0 => source.tiles::<2>(weights, outputs, add, span),
                _ => source.tiles::<1>(weights, outputs, add, span),
            }
        });
    }

    /// Takes `N` outputs at a time, so that their sums stay in registers.
    #[inline(always)]
    fn tiles<const N: usize>(&self, weights: &[f32], outputs: &mut [Row], add: bool, span: Span) {
        let (weights, tiles) = (weights.as_chunks::<N>().0, outputs.as_chunks_mut::<N>().0);
        let count = tiles.len();
        for (first, tile) in tiles.iter_mut().enumerate() {
            for run in span.runs() {
                let mut sums = [[0.0; LANES]; N];
                if add {
                    for (sum, row) in sums.iter_mut().zip(&*tile) {
                        *sum = row.as_chunks().0[run];
                    }
                }
                self.sum(&mut sums, weights, [first, count], run * LANES);
                for (sum, row) in sums.iter().zip(&mut *tile) {
                    row.as_chunks_mut().0[run] = *sum;
                }
            }
        }
    }

    /// Uses every `step`th of the weights from `next`.
    #[inline(always)]
    fn sum<const N: usize>(
        &self,
        sums: &mut [Run; N],
        weights: &[[f32; N]],
        [mut next, step]: [usize; 2],
        frame: usize,
    ) {
        let Some(last) = self.rings.len().checked_sub(LANES) else { return };
        let (mut tap, all) = (self.oldest + frame, self.inputs * self.stride);
        while next < weights.len() {
            if tap >= self.length {
                tap -= self.length;
            }
            let (mut at, end) = (tap, (tap + all).min(last + 1));
            while at < end
                && let (Some(weights), Some(run)) =
                    (weights.get(next), self.rings[at..].first_chunk::<LANES>())
            {
                for lane in 0..LANES {
                    for (sum, &weight) in sums.iter_mut().zip(weights) {
                        sum[lane] = multiply_add(sum[lane], weight, run[lane]);
                    }
                }
                (at, next) = (at + self.stride, next + step);
            }
            if at == tap {
                return;
            }
            tap += self.dilation;
        }
    }
}
