//! Finds how far a tap should jump: the lag near the window at which the input best repeats.
//!
//! The search runs all the time, a few lags in each tick. It scans coarsely, halves its way to the
//! best whole frame, and fits a parabola for the fraction.

use crate::dsp::{Gain, Line, OnePole, Plan, Rate, Sample, Span, Stereo, TICK, mono};

/// The lags span one period of a note under a guitar's lowest.
const RANGE_SECONDS: f64 = 0.013;
/// Lags in the coarse scan: about five to a period of a guitar's highest note.
const COARSE_LAGS: usize = 84;
/// A comparison takes this many points, over a little more than the range.
const POINTS: usize = 48;
const COMPARED_SECONDS: f64 = 0.0137;
const LAGS_PER_TICK: usize = 6;
/// The search listens under this frequency, where the coarse scan can follow.
const LOW_PASS_HZ: f64 = 900.0;
/// Ticks in the longest search: the scan, two lags for each halving, and the parabola.
const MOST_TICKS: usize = (COARSE_LAGS + 2 * 8 + 2).div_ceil(LAGS_PER_TICK) + 1;

#[derive(Clone, Copy)]
enum Step {
    /// The next lag of the scan, and the last.
    Scan(usize, usize),
    /// Try this far below the best, then as far above it.
    Below(usize),
    Above {
        reach: usize,
        centre: usize,
    },
    /// Measure the best lag's neighbours.
    Before,
    After(u64),
    Done,
}

pub(super) struct Splicer {
    line: Line,
    low_passes: [OnePole; 2],
    low_pass: Gain,
    /// In frames: between lags of the scan, between compared points, and the scan's ends.
    coarse: usize,
    stride: usize,
    lags: (usize, usize),
    step: Step,
    /// The newest points when the search began, and the frames since then.
    reference: [i32; POINTS],
    age: usize,
    best: (u64, usize),
    jump: Option<f64>,
}

impl Splicer {
    pub const SECONDS: f64 = 0.1 + COMPARED_SECONDS + 0.002;
    /// The memory for a search's ticks and for rounding, counted in lines' overheads.
    pub const EXTRA_LINES: usize = Self::EXTRA_FRAMES.div_ceil(Plan::OVERHEAD);
    const EXTRA_FRAMES: usize = MOST_TICKS * TICK + POINTS + 8;

    pub fn new(plan: &mut Plan) -> Self {
        let rate = plan.rate;
        let between = |seconds: f64, count: usize| rate.frames(seconds) as usize / count + 1;
        Self {
            line: plan.line(Self::SECONDS + Self::EXTRA_FRAMES as f64 / rate.0),
            low_passes: Default::default(),
            low_pass: Gain::new(OnePole::cutoff(rate, LOW_PASS_HZ)),
            coarse: between(RANGE_SECONDS, COARSE_LAGS),
            stride: between(COMPARED_SECONDS, POINTS),
            lags: (0, 0),
            step: Step::Done,
            reference: [0; POINTS],
            age: 0,
            best: (0, 0),
            jump: None,
        }
    }

    pub fn set_window(&mut self, rate: Rate, seconds: f64) {
        // The range ends at the window, unless that would make the jumps much shorter than it.
        let shortest = rate.whole_frames((seconds - RANGE_SECONDS).max(seconds * 0.7));
        self.lags = (shortest, shortest + rate.whole_frames(RANGE_SECONDS));
    }

    /// In frames.
    pub fn jump(&self) -> f64 {
        self.jump.unwrap_or(self.lags.0 as f64)
    }

    pub fn tick(&mut self) {
        self.line.tick();
        self.age += TICK;
    }

    /// Searches at the start of a tick, in the ticks before it, and then records the span.
    #[inline(always)]
    pub fn listen(&mut self, audio: &Stereo, memory: &mut [Sample], span: Span) {
        if span.start == 0 {
            self.search(memory);
        }
        let (input, [first, second]) = (mono(audio, span), &mut self.low_passes);
        let dull = span.map(|i| second.next(first.next(input[i], self.low_pass), self.low_pass));
        self.line.write(memory, &dull, span);
    }

    #[inline(never)]
    fn search(&mut self, memory: &[Sample]) {
        if matches!(self.step, Step::Done) {
            self.age = 1;
            let points = self.line.strided(memory, self.age, self.stride);
            self.reference.iter_mut().zip(points).for_each(|(point, x)| *point = x.to_bits() >> 3);
            (self.best, self.step) = ((u64::MAX, 0), Step::Scan(self.lags.0, self.lags.1));
        }
        for _ in 0..LAGS_PER_TICK {
            self.step = self.advance(memory);
        }
    }

    fn advance(&mut self, memory: &[Sample]) -> Step {
        let (least, best) = self.best;
        let halved =
            |reach: usize| if reach > 1 { Step::Below(reach.div_ceil(2)) } else { Step::Before };
        match self.step {
            Step::Scan(lag, last) => {
                self.try_lag(memory, lag);
                if lag + self.coarse <= last {
                    Step::Scan(lag + self.coarse, last)
                } else {
                    halved(self.coarse)
                }
            }
            Step::Below(reach) => {
                self.try_lag(memory, best - reach);
                Step::Above { reach, centre: best }
            }
            Step::Above { reach, centre } => {
                self.try_lag(memory, centre + reach);
                halved(reach)
            }
            Step::Before => Step::After(self.mismatch(memory, best - 1)),
            Step::After(before) => {
                let [before, at, after] =
                    [before, least, self.mismatch(memory, best + 1)].map(|sum| sum as f64);
                let bend = before - 2.0 * at + after;
                let fraction = if bend > 0.0 { 0.5 * (before - after) / bend } else { 0.0 };
                self.jump = Some(best as f64 + fraction.clamp(-1.0, 1.0));
                Step::Done
            }
            Step::Done => Step::Done,
        }
    }

    fn try_lag(&mut self, memory: &[Sample], lag: usize) {
        self.best = self.best.min((self.mismatch(memory, lag), lag));
    }

    /// The summed squared difference from the points `lag` earlier. Each square is under 2^58.
    fn mismatch(&self, memory: &[Sample], lag: usize) -> u64 {
        let earlier = self.line.strided(memory, self.age + lag, self.stride);
        let square =
            |(now, then): (&i32, Sample)| i64::from(now - (then.to_bits() >> 3)).pow(2) as u64;
        self.reference.iter().zip(earlier).map(square).sum()
    }
}
