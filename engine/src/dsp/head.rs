//! A place from which a line is read, and its two ways of moving.

use super::{Block, Crossfade, Line, Rate, Sample, Span, TICK, lagrange};

/// Places count frames, with this many fraction bits.
const POINT: u32 = 32;
const CROSSFADE_SECONDS: f64 = 0.04;
/// The time constant of a slide.
const SLIDE_SECONDS: f64 = 0.4;
/// The least that a slide covers in a tick, so that it arrives. It bends the pitch by 0.2 cents.
const CRAWL: i64 = (TICK as i64) << (POINT - 13);
/// A slide takes steps of up to a hundredth of the delay, and falls behind by up to a twentieth.
const STEPS: i64 = 100;
const LAGS: i64 = 20;

/// A delay that rests on a whole frame.
///
/// Crossfading between two nearby places cancels every note that is half a cycle apart at them. So a
/// delay that drifts slides instead, as tape does, which bends the pitch and keeps the level.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Head {
    /// At the end of this tick.
    place: Crossfade<i64>,
    target: i64,
    /// From the start of a slide until it rests on its target again.
    sliding: bool,
    /// How far each frame of this tick moves it.
    speed: i64,
    lag: f64,
}

impl Head {
    pub fn new(rate: Rate) -> Self {
        let place = Crossfade::new(rate, CROSSFADE_SECONDS);
        Self { place, target: 0, sliding: false, speed: 0, lag: rate.lag(SLIDE_SECONDS) }
    }

    /// Crossfades to a delay.
    pub fn jump_to(&mut self, frames: usize) {
        self.target = (frames as i64) << POINT;
        self.place.wanted = self.target;
    }

    /// Slides to a delay that is near the last one, and crossfades to any other.
    pub fn drift_to(&mut self, frames: usize) {
        let target = (frames as i64) << POINT;
        let near = |from: i64, parts: i64| (target - from).abs() * parts <= target;
        // The interpolator reads ahead, so it needs this tick to be well out of its reach.
        if frames > 2 * TICK && near(self.target, STEPS) && near(self.place.wanted, LAGS) {
            self.sliding |= target != self.target;
            self.target = target;
        } else {
            self.jump_to(frames);
        }
    }

    #[inline]
    pub fn tick(&mut self, first: bool) {
        self.place.tick(first);
        if self.sliding {
            self.slide(first);
        }
    }

    #[cold]
    fn slide(&mut self, first: bool) {
        self.speed = 0;
        if first {
            self.place.replace(self.target);
        }
        if self.place.steady() == Some(self.place.wanted) {
            let way = self.target - self.place.wanted;
            let length = ((way.abs() as f64 * self.lag) as i64).max(CRAWL);
            let step = way.clamp(-length, length);
            self.place.replace(self.place.wanted + step);
            (self.speed, self.sliding) = (step / TICK as i64, way != 0);
        }
    }

    /// The longest span that reads only what has been written before it.
    #[inline(always)]
    pub fn reach(&self) -> usize {
        (self.place.least() >> POINT) as usize
    }

    #[inline(always)]
    pub fn read(&self, line: &Line, memory: &[Sample], span: Span) -> Block {
        if self.sliding {
            return self.read_sliding(line, memory, span);
        }
        self.place.block(span, |place| *line.tap(memory, (place >> POINT) as usize))
    }

    #[cold]
    #[inline(never)]
    fn read_sliding(&self, line: &Line, memory: &[Sample], span: Span) -> Block {
        self.place.block(span, |place| {
            if self.speed == 0 && place as u32 == 0 {
                return *line.tap(memory, (place >> POINT) as usize);
            }
            span.map(|i| {
                let time = self.speed * (TICK - 1 - i) as i64 - place;
                let back = 1 - (time >> POINT);
                lagrange(line.four(memory, i, back as usize), (time as u32 >> 1) as i32)
            })
        })
    }
}
