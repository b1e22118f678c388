//! Finds how far a tap should jump: the lag near the window at which the input best repeats.
//!
//! The search runs all the time, a few lags in each tick. It scans coarsely, halves its way to the
//! best whole frame, and fits a parabola for the fraction. If the input doesn't repeat there, a second
//! search tries the other lags that a power chord or a bass's note may need.

use crate::dsp::{Gain, Line, OnePole, Plan, Rate, Sample, Span, Stereo, TICK, mono};

/// The lags span one period of a note under a guitar's lowest.
const RANGE_SECONDS: f64 = 0.013;
/// With the second search they hold a multiple of any period up to this: a power chord's on D2.
const LONGEST_PERIOD_SECONDS: f64 = 0.0285;
/// The input repeats if the mismatch is under this share of its energy.
const REPEATS: f64 = 0.004;
/// Lags in the coarse scan: about five to a period of a guitar's highest note.
const COARSE_LAGS: usize = 84;
/// A comparison takes this many points, over a little more than the range.
const POINTS: usize = 48;
const COMPARED_SECONDS: f64 = 0.0137;
const LAGS_PER_TICK: usize = 6;
/// The search listens under this frequency, where the coarse scan can follow.
const LOW_PASS_HZ: f64 = 900.0;
/// Ticks in the longest search: the scan, two lags for each halving, and the parabola.
const MOST_TICKS: usize = (COARSE_LAGS * 6 / 5 + 2 * 8 + 2).div_ceil(LAGS_PER_TICK) + 1;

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

/// The first search's result, which the second must halve the mismatch of.
#[derive(Clone, Copy)]
struct Rival {
    jump: f64,
    mismatch: u64,
}

pub(super) struct Splicer {
    line: Line,
    low_passes: [OnePole; 2],
    low_pass: Gain,
    /// In frames: between lags of the scan, between compared points, and the scan's ends.
    coarse: usize,
    stride: usize,
    lags: (usize, usize),
    further: (usize, usize),
    /// During the second search, and whether the last one won.
    rival: Option<Rival>,
    is_further: bool,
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
            further: (0, 0),
            rival: None,
            is_further: false,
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
        let (longest, period) = (self.lags.1, rate.whole_frames(LONGEST_PERIOD_SECONDS));
        let lowest = (longest / 2).max(longest.saturating_sub(period)).min(shortest);
        self.further = if longest < period { (longest, period) } else { (lowest, shortest) };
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
            let (first, last) = if self.rival.is_some() { self.further } else { self.lags };
            (self.best, self.step) = ((u64::MAX, 0), Step::Scan(first, last));
            self.rival = self.rival.map(|rival| Rival {
                mismatch: self.mismatch(memory, (rival.jump + 0.5) as usize),
                ..rival
            });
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
                let fraction = fraction.clamp(-1.0, 1.0);
                self.conclude(best as f64 + fraction, at - 0.5 * bend * fraction * fraction);
                Step::Done
            }
            Step::Done => Step::Done,
        }
    }

    fn conclude(&mut self, jump: f64, mismatch: f64) {
        if let Some(rival) = self.rival.take() {
            self.is_further = 2.0 * mismatch < rival.mismatch as f64;
            self.jump = Some(if self.is_further { jump } else { rival.jump });
            return;
        }
        let energy: u64 = self.reference.iter().map(|&x| i64::from(x).pow(2) as u64).sum();
        if mismatch > REPEATS * energy as f64 {
            self.rival = Some(Rival { jump, mismatch: 0 });
        } else {
            self.is_further = false;
        }
        if !self.is_further {
            self.jump = Some(jump);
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
