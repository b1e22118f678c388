//! The concert hall and the chamber: a feedback delay network (Jot and Chaigne, 1991) for each side.
//!
//! ```text
//!                       +----------------------------------------------------+
//!                       v                                                    |
//! in --> diffusers -->(+)==> 8 delays ==> x loss ==> dampers ==> Hadamard ==>+--> tail
//!                                                                            |
//!                                             each output turns a little into the other side's
//! ```
//!
//! Every delay wobbles, and the matrix hands each wobble's detuning on to all the rest, so no resonance
//! lasts: one still line is enough to colour the tail. Low notes are hardly detuned, and are smooth only
//! because the lines are long. The sides meet in a slight rotation, so a sound stays on its side and
//! spreads as it dies.

use super::damper::Damper;
use super::diffusers::Diffusers;
use super::lane::Lane;
use super::tuning::{Size, Tuning};
use super::{Space, Tank};
use crate::controls::Tick;
use crate::dsp::vector::dispatch;
use crate::dsp::{Block, Gain, Plan, SILENCE, Span, Stereo, weigh};
use core::array::from_fn;
use core::f64::consts::SQRT_2;

const LINES: usize = 8;
/// Makes up for the lines' headroom, less the matrix's gain of √8.
const MAKE_UP: f64 = (1 << Lane::HEADROOM) as f64 / (2.0 * SQRT_2);
/// Unlike any row of the matrix, so that the input is spread over all of them.
const FEEDS: [Gain; LINES] = {
    let (up, down) = (Gain::new(0.25), Gain::new(-0.25));
    [up, up, up, down, up, down, down, down]
};
/// The matrix's row that is heard.
const HEARD: usize = 5;

pub(super) struct Shape {
    milliseconds: [[f64; LINES]; 2],
    /// The sine and cosine of the rotation between the sides.
    turn: [f64; 2],
    /// Half the gain that makes it as loud as the plate.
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

pub(super) struct Network {
    shape: &'static Shape,
    /// The right side's. The left has those that every tank has.
    diffusers: Diffusers,
    /// The left side's, then the right's.
    lanes: [Lane; 2 * LINES],
    /// Every other pair of lines is dulled, each for two.
    dampers: [Damper; LINES],
}

impl Network {
    /// The larger shape's lines, at the largest size and swing.
    pub const SECONDS: f64 = 0.957 * Size::LARGEST + 2.0 * LINES as f64 * Lane::SWING_SECONDS;

    /// It needs [`Self::lay_lanes`] once it is in its place, which spares the stack and three copies.
    #[inline(always)]
    pub fn new(plan: &mut Plan, shape: &'static Shape) -> Self {
        let diffusers = Diffusers::new(plan);
        Self { shape, diffusers, lanes: [Lane::default(); _], dampers: Default::default() }
    }

    #[inline(never)]
    pub fn lay_lanes(&mut self, plan: &mut Plan) {
        let milliseconds = self.shape.milliseconds.as_flattened();
        for (voice, (lane, milliseconds)) in self.lanes.iter_mut().zip(milliseconds).enumerate() {
            lane.lay(plan, milliseconds / 1000.0, voice);
        }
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
        self.lanes.iter_mut().for_each(|lane| lane.tune(tuning));
        for (dampers, [a, b, c, d]) in self.dampers.chunks_mut(2).zip(self.lanes.as_chunks().0) {
            dampers[0].tune(tuning, a.seconds + c.seconds);
            dampers[1].tune(tuning, b.seconds + d.seconds);
        }
    }

    fn tick(&mut self, tick: &Tick) {
        self.diffusers.tick(tick);
        self.lanes.iter_mut().for_each(|lane| lane.tick(tick));
        self.dampers.iter_mut().for_each(Damper::tick);
    }

    fn process(&mut self, audio: &mut Stereo, diffusers: &mut Diffusers, space: &mut Space) {
        diffusers.smear(&mut audio[0], space);
        self.diffusers.smear(&mut audio[1], space);
        let (mut ends, span) = ([[SILENCE; LINES]; 2], space.span);
        for (lane, end) in self.lanes.iter_mut().zip(ends.as_flattened_mut()) {
            lane.read(end, space);
        }
        for (dampers, ends) in self.dampers.as_chunks_mut().0.iter_mut().zip(&mut ends) {
            let ([a, b, c, d], pairs) = (dampers, ends.as_chunks_mut().0);
            Damper::process_both([a, b], &mut pairs[0], span);
            Damper::process_both([c, d], &mut pairs[2], span);
            hadamard(ends, span);
        }
        let [sine, cosine] = self.shape.turn.map(|x| Gain::new(MAKE_UP * x));
        for (side, block) in audio.iter_mut().enumerate() {
            let sine = if side == 0 { sine } else { -sine };
            for (n, lane) in self.lanes[side * LINES..][..LINES].iter().enumerate() {
                let terms =
                    [(&ends[side][n], cosine), (&ends[1 - side][n], sine), (block, FEEDS[n])];
                lane.write(&weigh(&terms, span), space);
            }
            *block = weigh(&[(&ends[side][HEARD], Gain::new(self.shape.level)); 2], span);
        }
    }
}
