//! Delay lines, carved from memory that the caller owns.

use super::{Block, Ramp, Rate, Sample, Span, TICK, Wide, bleed, vector};

/// A line's first frames are repeated after its end, so that no read has to wrap.
const MIRROR: usize = 2 * TICK;
/// The points of the interpolator that lie beyond a delay, and one for a delay that is growing.
const BEYOND: usize = 3;

/// Hands out an effect's memory.
pub(crate) struct Plan {
    pub rate: Rate,
    pub used: usize,
}

impl Plan {
    /// The most that a line takes beyond its longest delay.
    pub const OVERHEAD: usize = MIRROR + 4 * TICK;

    /// A line for delays of up to `seconds`, and of at least a tick and the interpolator's reach.
    pub fn line(&mut self, seconds: f64) -> Line {
        let longest = (self.rate.frames(seconds) as usize + 1).max(TICK + 8);
        let length = (longest + BEYOND + TICK).next_multiple_of(TICK);
        Line { start: self.take(length + MIRROR), length, head: 0 }
    }

    /// The place of `length` plain samples.
    pub fn take(&mut self, length: usize) -> usize {
        self.used += length;
        self.used - length
    }
}

/// A delay that moves in a straight line across each tick, in frames with 32 fraction bits.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Sweep {
    from: i64,
    step: i64,
    to: i64,
}

impl Sweep {
    const FRAME: f64 = (1u64 << 32) as f64;

    #[inline(always)]
    pub fn go(&mut self, frames: f64) {
        // In two halves, because a Cortex-M converts only 32 bits in hardware.
        let whole = frames as i32;
        let fraction = ((frames - f64::from(whole)) * Self::FRAME) as u32;
        self.go_bits(i64::from(whole) << 32 | i64::from(fraction));
    }

    #[inline(always)]
    fn go_bits(&mut self, to: i64) {
        *self = Self { from: self.to, step: (to - self.to) / TICK as i64, to };
    }

    pub fn jump(&mut self, frames: f64) {
        self.go(frames);
        self.go_bits(self.to);
    }

    /// The same movement, `frames` further back.
    #[inline(always)]
    pub fn behind(self, frames: usize) -> Self {
        let offset = (frames as i64) << 32;
        Self { from: self.from + offset, to: self.to + offset, ..self }
    }

    /// Where this tick ends.
    pub fn frames(&self) -> f64 {
        f64::from((self.to >> 32) as i32) + f64::from(self.to as u32) / Self::FRAME
    }

    #[inline(always)]
    fn at(&self, frame: usize) -> i64 {
        self.from + self.step * frame as i64
    }

    #[inline(always)]
    fn shortest(&self) -> i64 {
        self.from.min(self.to)
    }
}

/// A ring of whole ticks. Delays count back from the frame being processed, so one shorter than a
/// tick can only be read after that frame is written.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Line {
    start: usize,
    length: usize,
    /// Where frame 0 of this tick goes.
    head: usize,
}

impl Line {
    /// The shortest delay in a feedback loop: the interpolator needs one newer frame.
    pub const SHORTEST_LOOP: f64 = 2.0;

    #[inline(always)]
    pub fn tick(&mut self) {
        self.head += TICK;
        if self.head >= self.length {
            self.head = 0;
        }
    }

    #[inline(always)]
    pub fn write(&self, memory: &mut [Sample], block: &Block, span: Span) {
        let (at, frames) = (self.start + self.head, span.frames());
        memory[at..][frames.clone()].copy_from_slice(&block[frames.clone()]);
        if self.head < MIRROR {
            memory[at + self.length..][frames.clone()].copy_from_slice(&block[frames]);
        }
    }

    #[inline(always)]
    fn put(&self, memory: &mut [Sample], frame: usize, x: Sample) {
        memory[self.start + self.head + frame] = x;
        if self.head < MIRROR {
            memory[self.start + self.head + self.length + frame] = x;
        }
    }

    /// `N` samples in a row, from `back` frames before this tick's start.
    #[inline(always)]
    fn run<'m, const N: usize>(&self, memory: &'m [Sample], back: usize) -> &'m [Sample; N] {
        let index = if back > self.head { self.head + self.length } else { self.head };
        let at = (self.start + index).wrapping_sub(back);
        let run = memory.get(at..at.wrapping_add(N)).and_then(<[Sample]>::first_chunk);
        debug_assert!(run.is_some() && back <= self.length - TICK);
        run.unwrap_or(const { &[Sample::ZERO; N] })
    }

    /// The tick as it was a whole number of frames ago.
    #[inline(always)]
    pub fn tap<'m>(&self, memory: &'m [Sample], delay: usize) -> &'m Block {
        self.run(memory, delay)
    }

    /// Every `stride`th sample into the past, from `back` frames before this tick's start.
    #[inline(always)]
    pub fn strided<'m>(
        &self,
        memory: &'m [Sample],
        back: usize,
        stride: usize,
    ) -> impl Iterator<Item = Sample> + use<'m> {
        let (ring, mut at) = (&memory[self.start..][..self.length], self.head.wrapping_sub(back));
        core::iter::from_fn(move || {
            if at >= ring.len() {
                at = at.wrapping_add(ring.len());
            }
            let x = ring.get(at).copied();
            at = at.wrapping_sub(stride);
            x
        })
    }

    /// One frame at a delay with 32 fraction bits. Under one frame, the four points are the newest.
    #[inline(always)]
    fn read(&self, memory: &[Sample], frame: usize, delay: i64) -> Sample {
        let (whole, fraction) = ((delay >> 32) as usize, (delay as u32 >> 1) as i32);
        let (whole, fraction) =
            if whole == 0 { (1, fraction | i32::MIN) } else { (whole, fraction) };
        let index = (self.head + frame).wrapping_sub(whole + 2);
        let index = if (index as isize) < 0 { index.wrapping_add(self.length) } else { index };
        let at = self.start.wrapping_add(index);
        match memory.get(at..at.wrapping_add(4)) {
            Some(&[oldest, old, new, newest]) => lagrange([newest, new, old, oldest], fraction),
            _ => Sample::ZERO,
        }
    }

    /// The tick at a moving, fractional delay.
    pub fn sweep(&self, memory: &[Sample], delay: &Sweep, span: Span) -> Block {
        let gentle = delay.step.unsigned_abs() < (1 << 32) / TICK as u64;
        if gentle && delay.shortest() >> 32 >= 1 {
            vector::run((self, memory, delay), span, Self::sweep_gently)
        } else {
            self.sweep_steeply(memory, delay, span)
        }
    }

    fn sweep_steeply(&self, memory: &[Sample], delay: &Sweep, span: Span) -> Block {
        span.map(|i| self.read(memory, i, delay.at(i)))
    }

    /// A delay that moves less than a frame in the tick reads one contiguous run of the line: each
    /// frame's points are at the shortest whole delay, or one further where the fraction has wrapped.
    #[inline(always)]
    fn sweep_gently(&self, memory: &[Sample], delay: &Sweep, span: Span) -> Block {
        let shortest = delay.shortest();
        let run: &[Sample; TICK + 4] = self.run(memory, (shortest >> 32) as usize + BEYOND);
        let (from, step) = (delay.from as u32, delay.step as u32);
        span.map(
            #[inline(always)]
            |i| {
                let fraction = from.wrapping_add(step.wrapping_mul(i as u32));
                let further = fraction < shortest as u32;
                let point = |n: usize| {
                    if vector::PRESENT {
                        core::hint::select_unpredictable(further, run[i + n], run[i + n + 1])
                    } else {
                        run[i + n + usize::from(!further)]
                    }
                };
                lagrange([point(3), point(2), point(1), point(0)], (fraction >> 1) as i32)
            },
        )
    }

    /// Writes `w[n] = x[n] + feedback * w[n - delay]`, turns `block` from `x` into `w`, and returns
    /// `w[n - delay]`. The delay is at least [`Self::SHORTEST_LOOP`].
    #[inline(always)]
    pub fn recirculate(
        &self,
        memory: &mut [Sample],
        block: &mut Block,
        (feedback, delay): (&Ramp, &Sweep),
        span: Span,
    ) -> Block {
        let sum = |x: Sample, back: Sample, i| {
            (Wide::from(x) + bleed::<5>(back) * feedback.at(i)).sample()
        };
        if delay.shortest() >> 32 > TICK as i64 {
            let back = self.sweep(memory, delay, span);
            for i in span.frames() {
                block[i] = sum(block[i], back[i], i);
            }
            self.write(memory, block, span);
            return back;
        }
        span.map(|i| {
            let back = self.read(memory, i, delay.at(i));
            block[i] = sum(block[i], back, i);
            self.put(memory, i, block[i]);
            back
        })
    }
}

/// The cubic through four points, at `fraction / 2^31` of the way from the second to the third.
///
/// Newton's form: `b + f (d1 + (f - 1) / 2 (d2 + (f + 1) / 3 d3))`. The third difference can be
/// eight times a point, so the points give up their three lowest bits and keep 24.
#[inline(always)]
pub(crate) fn lagrange([a, b, c, d]: [Sample; 4], fraction: i32) -> Sample {
    let times = |x: i32, fraction: i32| ((i64::from(x) * i64::from(fraction)) >> 32) as i32 * 2;
    let (a, b, c, d) = (a.to_bits() >> 3, b.to_bits() >> 3, c.to_bits() >> 3, d.to_bits() >> 3);
    let d1 = c - b;
    let d2 = d1 - (b - a);
    let d3 = (d - a) - 3 * d1;
    let third = ((fraction >> 16) + (1 << 15)) * 21_845;
    let half = (fraction >> 1) - (1 << 30);
    let y = b + times(d1 + times(d2 + times(d3, third), half), fraction);
    Sample::from_bits(y.clamp(-(1 << 28), (1 << 28) - 1) << 3)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::dsp::{SILENCE, wave::hash};

    #[test]
    fn the_contiguous_read_gives_the_plain_read_s_bits() {
        let mut line = Plan { rate: Rate(48_000.0), used: 0 }.line(0.004);
        let mut memory = [Sample::ZERO; 192 + Plan::OVERHEAD];
        let mut delay = Sweep::default();
        delay.jump(1.0);
        for tick in 0..4000 {
            line.tick();
            let noise = Span::FULL.map(|i| Sample::from_bits(hash(tick * 32 + i as u32) as i32));
            line.write(&mut memory, &noise, Span::FULL);
            delay.go(96.0 - 95.0 * libm::cos(f64::from(tick) / 100.0));
            let plain = line.sweep_steeply(&memory, &delay, Span::FULL);
            assert_eq!(line.sweep_gently(&memory, &delay, Span::FULL), plain);
            assert_ne!(plain, SILENCE);
        }
    }

    #[test]
    fn the_interpolator_survives_the_worst_points() {
        for signs in 0..16 {
            let rail = |n: u32| if signs >> n & 1 == 0 { Sample::MIN } else { Sample::MAX };
            let points = [0, 1, 2, 3].map(rail);
            let [a, b, c, d] = points.map(Sample::to_num::<f64>);
            for step in -16..16 {
                let f = f64::from(step) / 16.0;
                let exact = -a * f * (f - 1.0) * (f - 2.0) / 6.0
                    + b * (f + 1.0) * (f - 1.0) * (f - 2.0) / 2.0
                    - c * (f + 1.0) * f * (f - 2.0) / 2.0
                    + d * (f + 1.0) * f * (f - 1.0) / 6.0;
                let error = lagrange(points, step << 27).to_num::<f64>() - exact.clamp(-16.0, 16.0);
                assert!(error.abs() < 1e-3, "{points:?} at {f}: {error}");
            }
        }
    }
}
