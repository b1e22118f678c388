//! [`super::cubic`] along a window, eight frames at a time.

#![allow(unsafe_code, reason = "vector loads and stores take raw pointers")]

use super::{Kernel, POINT, Path, Sink, THIRD, WINDOW, read_window};
use crate::dsp::vector::{Avx2, Eight, Unit};
use crate::dsp::{Sample, Span};
use core::arch::x86_64::*;

const LANES: usize = 8;

impl Kernel for Avx2 {
    #[inline(always)]
    fn read(self, sink: impl Sink, window: &[Sample; WINDOW + 3], path: Path, span: Span) {
        if !path.is_gentle_over(LANES) {
            return read_window(sink, window, path, span);
        }
        // SAFETY: `self` is the proof.
        unsafe {
            match span {
                Span::FULL => read_gentle::<true>(self, sink, window, path, span),
                _ => read_gentle::<false>(self, sink, window, path, span),
            }
        }
    }
}

/// In eight frames the delay moves less than one, so each frame's points are in one run of the
/// window or in the run one place on.
#[inline]
#[target_feature(enable = "avx2")]
fn read_gentle<const WHOLE: bool>(
    avx2: Avx2,
    mut sink: impl Sink,
    window: &[Sample; WINDOW + 3],
    path: Path,
    span: Span,
) {
    let (add, sub, all) = (_mm256_add_epi32, _mm256_sub_epi32, _mm256_set1_epi32);
    let high = |a, b| (Eight(avx2, a) * Eight(avx2, b)).high_words().1;
    let twice = |x| add(x, x);
    let lanes = _mm256_setr_epi32(0, 1, 2, 3, 4, 5, 6, 7);
    let steps = _mm256_mullo_epi32(lanes, all(path.1 as i32));
    for frame in avx2.steps(if WHOLE { Span::FULL } else { span }) {
        let run = |lane: usize| ((path.at(frame + lane) >> POINT) as usize).wrapping_sub(lane);
        let run = run(0).min(run(LANES - 1)).min(WINDOW - LANES - 1);
        let place = add(all(path.at(frame) as i32), steps);
        let on = _mm256_cmpgt_epi32(
            sub(_mm256_srli_epi32::<{ POINT as i32 }>(place), lanes),
            all(run as i32),
        );
        let load = |n: usize| {
            // SAFETY: the slice has eight 32-bit samples, and the load needs no alignment.
            unsafe { _mm256_loadu_si256(window[run + n..][..LANES].as_ptr().cast()) }
        };
        let point = |n| _mm256_srai_epi32::<3>(_mm256_blendv_epi8(load(n), load(n + 1), on));
        let (a, b, c, d) = (point(0), point(1), point(2), point(3));
        let f = _mm256_srli_epi32::<1>(_mm256_slli_epi32::<{ 32 - POINT as i32 }>(place));

        let d1 = sub(c, b);
        let third = high(sub(sub(d, a), add(twice(d1), d1)), all(THIRD));
        let inner = add(add(sub(d1, sub(b, a)), third), twice(high(third, f)));
        let outer = add(high(inner, f), sub(d1, _mm256_srai_epi32::<1>(inner)));
        let mut shrunk = [0; LANES];
        // SAFETY: the array has eight 32-bit values, and the store needs no alignment.
        unsafe { _mm256_storeu_si256(shrunk.as_mut_ptr().cast(), add(b, twice(high(outer, f)))) };
        for (lane, shrunk) in shrunk.into_iter().enumerate() {
            sink.take(frame + lane, shrunk);
        }
    }
}
