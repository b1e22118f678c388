//! The concert hall and the chamber: a feedback delay network (Jot and Chaigne, 1991) for each side.
//!
//! ```text
//!                       +----------------------------------------------------+
//!                       v                                                    |
//! in --> diffusers -->(+)==> 8 delays ==> dampers ==> x loss ==> Hadamard ==>+--> tail
//!                                                                            |
//!                                             each output turns a little into the other side's
//! ```
//!
//! Every delay wobbles, and the matrix hands each wobble's detuning on to all the rest, so no resonance
//! lasts: one still line is enough to colour the tail. Low notes are hardly detuned, and are smooth only
//! because the lines are long. The sides meet in a slight rotation, so a sound stays on its side and
//! spreads as it dies.

use super::damper::Damper;
use super::delay::Delay;
use super::diffusers::Diffusers;
use super::tuning::{Size, Tuning};
use super::{Space, Tank};
use crate::controls::Tick;
use crate::dsp::vector::dispatch;
use crate::dsp::{Block, Gain, Plan, Ramp, SILENCE, Span, Stereo, weigh};
use core::array::from_fn;
use core::f64::consts::SQRT_2;

const LINES: usize = 8;
/// The losses also divide by the number of lines, so that no sum overflows. This makes that up.
const MAKE_UP: f64 = 2.0 * SQRT_2;
/// Unlike any row of the matrix, so that the input is spread over all of them.
const FEEDS: [Gain; LINES] = {
    let (up, down) = (Gain::new(0.25), Gain::new(-0.25));
    [up, up, up, down, up, down, down, down]
};
/// The matrix's row that is heard.
const HEARD: usize = 5;
const SWING_SECONDS: f64 = 0.0014;

pub(super) struct Shape {
    milliseconds: [[f64; LINES]; 2],
    /// The sine and cosine of the rotation between the sides.
    turn: [f64; 2],
    /// Makes it as loud as the plate.
    level: f64,
}

pub(super) const CONCERT: Shape = Shape {
    milliseconds: [
        [101.93, 27.11, 69.73, 47.87, 33.13, 84.41, 39.79, 57.73],
        [92.21, 29.89, 76.57, 43.61, 24.73, 112.31, 52.51, 63.29],
    ],
    turn: [7.0 / 25.0, 24.0 / 25.0],
    level: 11.0,
};

pub(super) const CHAMBER: Shape = Shape {
    milliseconds: [
        [109.57, 9.83, 64.37, 30.11, 17.93, 85.61, 22.69, 47.29],
        [97.39, 12.71, 73.13, 26.03, 8.27, 119.89, 37.57, 55.91],
    ],
    turn: [9.0 / 41.0, 40.0 / 41.0],
    level: 10.0,
};

struct Side {
    delays: [Delay; LINES],
    losses: [Ramp; LINES],
    /// Every other line is dulled, each for two.
    dampers: [Damper; LINES / 2],
}

pub(super) struct Network {
    shape: &'static Shape,
    /// The right side's. The left has those that every tank has.
    diffusers: Diffusers,
    sides: [Side; 2],
}

impl Network {
    /// The larger shape's lines, at the largest size and swing.
    pub const SECONDS: f64 = 0.957 * Size::LARGEST + 4.0 * LINES as f64 * SWING_SECONDS;

    #[inline(never)]
    pub fn new(plan: &mut Plan, shape: &'static Shape) -> Self {
        let sides = from_fn(|side| Side {
            delays: from_fn(|n| {
                let seconds = shape.milliseconds[side][n] / 1000.0;
                Delay::wobbling(plan, seconds, SWING_SECONDS, side * LINES + n)
            }),
            losses: Default::default(),
            dampers: Default::default(),
        });
        Self { shape, diffusers: Diffusers::new(plan), sides }
    }
}

impl Side {
    /// What leaves the delays, after the matrix.
    fn mix(&mut self, space: &Space) -> [Block; LINES] {
        let (mut blocks, mut ends) = ([SILENCE; LINES], [[SILENCE; LINES / 2]; 2]);
        self.delays
            .iter()
            .enumerate()
            .for_each(|(n, delay)| ends[n % 2][n / 2] = delay.copy(space));
        for ([a, b], pair) in
            self.dampers.as_chunks_mut().0.iter_mut().zip(ends[1].as_chunks_mut().0)
        {
            Damper::process_both([a, b], pair, space.span);
        }
        for (n, (delay, loss)) in self.delays.iter().zip(&self.losses).enumerate() {
            delay.feed_back(&mut blocks[n], &ends[n % 2][n / 2], loss, space.span);
        }
        hadamard(&mut blocks, space.span);
        blocks
    }
}

#[inline(never)]
fn hadamard(blocks: &mut [Block; LINES], span: Span) {
    dispatch!((blocks, (), ()), span, |_, blocks, (), (), span| {
        for i in span.frames() {
            let [a, b, c, d, e, f, g, h] = from_fn(|n| blocks[n][i]);
            let (a, b, c, d, e, f, g, h) = (a + b, a - b, c + d, c - d, e + f, e - f, g + h, g - h);
            let (a, b, c, d, e, f, g, h) = (a + c, b + d, a - c, b - d, e + g, f + h, e - g, f - h);
            let sums = [a + e, b + f, c + g, d + h, a - e, b - f, c - g, d - h];
            blocks.iter_mut().zip(sums).for_each(|(block, sum)| block[i] = sum);
        }
    });
}

impl Tank for Network {
    fn tune(&mut self, tuning: &Tuning) {
        self.diffusers.tune(tuning);
        for Side { delays, losses, dampers } in &mut self.sides {
            for (delay, loss) in delays.iter_mut().zip(losses) {
                loss.set(delay.tune(tuning) / LINES as f64);
            }
            for (damper, [a, b]) in dampers.iter_mut().zip(delays.as_chunks().0) {
                damper.tune(tuning, a.seconds + b.seconds);
            }
        }
    }

    fn tick(&mut self, tick: &Tick) {
        self.diffusers.tick(tick);
        for Side { delays, losses, dampers } in &mut self.sides {
            delays.iter_mut().for_each(|delay| delay.tick(tick));
            losses.iter_mut().for_each(Ramp::tick);
            dampers.iter_mut().for_each(Damper::tick);
        }
    }

    fn process(&mut self, audio: &mut Stereo, diffusers: &mut Diffusers, space: &mut Space) {
        diffusers.smear(&mut audio[0], space);
        self.diffusers.smear(&mut audio[1], space);
        let [left, right] = &mut self.sides;
        let (mixed, span) = ([left.mix(space), right.mix(space)], space.span);
        let [sine, cosine] = self.shape.turn.map(|x| Gain::new(MAKE_UP * x));
        for (side, block) in audio.iter_mut().enumerate() {
            for (n, delay) in self.sides[side].delays.iter().enumerate() {
                let other = (&mixed[1 - side][n], if side == 0 { sine } else { -sine });
                delay.write(
                    &weigh(&[(&mixed[side][n], cosine), other, (block, FEEDS[n])], span),
                    space,
                );
            }
            *block = mixed[side][HEARD];
        }
        Ramp::resting(Gain::new(self.shape.level)).scale(audio, span);
    }
}
