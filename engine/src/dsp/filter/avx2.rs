//! Stereo filters in series, each with its four integrators in one register: band and low of the
//! left channel in its lower half, and of the right in its upper.
//!
//! A filter spends most of a frame waiting for its own last result. So they all run at once, frame
//! by frame, each a group of four frames behind the one before it.

#![allow(unsafe_code, reason = "vector loads and stores take raw pointers")]

use super::{Filter, Integrator, Kernel};
use crate::dsp::vector::{Avx2, Many, Portable, Products, Registers};
use crate::dsp::{Block, Ramp, Sample, Span, TICK};
use core::arch::x86_64::*;
use core::mem::MaybeUninit;

const GROUP: usize = 4;
/// The longest series.
const MOST: usize = 5;

impl<V: Registers> Kernel for V {
    #[inline(always)]
    fn filter<const N: usize, const SERIES: usize>(
        self,
        filters: &mut [Filter<N>; SERIES],
        audio: &mut [Block; N],
        span: Span,
    ) {
        const { assert!(SERIES <= MOST) };
        let Some([left, right]) = audio.as_mut_array() else {
            return Portable.filter(filters, audio, span);
        };
        // SAFETY: `self` is the proof.
        let mut run =
            |audio: [&mut [Sample]; 2]| unsafe { series(self.avx2(), filters, audio, span) };
        if span.start.is_multiple_of(GROUP) {
            return run([left, right]);
        }
        // Groups count from the span's start, so the last may reach past the tick.
        let [mut long_left, mut long_right] = [[Sample::ZERO; TICK + GROUP]; 2];
        long_left[..TICK].copy_from_slice(left);
        long_right[..TICK].copy_from_slice(right);
        run([&mut long_left, &mut long_right]);
        left.copy_from_slice(&long_left[..TICK]);
        right.copy_from_slice(&long_right[..TICK]);
    }
}

/// Two of each half's words from `a`, then two from `b`.
#[inline]
#[target_feature(enable = "avx2")]
fn pick<const WORDS: i32>(a: __m256i, b: __m256i) -> __m256i {
    _mm256_castps_si256(_mm256_shuffle_ps::<WORDS>(_mm256_castsi256_ps(a), _mm256_castsi256_ps(b)))
}

/// A filter on its way through a span.
#[derive(Clone, Copy)]
struct Stage {
    /// For each frame of its present group, what multiplies the bands and what the errors.
    poles: [[__m256i; 2]; GROUP],
    /// The three gains at the group's even frames, and at its odd ones.
    mix: [[__m256i; 2]; 3],
    /// What the poles and the gains move by in a group, if any of them does.
    steps: Option<([__m256i; 2], [__m256i; 3])>,
    /// That group, and the integrators after each frame of the last that it took.
    input: __m256i,
    states: [__m256i; GROUP],
}

impl Stage {
    #[inline]
    #[target_feature(enable = "avx2")]
    fn new<const N: usize>(filter: &Filter<N>, frame: usize) -> Self {
        let (add, all) = (_mm256_add_epi32, _mm256_set1_epi32);
        let pairs = |[a, b, c]: [i32; 3]| {
            [_mm256_setr_epi32(a, 0, b, 0, a, 0, b, 0), _mm256_setr_epi32(b, 0, c, 0, b, 0, c, 0)]
        };
        let ([p0, p1, p2], [m0, m1, m2]) = (&filter.poles, &filter.mix);
        let ([a, b], [c, d]) = (filter.states[0], filter.states[N - 1]);
        let gain = |ramp: &Ramp| [all(ramp.bits_at(frame)); 2];
        let mut stage = Self {
            poles: [pairs([p0.bits_at(frame), p1.bits_at(frame), p2.bits_at(frame)]); GROUP],
            mix: [gain(m0), gain(m1), gain(m2)],
            steps: None,
            input: _mm256_setzero_si256(),
            states: [_mm256_setr_epi64x(a.0, b.0, c.0, d.0); GROUP],
        };
        if !filter.resting {
            let [band, error] = pairs([p0.step(), p1.step(), p2.step()]);
            for n in 1..GROUP {
                stage.poles[n] =
                    [add(stage.poles[n - 1][0], band), add(stage.poles[n - 1][1], error)];
            }
            let gains = [all(m0.step()), all(m1.step()), all(m2.step())];
            for ([even, odd], step) in stage.mix.iter_mut().zip(gains) {
                *even = add(*even, _mm256_mullo_epi32(step, _mm256_setr_epi64x(0, 2, 0, 2)));
                *odd = add(*even, step);
            }
            let group = |step| _mm256_slli_epi32::<{ GROUP.ilog2() as i32 }>(step);
            let gains = [group(gains[0]), group(gains[1]), group(gains[2])];
            stage.steps = Some(([group(band), group(error)], gains));
        }
        stage
    }

    /// Moves the coefficients on to the next group.
    #[inline]
    #[target_feature(enable = "avx2")]
    fn glide(&mut self) {
        let Some((poles, gains)) = self.steps else { return };
        for [band, error] in &mut self.poles {
            (*band, *error) =
                (_mm256_add_epi32(*band, poles[0]), _mm256_add_epi32(*error, poles[1]));
        }
        for ([even, odd], step) in self.mix.iter_mut().zip(gains) {
            (*even, *odd) = (_mm256_add_epi32(*even, step), _mm256_add_epi32(*odd, step));
        }
    }

    /// As [`Integrator::add`] for a frame of the group, with the sums in the high words. `LANES`
    /// spreads that frame's input.
    #[inline]
    #[target_feature(enable = "avx2")]
    fn next<const LANES: i32>(&mut self) -> __m256i {
        // Limits for the high words that leave the low words alone.
        const EDGE: i64 = 1 << (Integrator::BITS - 1);
        let least = _mm256_set1_epi64x(-EDGE << 32 | 0x8000_0000);
        let most = _mm256_set1_epi64x((EDGE - 1) << 32 | 0x7fff_ffff);
        let frame = LANES as usize % GROUP;
        let before = self.states[(frame + GROUP - 1) % GROUP];
        let x = _mm256_shuffle_epi32::<LANES>(_mm256_srai_epi32::<2>(self.input));
        let operands = _mm256_slli_epi32::<2>(before);
        let band = _mm256_shuffle_epi32::<0x55>(operands);
        let error = _mm256_sub_epi32(x, _mm256_shuffle_epi32::<0xff>(operands));
        let state = _mm256_add_epi64(before, _mm256_mul_epi32(self.poles[frame][0], band));
        let state = _mm256_add_epi64(state, _mm256_mul_epi32(self.poles[frame][1], error));
        self.states[frame] = _mm256_min_epi32(_mm256_max_epi32(state, least), most);
        _mm256_add_epi32(before, self.states[frame])
    }

    /// The group's output, from the sums of its first two frames and of its last two.
    #[inline]
    #[target_feature(enable = "avx2")]
    fn output(&self, avx2: Avx2, [first, last]: [__m256i; 2]) -> __m256i {
        let term = |n: usize, x| Many(avx2, x).times_parted(self.mix[n]);
        let sum = term(0, self.input) + term(1, pick::<0x88>(first, last));
        (sum + term(2, pick::<0xdd>(first, last))).narrow::<21>().1
    }
}

/// Takes the first `COUNT` stages through a group each, and hands each output on. Returns the last.
#[inline]
#[target_feature(enable = "avx2")]
fn turn<const COUNT: usize>(avx2: Avx2, stages: &mut [Stage]) -> __m256i {
    let mut y = _mm256_setzero_si256();
    let Some(stages) = stages.first_chunk_mut::<COUNT>() else { return y };
    let mut sums = [[y; 2]; COUNT];
    for n in 0..COUNT {
        sums[n][0] = stages[n].next::<0x00>();
    }
    for n in 0..COUNT {
        sums[n][0] = pick::<0xdd>(sums[n][0], stages[n].next::<0x55>());
    }
    for n in 0..COUNT {
        sums[n][1] = stages[n].next::<0xaa>();
    }
    for n in 0..COUNT {
        sums[n][1] = pick::<0xdd>(sums[n][1], stages[n].next::<0xff>());
    }
    for n in 0..COUNT {
        let output = stages[n].output(avx2, sums[n]);
        if n > 0 {
            stages[n].input = y;
        }
        y = output;
    }
    for stage in stages {
        stage.glide();
    }
    y
}

#[target_feature(enable = "avx2")]
fn series<const N: usize, const SERIES: usize>(
    avx2: Avx2,
    filters: &mut [Filter<N>; SERIES],
    [left, right]: [&mut [Sample]; 2],
    span: Span,
) {
    let (mut places, mut count) = ([MaybeUninit::uninit(); SERIES], 0);
    for (filter, place) in filters.iter().filter(|filter| !filter.flat).zip(&mut places) {
        place.write(Stage::new(filter, span.start));
        count += 1;
    }
    // SAFETY: that many have just been written.
    let stages = unsafe { places[..count].assume_init_mut() };
    let (frames, last) = (span.frames().len(), count.saturating_sub(1));
    let groups = frames.div_ceil(GROUP);
    let at = |group: usize| span.start + GROUP * group;
    for lead in 0..groups + last {
        if let Some(first) = stages.first_mut().filter(|_| lead < groups) {
            let (left, right) = (&left[at(lead)..][..GROUP], &right[at(lead)..][..GROUP]);
            // SAFETY: each pointer is to four 32-bit samples, and they need no alignment.
            first.input =
                unsafe { _mm256_loadu2_m128i(right.as_ptr().cast(), left.as_ptr().cast()) };
        }
        let first = if SERIES > 1 { (lead + 1).saturating_sub(groups) } else { 0 };
        let busy = &mut stages[first..];
        let y = match lead.min(last) - first {
            1 if SERIES > 1 => turn::<2>(avx2, busy),
            2 if SERIES > 2 => turn::<3>(avx2, busy),
            3 if SERIES > 3 => turn::<4>(avx2, busy),
            4 if SERIES > 4 => turn::<MOST>(avx2, busy),
            _ => turn::<1>(avx2, busy),
        };
        if lead < last {
            stages[lead + 1].input = y;
        } else {
            let frame = at(lead - last);
            let (left, right) = (&mut left[frame..][..GROUP], &mut right[frame..][..GROUP]);
            // SAFETY: as for the load.
            unsafe { _mm256_storeu2_m128i(right.as_mut_ptr().cast(), left.as_mut_ptr().cast(), y) };
        }
    }

    // Whatever the last group holds beyond the span is forgotten.
    let lane = (frames + GROUP - 1) % GROUP;
    for (filter, stage) in filters.iter_mut().filter(|filter| !filter.flat).zip(stages) {
        let mut inputs = [[Sample::ZERO; GROUP]; 2];
        let Some(states) = filter.states.as_mut_array::<2>() else { return };
        // SAFETY: eight samples and four integrators are a register each, and need no alignment.
        unsafe {
            _mm256_storeu_si256(inputs.as_mut_ptr().cast(), stage.input);
            _mm256_storeu_si256(states.as_mut_ptr().cast(), stage.states[lane]);
        }
        (filter.last_inputs[0], filter.last_inputs[N - 1]) = (inputs[0][lane], inputs[1][lane]);
    }
}
