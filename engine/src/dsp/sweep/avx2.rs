//! [`super::cubic`] along a window, eight frames at a time.

#![allow(unsafe_code, reason = "vector loads and stores take raw pointers")]

use super::{Kernel, POINT, Path, Sink, THIRD, WINDOW, read_window};
use crate::dsp::vector::{Avx2, Eight, Unit};
use crate::dsp::{Sample, Span, TICK};
use core::arch::x86_64::*;

const LANES: usize = 8;

impl Kernel for Avx2 {
    #[inline(always)]
    fn read(self, mut sink: impl Sink, window: &[Sample; WINDOW + 3], path: Path, span: Span) {
        if !path.is_gentle_over(LANES) {
            return read_window(sink, window, path, span);
        }
        // SAFETY: `self` is the proof.
        unsafe {
            // In most ticks a slow delay stays between the same two frames.
            if path.run(0) == 1 && path.run(TICK - 1) == 1 {
                for frame in self.steps(span) {
                    cubic(self, &mut sink, run(window, 1 + frame), places(path, frame), frame);
                }
            } else {
                for frame in self.steps(span) {
                    let places = places(path, frame);
                    cubic(self, &mut sink, points(window, path, places, frame), places, frame);
                }
            }
        }
    }
}

#[inline]
#[target_feature(enable = "avx2")]
fn lanes() -> __m256i {
    _mm256_setr_epi32(0, 1, 2, 3, 4, 5, 6, 7)
}

#[inline]
#[target_feature(enable = "avx2")]
fn places(path: Path, frame: usize) -> __m256i {
    let steps = _mm256_mullo_epi32(lanes(), _mm256_set1_epi32(path.1 as i32));
    _mm256_add_epi32(_mm256_set1_epi32(path.at(frame) as i32), steps)
}

#[inline]
#[target_feature(enable = "avx2")]
fn load(window: &[Sample; WINDOW + 3], at: usize) -> __m256i {
    // SAFETY: the slice has eight 32-bit samples, and the load needs no alignment.
    unsafe { _mm256_loadu_si256(window[at..][..LANES].as_ptr().cast()) }
}

#[inline]
#[target_feature(enable = "avx2")]
fn run(window: &[Sample; WINDOW + 3], at: usize) -> [__m256i; 4] {
    [load(window, at), load(window, at + 1), load(window, at + 2), load(window, at + 3)]
}

/// In eight frames the delay moves less than one, so each frame's points are in one run of the
/// window or in the run one place on.
#[inline]
#[target_feature(enable = "avx2")]
fn points(
    window: &[Sample; WINDOW + 3],
    path: Path,
    places: __m256i,
    frame: usize,
) -> [__m256i; 4] {
    let run = |lane: usize| ((path.at(frame + lane) >> POINT) as usize).wrapping_sub(lane);
    let run = run(0).min(run(LANES - 1)).min(WINDOW - LANES - 1);
    let runs = _mm256_sub_epi32(_mm256_srli_epi32::<{ POINT as i32 }>(places), lanes());
    let on = _mm256_cmpgt_epi32(runs, _mm256_set1_epi32(run as i32));
    let point = |n| _mm256_blendv_epi8(load(window, run + n), load(window, run + n + 1), on);
    [point(0), point(1), point(2), point(3)]
}

#[inline(always)]
fn cubic(avx2: Avx2, sink: &mut impl Sink, points: [__m256i; 4], places: __m256i, frame: usize) {
    let mut shrunk = [0; LANES];
    // SAFETY: `avx2` is the proof. The array has eight 32-bit values, which need no alignment.
    unsafe { _mm256_storeu_si256(shrunk.as_mut_ptr().cast(), between(avx2, points, places)) };
    for (lane, shrunk) in shrunk.into_iter().enumerate() {
        sink.take(frame + lane, shrunk);
    }
}

#[inline]
#[target_feature(enable = "avx2")]
fn between(avx2: Avx2, [a, b, c, d]: [__m256i; 4], places: __m256i) -> __m256i {
    let (add, sub, shrink) = (_mm256_add_epi32, _mm256_sub_epi32, _mm256_srai_epi32::<3>);
    let high = |a, b| (Eight(avx2, a) * Eight(avx2, b)).high_words().1;
    let twice = |x| add(x, x);
    let (a, b, c, d) = (shrink(a), shrink(b), shrink(c), shrink(d));
    let f = _mm256_srli_epi32::<1>(_mm256_slli_epi32::<{ 32 - POINT as i32 }>(places));

    let d1 = sub(c, b);
    let third = high(sub(sub(d, a), add(twice(d1), d1)), _mm256_set1_epi32(THIRD));
    let inner = add(add(sub(d1, sub(b, a)), third), twice(high(third, f)));
    let outer = add(high(inner, f), sub(d1, _mm256_srai_epi32::<1>(inner)));
    add(b, twice(high(outer, f)))
}
