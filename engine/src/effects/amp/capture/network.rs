//! A WaveNet (van den Oord and others, 2016), as Neural Amp Modeler has it: arrays of these layers.
//!
//! ```text
//!             +---------------------------------------------------+
//!             |                                                   v
//! signal --+--+--> taps --> (+) --> curve --+--> onward --------> (+) --> signal
//!                            ^              |
//! input -----> mixes --------+              +--> (+) head
//! ```
//!
//! Each value is kept less its answer to silence, so empty histories are those of a network at rest, and
//! silence gives exact zeros.
//!
//! No value can be denormal. An asset's weights are multiples of 2⁻²⁸, its slopes of 2⁻²⁴, and its biases
//! are at least 2⁻²⁰ in size. A sum that ends with such a bias is a multiple of 2⁻⁴⁴, so a curve's output
//! is one of 2⁻⁶⁸, the signal of 2⁻⁹⁶, and a tap's product of 2⁻¹²⁴. [`coarsen`] starts each array anew.

use crate::asset::layout::{Curve, Layer, REPEATED, Taps, Words};
use crate::dsp::vector::dispatch;
use crate::dsp::{LANES, Row, Source, Span, TICK, multiply_add};

/// Works out the span of the output. `memory` is all that follows the `arrays` of a network that has
/// passed its checks.
pub(super) fn run<'m>(
    arrays: &[u32],
    channels: usize,
    memory: &'m mut [f32],
    input: &Row,
    span: Span,
) -> Option<&'m Row> {
    let (rows, mut histories) = memory.split_at_mut_checked(3 * channels * TICK)?;
    let (mut signal, rows) = rows.as_chunks_mut().0.split_at_mut(channels);
    let (mut work, mut head) = rows.split_at_mut(channels);
    signal.first_mut()?.copy_from_slice(input);
    head.fill([0.0; TICK]);

    let (mut words, mut inputs) = (Words(arrays), 1);
    while !words.0.is_empty() {
        let (entry, layers) = words.array(inputs)?;
        let count = entry.outputs;
        Source::plain(signal.get(..inputs)?).weave(
            entry.weights,
            work.get_mut(..count)?,
            false,
            span,
        );
        coarsen(&mut work[..count]);
        (signal, work, inputs) = (work, signal, count);
        {
            let (signal, work) = (signal.get_mut(..count)?, work.get_mut(..count)?);
            for _ in 0..layers {
                let layer = words.layer(count)?;
                remember(&mut histories, &layer.taps, signal, span)?.weave(
                    layer.taps.weights,
                    work,
                    false,
                    span,
                );
                bend(&layer, input, work, head, span);
                Source::plain(work).weave(layer.onward.weights, signal, true, span);
            }
        }
        let taps = words.head(count)?;
        let outputs = work.get_mut(..taps.outputs)?;
        remember(&mut histories, &taps, head, span)?.weave(taps.weights, outputs, false, span);
        coarsen(outputs);
        (head, work) = (work, head);
    }
    head.first()
}

/// Takes the next history, and puts the rows in it.
#[inline(always)]
fn remember<'m>(
    histories: &mut &'m mut [f32],
    taps: &Taps,
    rows: &[Row],
    span: Span,
) -> Option<Source<'m>> {
    let (place, rings) = histories.split_off_mut(..taps.history())?.split_first_mut()?;
    let (length, head) = (taps.ring(), place.to_bits() as usize);
    let stride = length + REPEATED;
    for (row, start) in rows.iter().zip((0..taps.inputs).map(|input| input * stride)) {
        let ring = rings.get_mut(start + head..)?.first_chunk_mut::<TICK>()?;
        copy_runs(ring, row, span);
        if head == 0 && span.start < LANES {
            rings.get_mut(start + length..)?.get_mut(..LANES)?.copy_from_slice(&row[..LANES]);
        }
    }
    if span.end == TICK {
        // Only its bits are ever used.
        *place = f32::from_bits(if head + TICK == length { 0 } else { (head + TICK) as u32 });
    }
    let oldest = if head < taps.reach() { head + length } else { head } - taps.reach();
    Some(Source { rings, inputs: taps.inputs, stride, length, oldest, dilation: taps.dilation })
}

/// A copy of a known length needs no call.
#[inline(always)]
fn copy_runs(to: &mut Row, from: &Row, span: Span) {
    if span.runs().len() == TICK / LANES {
        return to.copy_from_slice(from);
    }
    span.runs()
        .for_each(|run| to[run * LANES..][..LANES].copy_from_slice(&from[run * LANES..][..LANES]));
}

/// Takes the taps' sums through the layer's curve, and adds what comes out to the head.
#[inline(never)]
fn bend(layer: &Layer, input: &Row, sums: &mut [Row], head: &mut [Row], span: Span) {
    #[inline(always)]
    fn each(
        layer: &Layer,
        input: &Row,
        rows: [&mut [Row]; 2],
        span: Span,
        curve: impl Fn(f32) -> f32,
    ) {
        let [sums, head] = rows;
        for ((sums, head), (&mix, &bias)) in
            sums.iter_mut().zip(head).zip(layer.mixes.iter().zip(layer.biases))
        {
            let rest = curve(bias);
            for run in span.runs() {
                for i in run * LANES..(run + 1) * LANES {
                    sums[i] = curve(multiply_add(sums[i], mix, input[i]) + bias) - rest;
                    head[i] += sums[i];
                }
            }
        }
    }
    dispatch!((input, sums, head), Span::FULL, |_, input, sums, head, _| match layer.curve {
        Curve::Leaky(slope) => each(layer, input, [sums, head], span, |x| x.max(slope * x)),
        Curve::Tanh => each(layer, input, [sums, head], span, tanh),
    });
}

/// A rational function with the least worst relative error, which is 7e-7 with the limit.
#[inline(always)]
#[allow(clippy::manual_clamp, reason = "these two are one instruction each")]
fn tanh(x: f32) -> f32 {
    let x = x.max(-7.5).min(7.5);
    let s = x * x;
    let above = ((1.199_357_2e-5 * s + 3.002_159_5e-3) * s + 0.129_729_29) * s + 1.0;
    let below =
        (((2.642_955e-7 * s + 2.459_633_7e-4) * s + 2.402_367_4e-2) * s + 0.463_062_14) * s + 1.0;
    x * above / below
}

/// Rounds to multiples of 2⁻⁴⁴.
#[inline(never)]
fn coarsen(rows: &mut [Row]) {
    const COARSE: f32 = 1.0 / (1 << 20) as f32;
    rows.as_flattened_mut().iter_mut().for_each(|x| *x = *x + COARSE - COARSE);
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_curve_is_tanh() {
        for x in (-200_000..=200_000).map(|n| n as f32 * 1e-4) {
            let exact = libm::tanh(x.into());
            assert!((f64::from(super::tanh(x)) - exact).abs() <= 1e-6 * exact.abs(), "{x}");
        }
    }
}
