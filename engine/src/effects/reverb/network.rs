//! The concert hall and the chamber: a feedback delay network (Jot and Chaigne, 1991) for each side.
//!
//! ```text
//!                       +---- dampers <== x loss <== 8 delays <==+
//!                       v                                        |
//! in --> diffusers -->(+)==> Hadamard ==+==> rotation ===========+
//!                                       |      ^   |
//!                                      tail  the other side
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
use crate::dsp::{Block, Gain, Plan, Ramp, SILENCE, Sample, Span, Stereo, grow, weigh};
use core::array::from_fn;

const LINES: usize = 8;
/// The rows that meet the other side's.
const SHARED: [usize; 2] = [3, 6];
/// The matrix's row that is heard.
const HEARD: usize = 5;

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
    turn: [8.0 / 17.0, 15.0 / 17.0],
    level: 7.8,
};

pub(super) const CHAMBER: Shape = Shape {
    milliseconds: [
        [109.57, 9.83, 64.37, 30.11, 17.93, 85.61, 22.69, 47.29],
        [97.39, 12.71, 73.13, 26.03, 8.27, 119.89, 37.57, 55.91],
    ],
    turn: [5.0 / 13.0, 12.0 / 13.0],
    level: 7.1,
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
        // Left in view, each lane is copied field by field, from odd addresses.
        let lanes = [core::hint::black_box(Lane::default()); _];
        Self { shape, diffusers, lanes, dampers: Default::default() }
    }

    #[inline(never)]
    pub fn lay_lanes(&mut self, plan: &mut Plan) {
        let milliseconds = self.shape.milliseconds.as_flattened();
        for (voice, (lane, milliseconds)) in self.lanes.iter_mut().zip(milliseconds).enumerate() {
            lane.lay(plan, milliseconds / 1000.0, voice);
        }
    }
}

/// The Hadamard matrix. The input joins one line, and so reaches all of them. It is replaced by the
/// tail, which is one row's sum without it. The sides feed lines that reach the shared rows with
/// unlike signs, or the rotation would add a mono input up on one side and take it off the other.
#[inline(never)]
fn mix<const FED: usize>(blocks: &mut [Block; LINES], input: &mut Block, span: Span) {
    dispatch!((blocks, input, ()), span, |_, blocks, input, (), span| {
        for i in span.frames() {
            let (mut ends, x): ([Sample; LINES], _) =
                (from_fn(|n| blocks[n][i]), input[i] >> 3_u32);
            ends[FED] += x;
            let [a, b, c, d, e, f, g, h] = ends;
            let (a, b, c, d, e, f, g, h) = (a + b, a - b, c + d, c - d, e + f, e - f, g + h, g - h);
            let (a, b, c, d, e, f, g, h) = (a + c, b + d, a - c, b - d, e + g, f + h, e - g, f - h);
            let sums = [a + e, b + f, c + g, d + h, a - e, b - f, c - g, d - h];
            blocks.iter_mut().zip(sums).for_each(|(block, sum)| block[i] = grow(sum.to_bits()));
            input[i] =
                if (FED & HEARD).count_ones() == 0 { sums[HEARD] - x } else { sums[HEARD] + x };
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
        let groups = self.lanes.as_chunks_mut().0.iter_mut();
        for (lanes, ends) in groups.zip(ends.as_flattened_mut().as_chunks_mut().0) {
            Lane::read(lanes, ends, space);
        }
        let sides = self.dampers.as_chunks_mut().0.iter_mut().zip(&mut ends).zip(&mut *audio);
        for (side, (([a, b, c, d], ends), input)) in sides.enumerate() {
            let pairs = ends.as_chunks_mut().0;
            Damper::process_all([a, b], &mut pairs[0], span);
            Damper::process_all([c, d], &mut pairs[2], span);
            if side == 0 { mix::<0>(ends, input, span) } else { mix::<1>(ends, input, span) }
        }
        let [sine, cosine] = self.shape.turn.map(Gain::new);
        for (n, lane) in self.lanes.iter().enumerate() {
            let (side, n) = (n / LINES, n % LINES);
            let other = (&ends[1 - side][n], if side == 0 { sine } else { -sine });
            if SHARED.contains(&n) {
                lane.write(&weigh(&[(&ends[side][n], cosine), other], span), space);
            } else {
                lane.write(&ends[side][n], space);
            }
        }
        Ramp::resting(Gain::new(self.shape.level)).scale(audio, span);
    }
}
