//! One output or three on a Cortex-M, which is nearly all of a small capture's work. The compiler loads
//! one register at a time, and takes 70 % more instructions.

#![allow(
    unsafe_code,
    reason = "the pedal's budget needs instructions that the compiler doesn't choose"
)]

use super::{LANES, Row, Source};
use crate::dsp::{Span, TICK};

static ZEROS: [Row; 3] = [[0.0; TICK]; 3];

/// Adds a weight's register times each frame's to that frame's sum.
macro_rules! products {
    ($weight:literal: $($sum:literal $frame:literal),+) => {
        concat!($("vmla.f32 s", $sum, ", s", $weight, ", s", $frame, "\n"),+)
    };
}

/// The loops over the taps and the inputs. `step` takes one input's weights and run, and leaves `at` 16
/// bytes further on.
macro_rules! weave {
    ($source:ident, $weights:ident, $first:ident, $outputs:ident, $frame:ident,
     load [$($load:expr),+], step [$($step:expr),+], store [$($store:expr),+]) => {
        core::arch::asm!(
            $($load,)+
            "2:",
            "cmp {tap}, {length}",
            "it hs",
            "subhs {tap}, {length}",
            "add {at}, {rings}, {tap}, lsl #2",
            "3:",
            $($step,)+
            "add {at}, {onward}",
            "cmp {at}, {rings_end}",
            "blo 3b",
            "add {tap}, {dilation}",
            "cmp {weights}, {weights_end}",
            "blo 2b",
            $($store,)+
            at = inout(reg) $first.add($frame) => _,
            tap = inout(reg) $source.oldest + $frame => _,
            weights = inout(reg) $weights.as_ptr() => _,
            outputs = inout(reg) $outputs.add($frame) => _,
            length = in(reg) $source.length,
            dilation = in(reg) $source.dilation,
            onward = in(reg) 4 * ($source.stride - 4),
            rings = in(reg) $source.rings.as_ptr(),
            rings_end = in(reg) $source.rings.as_ptr().add($source.inputs * $source.stride),
            weights_end = in(reg) $weights.as_ptr_range().end,
            out("d0") _, out("d1") _, out("d2") _, out("d3") _, out("d4") _, out("d5") _, out("d6") _,
            out("d7") _, out("d8") _, out("d9") _, out("d10") _, out("d11") _, out("d12") _,
            out("d13") _, out("d14") _, out("d15") _,
            options(nostack),
        )
    };
}

impl Source<'_> {
    /// Whether the weights end with a tap, and each tap's run lies in its own ring.
    #[inline(always)]
    fn fits(&self, weights: &[f32], outputs: usize) -> Option<()> {
        let Self { rings, inputs, stride, length, oldest, dilation } = *self;
        let kernel = weights.len().checked_div(inputs.checked_mul(outputs)?)?;
        let reach = kernel.checked_sub(1)?.checked_mul(dilation)?;
        let is_inside = reach.checked_add(oldest)?.checked_add(TICK)? <= length
            || length.checked_add(LANES)? <= stride;
        let wraps_once =
            oldest < length && dilation <= length && TICK <= length && length <= stride;
        let is_whole = kernel * inputs * outputs == weights.len()
            && inputs.checked_mul(stride)? <= rings.len();
        (is_inside && wraps_once && is_whole).then_some(())
    }

    /// As [`Source::weave`], unless it gives `None`.
    #[inline(always)]
    pub(super) fn weave_few(
        &self,
        weights: &[f32],
        outputs: &mut [Row],
        add: bool,
        span: Span,
    ) -> Option<()> {
        let count = Some(outputs.len()).filter(|count| matches!(count, 1 | 3))?;
        self.fits(weights, count)?;
        let outputs = outputs.as_mut_ptr().cast::<f32>();
        let first = if add { outputs.cast_const() } else { ZEROS.as_ptr().cast() };
        for frame in span.runs().map(|run| run * LANES) {
            // SAFETY: it reads only what `fits` has checked, and reads and writes one run of each output.
            unsafe {
                if count == 1 {
                    weave!(self, weights, first, outputs, frame,
                        load ["vldm {at}, {{s0-s7}}"],
                        step [
                            "vldm {weights}!, {{s28}}",
                            "vldm {at}!, {{s8-s11}}",
                            "vldm {at}, {{s12-s15}}",
                            products!(28: 0 8, 1 9, 2 10, 3 11, 4 12, 5 13, 6 14, 7 15)
                        ],
                        store ["vstm {outputs}, {{s0-s7}}"]
                    );
                } else {
                    weave!(self, weights, first, outputs, frame,
                        load [
                            "vldm {at}, {{s0-s7}}", "add {at}, #128",
                            "vldm {at}, {{s8-s15}}", "add {at}, #128",
                            "vldm {at}, {{s16-s23}}"
                        ],
                        step [
                            "vldm {weights}!, {{s28-s30}}",
                            "vldm {at}!, {{s24-s27}}",
                            products!(28: 0 24, 1 25, 2 26, 3 27),
                            products!(29: 8 24, 9 25, 10 26, 11 27),
                            products!(30: 16 24, 17 25, 18 26, 19 27),
                            "vldm {at}, {{s24-s27}}",
                            products!(28: 4 24, 5 25, 6 26, 7 27),
                            products!(29: 12 24, 13 25, 14 26, 15 27),
                            products!(30: 20 24, 21 25, 22 26, 23 27)
                        ],
                        store [
                            "vstm {outputs}, {{s0-s7}}", "add {outputs}, #128",
                            "vstm {outputs}, {{s8-s15}}", "add {outputs}, #128",
                            "vstm {outputs}, {{s16-s23}}"
                        ]
                    );
                }
            }
        }
        Some(())
    }
}
