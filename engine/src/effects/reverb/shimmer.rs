//! The shimmer: the tail goes back into the tank an octave up.
//!
//! ```text
//! tail --> mono --> high-pass --> low-pass --> line --> two grains at twice the speed --> tank
//! ```
//!
//! Each pass moves a sound up an octave, and the filters end the climb. So nothing comes round onto
//! itself, and it cannot run away however long the decay.

use crate::dsp::wave::{Phase, hash, sine};
use crate::dsp::{
    Biquad, Filter, Gain, Line, Plan, Prototype, Ramp, Rate, SILENCE, Sample, Span, Stereo, Sum,
    Sweep, TICK, mono, s_curve,
};

/// The line is read before it is written.
const NEAREST: u32 = TICK as u32 + 4;
const LOWEST_HZ: f64 = 150.0;
const HIGHEST_HZ: f64 = 4000.0;

#[derive(Default)]
struct Grain {
    offset: u32,
    delay: Sweep,
    gain: Ramp,
}

pub(super) struct Shimmer {
    line: Line,
    high_pass: Filter<1>,
    low_passes: [Biquad<1>; 2],
    /// In frames: a grain's length, the room for its start, and the first grain's age.
    length: u32,
    scatter: u32,
    at: u32,
    /// The frames since the line was last unwritten. It has to fill before it is heard.
    age: u32,
    count: u32,
    grains: [Grain; 2],
    pub gain: f64,
}

impl Shimmer {
    /// The line, if the tank leaves that much memory. A grain crosses six sevenths of it, from a random
    /// start in the rest, which keeps the octave in tune on average.
    pub const SECONDS: f64 = 0.09;

    #[inline(never)]
    pub fn new(plan: &mut Plan) -> Self {
        let rate: Rate = plan.rate;
        let room =
            plan.room().saturating_sub(NEAREST as usize).min(rate.whole_frames(Self::SECONDS));
        let (room, pair) = (room as u32, 2 * TICK as u32);
        let length = (room * 6 / 7 / pair).max(1) * pair;
        let scatter = room.saturating_sub(length);
        let low_pass =
            |q| Biquad::warped(Prototype::low_pass(q), rate, HIGHEST_HZ.min(rate.0 / 8.0));
        let mut high_pass = Filter::new(rate);
        high_pass.set(0, Prototype::high_pass(Prototype::BUTTERWORTH).at(rate, LOWEST_HZ));
        Self {
            line: plan.line(f64::from(NEAREST + length + scatter) / rate.0),
            high_pass,
            low_passes: [low_pass(0.5412), low_pass(1.3066)],
            length,
            scatter,
            at: 0,
            age: 0,
            count: 0,
            grains: Default::default(),
            gain: 0.0,
        }
    }

    pub fn is_running(&self) -> bool {
        self.age != 0
    }

    #[inline]
    pub fn tick(&mut self) {
        if self.gain != 0.0 || self.is_running() {
            self.advance();
        }
    }

    #[inline(never)]
    fn advance(&mut self) {
        self.line.tick();
        self.high_pass.tick();
        self.low_passes.iter_mut().for_each(Biquad::tick);
        let (length, tick) = (self.length, TICK as u32);
        self.age = (self.age + tick).min(3 * length);
        let filled = (f64::from(self.age) / f64::from(length) - 2.0).max(0.0);
        for (grain, start) in self.grains.iter_mut().zip([0, length / 2]) {
            let at = (self.at + start) % length;
            if at == 0 {
                self.count = self.count.wrapping_add(1);
                grain.offset = hash(self.count) % (self.scatter + 1);
            }
            let delay = f64::from(NEAREST + grain.offset + length - at);
            grain.delay.jump(delay);
            grain.delay.tick_to(delay - f64::from(tick));
            let window = sine(Phase((at + tick) * ((1 << 31) / length))).to_f64();
            grain.gain.tick_to(self.gain * s_curve(filled) * window);
        }
        self.at = (self.at + tick) % length;
        if self.gain == 0.0 && self.grains.iter().all(|grain| grain.gain.is(Gain::ZERO)) {
            self.age = 0;
        }
    }

    /// Adds the octave to the tank's input.
    #[inline(never)]
    pub fn feed(&self, input: &mut Stereo, memory: &[Sample], span: Span) {
        let (mut sum, mut octave) = (Sum::default(), SILENCE);
        for Grain { delay, gain, .. } in &self.grains {
            self.line.add_sweep(&mut sum, memory, (delay, gain), span);
        }
        sum.store(&mut octave, span);
        input.iter_mut().for_each(|block| Ramp::UNITY.feed_back(block, &octave, span));
    }

    #[inline(never)]
    pub fn listen(&mut self, tails: &Stereo, memory: &mut [Sample], span: Span) {
        let mut tail = [mono(tails, span)];
        self.high_pass.process(&mut tail, span);
        self.low_passes.iter_mut().for_each(|filter| filter.process(&mut tail, span));
        self.line.write(memory, &tail[0], span);
    }
}
