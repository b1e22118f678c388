//! One of a network's delays: it wobbles, and takes its share of the decay.
//!
//! It is read between samples by an all-pass, `y = x1 + k (x0 - y1)` with `k = (1 - d) / (1 + d)` for a
//! fraction `d` near 1. That costs a quarter of the cubic, and takes nothing off the highs.

use super::Space;
use super::delay::wobbler;
use super::tuning::{Size, Tuning};
use crate::controls::{Oscillator, Tick};
use crate::dsp::wave::sine;
use crate::dsp::{Block, Line, Plan, Ramp, Sample, TICK, high, limit, shrink, vector};
use core::array::from_fn;
use core::f64::consts::FRAC_1_SQRT_2;

/// How many are read at once, so that a desktop can overlap their waits.
const TOGETHER: usize = if vector::PRESENT { 4 } else { 1 };
/// A coefficient of 1.
const UNIT: f64 = (1u32 << 31) as f64;

#[derive(Clone, Copy, Default)]
pub(super) struct Lane {
    line: Line,
    pub seconds: f64,
    frames: u32,
    /// The least that it may be, with room for its swing.
    shortest: u32,
    oscillator: Oscillator,
    /// In frames: its swing, and where that had it at the end of the last tick.
    swing: f64,
    offset: f64,
    /// The whole frames of the offset in this tick, and the all-pass for the rest.
    whole: i32,
    coefficient: Ramp,
    last: i32,
    loss: Ramp,
    /// All ones, unless the tail is frozen.
    bleed: i32,
}

impl Lane {
    pub const SWING_SECONDS: f64 = 0.0014;

    /// Gives a new one its line.
    pub fn lay(&mut self, plan: &mut Plan, seconds: f64, voice: usize) {
        let rate = plan.rate;
        let reach = rate.frames(Self::SWING_SECONDS) as u32 + 3;
        let shortest = TICK as u32 + reach;
        let longest = rate.frames(seconds * Size::LARGEST).max(shortest.into()) + f64::from(reach);
        self.line = plan.unswept_line(longest / rate.0);
        (self.seconds, self.frames, self.shortest) =
            (seconds, rate.whole_frames(seconds) as u32, shortest);
        self.oscillator = wobbler(rate, voice);
    }

    #[inline(never)]
    pub fn tune(&mut self, tuning: &Tuning) {
        self.swing = tuning.rate * Self::SWING_SECONDS * tuning.modulation * (1.0 - tuning.hold);
        let seconds = self.seconds.max(f64::from(self.shortest) / (tuning.rate * tuning.size));
        self.loss.set_bits((tuning.loss(seconds) * FRAC_1_SQRT_2 * UNIT) as i32);
        self.bleed = if tuning.hold == 1.0 { 0 } else { !0 };
    }

    #[inline(never)]
    pub fn tick(&mut self, tick: &Tick) {
        self.line.tick();
        self.loss.tick();
        self.oscillator.tick(tick);
        let to = self.swing * self.oscillator.wave(|at| sine(at.phase()).to_f64());
        if tick.first {
            self.offset = to;
            return;
        }
        // Only a jump in the song could ask for more.
        let (from, to) = (self.offset, to.max(self.offset - 0.5).min(self.offset + 0.5));
        self.whole =
            (0.5 * (from + to) + f64::from(self.shortest) - 0.5) as i32 - self.shortest as i32;
        let [from_bits, to_bits] = [from, to].map(|offset| {
            let fraction = offset - f64::from(self.whole);
            ((1.0 - fraction) / (1.0 + fraction) * UNIT) as i32
        });
        self.coefficient = Ramp::between(from_bits, to_bits);
        self.offset = to;
    }

    pub fn write(&self, block: &Block, space: &mut Space) {
        self.line.write(space.memory, block, space.span);
    }

    fn tap<'m>(&self, memory: &'m [Sample], size: Size, older: i32) -> &'m Block {
        let length = size.of(self.frames).max(self.shortest as usize);
        self.line.tap(memory, length.wrapping_add_signed((self.whole + older) as isize))
    }

    /// What leaves each in this tick, after its loss. It is divided by 8 √8, so that the sums of
    /// eight are a shrunk sample.
    #[inline(never)]
    pub fn read(lanes: &mut [Self; TOGETHER], ends: &mut [Block; TOGETHER], space: &Space) {
        let (memory, span) = (&*space.memory, space.span);
        let faded;
        let taps: [[&Block; 2]; TOGETHER] = match space.size.steady() {
            Some(size) => from_fn(|n| [0, 1].map(|older| lanes[n].tap(memory, size, older))),
            None => {
                let fade = |lane: &Self, older| {
                    space.size.block(span, |size| *lane.tap(memory, size, older))
                };
                faded = lanes.each_ref().map(|lane| [fade(lane, 0), fade(lane, 1)]);
                from_fn(|n| faded[n].each_ref())
            }
        };
        let mut lasts = lanes.each_ref().map(|lane| lane.last);
        let coefficients = lanes.each_ref().map(|lane| lane.coefficient);
        let losses = lanes.each_ref().map(|lane| (lane.loss, lane.bleed));
        let lose = |y: i32, (loss, bleed): (Ramp, i32), i: usize| {
            let lossy = limit::<28>(high(y, loss.bits_at(i)));
            lossy - (limit::<3>(lossy) & bleed)
        };
        vector::each_recursive::<TOGETHER>(
            span,
            #[inline(always)]
            |n, i| {
                let [newer, older] = [shrink::<3>(taps[n][0][i]), shrink::<3>(taps[n][1][i])];
                let y = older + 2 * high(newer - lasts[n], coefficients[n].bits_at(i));
                lasts[n] = y;
                ends[n][i] =
                    Sample::from_bits(if vector::PRESENT { y } else { lose(y, losses[n], i) });
            },
        );
        lanes.iter_mut().zip(lasts).for_each(|(lane, last)| lane.last = last);
        // A vector unit does better with the losses in a pass of their own.
        for (end, loss) in ends.iter_mut().zip(losses).filter(|_| vector::PRESENT) {
            vector::cover((end, loss, ()), span, |end, loss, (), i| {
                end[i] = Sample::from_bits(lose(end[i].to_bits(), *loss, i));
            });
        }
    }
}
