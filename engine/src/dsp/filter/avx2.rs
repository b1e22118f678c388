//! Stereo filters in series, each with its four integrators in one register: band and low of the
//! left channel in its lower half, and of the right in its upper.
//!
//! A filter spends most of a frame waiting for its own last result. So they all run at once, each
//! four frames behind the one before it.

#![allow(unsafe_code, reason = "vector loads and stores take raw pointers")]

use super::{Filter, Integrator, Kernel};
use crate::dsp::vector::{Avx2, Eight, Portable, Products, Unit};
use crate::dsp::{Block, Ramp, Sample, Span, Stereo, TICK};
use core::arch::x86_64::*;

const GROUP: usize = 4;

impl Kernel for Avx2 {
    #[inline(always)]
    fn filter<const N: usize, const SERIES: usize>(
        self,
        filters: &mut [Filter<N>; SERIES],
        audio: &mut [Block; N],
        span: Span,
    ) {
        let Some(stereo) = audio.as_mut_array() else {
            return Portable.filter(filters, audio, span);
        };
        // SAFETY: `self` is the proof.
        unsafe {
            if filters.iter().all(|filter| filter.resting) {
                series::<N, SERIES, false>(self, filters, stereo, span)
            } else {
                series::<N, SERIES, true>(self, filters, stereo, span)
            }
        }
    }
}

/// Two of each half's words from `a`, then two from `b`.
#[target_feature(enable = "avx2")]
fn pick<const WORDS: i32>(a: __m256i, b: __m256i) -> __m256i {
    _mm256_castps_si256(_mm256_shuffle_ps::<WORDS>(_mm256_castsi256_ps(a), _mm256_castsi256_ps(b)))
}

/// A filter's integrators and poles, on their way through a span.
#[derive(Clone, Copy)]
struct Running {
    state: __m256i,
    poles: [__m256i; 2],
    steps: [__m256i; 2],
}

impl Running {
    #[inline]
    #[target_feature(enable = "avx2")]
    fn new<const N: usize>(filter: &Filter<N>, frame: usize) -> Self {
        let pair = |band: i32, low: i32| _mm256_setr_epi32(band, 0, low, 0, band, 0, low, 0);
        let at = |frame| {
            let pole = |n: usize| filter.poles[n].bits_at(frame);
            [pair(pole(0), pole(1)), pair(pole(1), pole(2))]
        };
        let (poles, next) = (at(frame), at(frame + 1));
        let ([a, b], [c, d]) = (filter.states[0], filter.states[N - 1]);
        Self {
            state: _mm256_setr_epi64x(a.0, b.0, c.0, d.0),
            poles,
            steps: [_mm256_sub_epi32(next[0], poles[0]), _mm256_sub_epi32(next[1], poles[1])],
        }
    }

    /// As [`Integrator::add`], with the sums in the high words.
    #[inline]
    #[target_feature(enable = "avx2")]
    fn next<const MOVING: bool>(&mut self, x: __m256i) -> __m256i {
        // Limits for the high words that leave the low words alone.
        const EDGE: i64 = 1 << (Integrator::BITS - 1);
        let least = _mm256_set1_epi64x(-EDGE << 32 | 0x8000_0000);
        let most = _mm256_set1_epi64x((EDGE - 1) << 32 | 0x7fff_ffff);
        let (before, operands) = (self.state, _mm256_slli_epi32::<2>(self.state));
        let band = _mm256_shuffle_epi32::<0x55>(operands);
        let error = _mm256_sub_epi32(x, _mm256_shuffle_epi32::<0xff>(operands));
        let state = _mm256_add_epi64(before, _mm256_mul_epi32(self.poles[0], band));
        let state = _mm256_add_epi64(state, _mm256_mul_epi32(self.poles[1], error));
        self.state = _mm256_min_epi32(_mm256_max_epi32(state, least), most);
        if MOVING {
            self.poles = [
                _mm256_add_epi32(self.poles[0], self.steps[0]),
                _mm256_add_epi32(self.poles[1], self.steps[1]),
            ];
        }
        _mm256_add_epi32(before, self.state)
    }

    /// The output for four frames of each channel from `frame`. Only those in the span count.
    #[inline]
    #[target_feature(enable = "avx2")]
    fn group<const MOVING: bool>(
        &mut self,
        x: Eight,
        gains: &[Ramp; 3],
        (frame, span): (usize, Span),
    ) -> __m256i {
        let shrunk = _mm256_srai_epi32::<2>(x.1);
        let mut sums = [
            _mm256_shuffle_epi32::<0x00>(shrunk),
            _mm256_shuffle_epi32::<0x55>(shrunk),
            _mm256_shuffle_epi32::<0xaa>(shrunk),
            _mm256_shuffle_epi32::<0xff>(shrunk),
        ];
        for (n, sum) in sums.iter_mut().enumerate() {
            if span == Span::FULL || span.frames().contains(&(frame + n)) {
                *sum = self.next::<MOVING>(*sum);
            }
        }
        mix::<MOVING>(x, &sums, gains, frame)
    }
}

/// The output for four frames of each channel from `frame`.
#[inline]
#[target_feature(enable = "avx2")]
fn mix<const MOVING: bool>(
    x: Eight,
    sums: &[__m256i; GROUP],
    mix: &[Ramp; 3],
    frame: usize,
) -> __m256i {
    let (first, second) = (pick::<0xdd>(sums[0], sums[1]), pick::<0xdd>(sums[2], sums[3]));
    let avx2 = x.0;
    let gain = |n: usize| match MOVING {
        true => Eight(avx2, _mm256_permute4x64_epi64::<0x44>(avx2.ramp(&mix[n], frame).1)),
        false => avx2.all(mix[n].bits_at(0)),
    };
    let sum = x * gain(0)
        + Eight(avx2, pick::<0x88>(first, second)) * gain(1)
        + Eight(avx2, pick::<0xdd>(first, second)) * gain(2);
    sum.narrow::<21>().1
}

#[target_feature(enable = "avx2")]
fn series<const N: usize, const SERIES: usize, const MOVING: bool>(
    avx2: Avx2,
    filters: &mut [Filter<N>; SERIES],
    [left, right]: &mut Stereo,
    span: Span,
) {
    let mut running = [Running::new(&filters[0], span.start); SERIES];
    for n in 1..SERIES {
        running[n] = Running::new(&filters[n], span.start);
    }
    let groups = span.start / GROUP..span.end.min(TICK).div_ceil(GROUP);
    // Each filter's input, which is the output of the one before it in the last turn.
    let mut inputs = [_mm256_setzero_si256(); SERIES];
    for lead in groups.start..groups.end + SERIES - 1 {
        if lead < groups.end {
            let (left, right) = (&left[GROUP * lead..][..GROUP], &right[GROUP * lead..][..GROUP]);
            // SAFETY: each pointer is to four 32-bit samples, and they need no alignment.
            inputs[0] = unsafe { _mm256_loadu2_m128i(right.as_ptr().cast(), left.as_ptr().cast()) };
        }
        for n in (0..SERIES).rev() {
            let (filter, group, mut y) = (&mut filters[n], lead.wrapping_sub(n), inputs[n]);
            if !groups.contains(&group) {
                continue;
            }
            let frame = GROUP * (group % (TICK / GROUP));
            if !filter.flat {
                if frame == TICK - GROUP {
                    filter.last_inputs[0] = Sample::from_bits(_mm256_extract_epi32::<3>(y));
                    filter.last_inputs[N - 1] = Sample::from_bits(_mm256_extract_epi32::<7>(y));
                }
                y = if MOVING && !filter.resting {
                    running[n].group::<true>(Eight(avx2, y), &filter.mix, (frame, span))
                } else {
                    running[n].group::<false>(Eight(avx2, y), &filter.mix, (frame, span))
                };
            }
            if n + 1 < SERIES {
                inputs[n + 1] = y;
            } else {
                let (left, right) = (&mut left[frame..][..GROUP], &mut right[frame..][..GROUP]);
                // SAFETY: as for the load.
                unsafe {
                    _mm256_storeu2_m128i(right.as_mut_ptr().cast(), left.as_mut_ptr().cast(), y)
                };
            }
        }
    }
    for (filter, running) in filters.iter_mut().zip(running) {
        if let Some(states) = filter.states.as_mut_array::<2>() {
            // SAFETY: four integrators are four 64-bit words, and the store needs no alignment.
            unsafe { _mm256_storeu_si256(states.as_mut_ptr().cast(), running.state) };
        }
    }
}
