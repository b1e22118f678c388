//! Records up to a second of the input, and loops it at any speed.

use crate::dsp::wave::Turns;
use crate::dsp::{Block, Gain, Plan, Sample, Span, Stereo, TICK, lagrange, mono};

/// The loop's end fades into its start over this time, or over a quarter of a short take.
const SEAM_SECONDS: f64 = 0.02;

pub(super) struct Sampler {
    pub capture: bool,
    start: usize,
    capacity: usize,
    longest_seam: usize,
    /// Whether this press of `capture` has had its take.
    taken: bool,
    recording: bool,
    /// Frames in the take before this tick.
    length: usize,
    /// Frames into the loop, and the frames that it moves in one.
    position: Turns,
    step: Turns,
}

impl Sampler {
    pub const SECONDS: f64 = 1.0;

    pub fn new(plan: &mut Plan) -> Self {
        let capacity = (plan.rate.frames(Self::SECONDS) as usize / TICK) * TICK;
        Self {
            capture: false,
            start: plan.take(capacity),
            capacity,
            longest_seam: plan.rate.whole_frames(SEAM_SECONDS),
            taken: false,
            recording: false,
            length: 0,
            position: Turns::default(),
            step: Turns::default(),
        }
    }

    /// Whether there is a take, and no new one is under way or waiting.
    pub fn is_ready(&self) -> bool {
        self.length > 0 && !self.recording && (self.taken || !self.capture)
    }

    /// A new take waits until the old one is `silent`.
    pub fn tick(&mut self, silent: bool) {
        if self.recording {
            self.length += TICK;
            self.recording = self.capture && self.length < self.capacity;
        } else if self.capture && !self.taken && silent {
            (self.recording, self.taken) = (true, true);
            (self.length, self.position) = (0, Turns::default());
        }
        self.taken &= self.capture;
    }

    pub fn tune(&mut self, speed: f64) {
        self.step = Turns::new(speed);
    }

    #[inline(always)]
    pub fn record(&self, audio: &Stereo, memory: &mut [Sample], span: Span) {
        if self.recording {
            let frames = span.frames();
            memory[self.start + self.length..][frames.clone()]
                .copy_from_slice(&mono(audio, span)[frames]);
        }
    }

    #[inline(never)]
    pub fn play(&mut self, memory: &[Sample], span: Span) -> Block {
        let take = &memory[self.start..][..self.length];
        let seam = self.longest_seam.min(take.len() / 4).max(1);
        // The interpolator reads three frames beyond a position.
        let period = take.len().saturating_sub(seam + 3).max(1);
        let fade_step = Gain::ONE.0 / seam as i32;
        span.map(|_| {
            let (frame, fraction) = (self.position.cycle() as usize, self.position.phase().0);
            let read = |frame: usize| match take.get(frame..).and_then(<[Sample]>::first_chunk) {
                Some(&points) => lagrange(points, (fraction >> 1) as i32),
                None => Sample::ZERO,
            };
            self.position = self.position + self.step;
            while self.position.cycle() as usize >= period {
                self.position = self.position - Turns((period as u64) << 32);
            }
            if frame >= seam {
                return read(frame);
            }
            let share = Gain(fade_step * frame as i32);
            (read(frame) * share + read(frame + period) * (Gain::ONE - share)).sample()
        })
    }
}
