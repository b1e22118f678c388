//! The plate: a figure of eight (Dattorro, "Effect Design, Part 1", 1997). Each half feeds the
//! other, and each channel is seven taps along the lines that are marked `*`.
//!
//! ```text
//!                       +-----------------------------------------------------------+
//!                       v                                                           |
//!                   +->(+)--> entry --> first* --> damper --> middle* --> last* -+  |   half A
//! in --> diffusers -+                                                            |  |
//!                   |   +--------------------------------------------------------+  |
//!                   |   v                                                           |
//!                   +->(+)--> entry --> first* --> damper --> middle* --> last* ----+   half B
//! ```
//!
//! `entry` and `middle` are all-passes, of which `entry` wobbles. `first` and `last` are legs.

use super::allpass::Allpass;
use super::damper::Damper;
use super::delay::Delay;
use super::diffusers::Diffusers;
use super::leg::Leg;
use super::tuning::{Size, Tuning};
use super::{Lagging, Space, Tank};
use crate::controls::Tick;
use crate::dsp::vector::dispatch;
use crate::dsp::{
    Block, Gain, Lattice, Plan, SILENCE, Sample, Span, Stereo, TICK, weigh, weigh_on,
};
use Tapped::{First, Last, Middle};

/// The rate at which the paper gives its lengths.
pub(super) const RATE: f64 = 29_761.0;
/// Each half's `entry`, `first`, `middle` and `last`.
const LENGTHS: [[f64; 4]; 2] = [[672.0, 4453.0, 1800.0, 3720.0], [908.0, 4217.0, 2656.0, 3163.0]];
const SWING: f64 = 16.0;
const OUTPUT_GAIN: f64 = 0.6;

const A: usize = 0;
const B: usize = 1;

#[derive(Clone, Copy)]
enum Tapped {
    First,
    Middle,
    Last,
}

/// Each channel's taps: the half, the line, and the place along it with the tap's sign.
#[rustfmt::skip]
const TAPS: [[(usize, Tapped, i16); 7]; 2] = [
    [
        (B, First, 266), (B, First, 2974), (B, Middle, -1913), (B, Last, 1996),
        (A, First, -1990), (A, Middle, -187), (A, Last, -1066),
    ],
    [
        (A, First, 353), (A, First, 3627), (A, Middle, -1228), (A, Last, 2673),
        (B, First, -2111), (B, Middle, -335), (B, Last, -121),
    ],
];

struct Half {
    entry: Allpass,
    first: Leg,
    damper: Damper,
    middle: Allpass,
    last: Leg,
}

impl Half {
    /// From its sum into `first`, and from its damper into `last`.
    #[inline(always)]
    fn process(
        &mut self,
        v: impl Lattice,
        feed: &mut Block,
        [entry, damped]: [&Block; 2],
        space: &mut Space,
    ) {
        self.entry.process_from(v, feed, entry, space);
        self.first.write(feed, space);

        let mut block = SILENCE;
        self.first.add_on(v, &mut block, damped, space.span);
        self.middle.process_on(v, &mut block, space, None);
        self.last.write(&block, space);
    }

    #[inline(always)]
    fn line(&self, tapped: Tapped) -> &Delay {
        match tapped {
            First => &self.first.delay,
            Middle => &self.middle.delay,
            Last => &self.last.delay,
        }
    }
}

pub(super) struct Plate {
    halves: [Half; 2],
    /// The places of [`TAPS`] in frames at this rate, and their gains.
    taps: [[(u32, Gain); 7]; 2],
    /// The nearest of them.
    nearest: u32,
}

impl Plate {
    #[inline(never)]
    pub fn new(plan: &mut Plan) -> Self {
        let halves = core::array::from_fn(|half| {
            let [entry, first, middle, last] = LENGTHS[half].map(|frames| frames / RATE);
            Half {
                entry: Allpass::new(Delay::wobbling(plan, entry, SWING / RATE, half)),
                first: Leg::new(Delay::new(plan, first)),
                damper: Damper::default(),
                middle: Allpass::new(Delay::new(plan, middle)),
                last: Leg::new(Delay::new(plan, last)),
            }
        });
        let tap = |(_, _, place): (usize, Tapped, i16)| {
            let frames = plan.rate.whole_frames(f64::from(place.abs()) / RATE);
            (frames as u32, Gain::new(OUTPUT_GAIN.copysign(place.into())))
        };
        let taps = TAPS.map(|channel| channel.map(tap));
        let nearest = taps.as_flattened().iter().fold(u32::MAX, |least, tap| least.min(tap.0));
        Self { halves, taps, nearest }
    }

    /// What leaves each half's `first`, on its way to the damper.
    #[inline(always)]
    fn ends(&self, space: &Space) -> Stereo {
        [self.halves[A].first.end(space), self.halves[B].first.end(space)]
    }

    /// All but the dampers and the taps. The input is in `feed_a`.
    #[inline(always)]
    fn ring(
        &mut self,
        v: impl Lattice,
        [feed_a, feed_b]: [&mut Block; 2],
        damped: [&Block; 2],
        diffusers: &mut Diffusers,
        space: &mut Space,
    ) {
        let [a, b] = &mut self.halves;
        // The slow reads come first, where a desktop can overlap them with the dampers.
        let (mut entry_a, mut entry_b) = (SILENCE, SILENCE);
        a.entry.delay.read_into(&mut entry_a, space);
        b.entry.delay.read_into(&mut entry_b, space);
        diffusers.smear_on(v, feed_a, space);
        *feed_b = *feed_a;

        // The crossing.
        b.last.add_end(v, feed_a, space);
        a.last.add_end(v, feed_b, space);

        a.process(v, feed_a, [&entry_a, damped[A]], space);
        b.process(v, feed_b, [&entry_b, damped[B]], space);
    }

    /// A channel's taps, and their gains.
    #[inline(always)]
    fn terms<'m>(
        &self,
        channel: usize,
        size: Size,
        memory: &'m [Sample],
    ) -> [(&'m Block, Gain); 7] {
        let mut terms = [(&SILENCE, Gain::ZERO); 7];
        for (n, term) in terms.iter_mut().enumerate() {
            let ((half, tapped, _), (frames, gain)) = (TAPS[channel][n], self.taps[channel][n]);
            *term = (self.halves[half].line(tapped).tap(frames, size, memory), gain);
        }
        terms
    }

    #[cold]
    #[inline(never)]
    fn hear_resizing(&self, tails: &mut Stereo, space: &Space) {
        let Space { memory, size, span } = space;
        for (channel, tail) in tails.iter_mut().enumerate() {
            *tail = size.block(*span, |size| weigh(&self.terms(channel, size, memory), *span));
        }
    }
}

impl Tank for Plate {
    fn tune(&mut self, tuning: &Tuning) {
        // The losses are lumped after the taps, so a decay that ends within one trip falls in steps,
        // and reads short. This is fitted to measured decays.
        let ratio = tuning.decay / tuning.size;
        let longer = (4.0 * (ratio - 0.17)).min(0.21).min(0.4 * (0.85 - ratio)).max(0.0);
        let tuning = &Tuning { decay: tuning.decay * (1.0 + longer), ..*tuning };
        let mut losses = [0.0; 8];
        for (frames, Half { entry, first, middle, last, .. }) in
            losses.as_chunks_mut().0.iter_mut().zip(&mut self.halves)
        {
            let [entry, first] = [entry.delay.follow(tuning), first.delay.follow(tuning)];
            *frames = [entry, first, middle.delay.follow(tuning), last.delay.follow(tuning)];
        }
        tuning.lose_all(&mut losses);
        for (n, (half, &[entry, first, middle, last])) in
            self.halves.iter_mut().zip(losses.as_chunks().0).enumerate()
        {
            half.entry.diffuse(tuning, -tuning.decay_diffusion[0], entry);
            half.first.loss.set(first);
            half.damper.tune(tuning, LENGTHS[n].iter().sum::<f64>() / RATE);
            half.middle.diffuse(tuning, tuning.decay_diffusion[1], middle);
            half.last.loss.set(last);
        }
    }

    fn tick(&mut self, tick: &Tick) {
        for half in &mut self.halves {
            half.entry.tick(tick);
            half.first.tick(tick);
            half.damper.tick();
            half.middle.tick(tick);
            half.last.tick(tick);
        }
    }

    fn process(&mut self, audio: &mut Stereo, diffusers: &mut Diffusers, space: &mut Space) {
        let (mut damped, [a, b]) = (self.ends(space), &mut self.halves);
        Damper::process_all([&mut a.damper, &mut b.damper], &mut damped, space.span);
        let (size, data) = (space.size, ((&mut *self, diffusers), &mut *audio, &mut *space.memory));
        dispatch!(data, space.span, |v, (plate, diffusers), audio, memory, span| {
            let space = &mut Space { memory, size, span };
            plate.ring(v, audio.each_mut(), damped.each_ref(), diffusers, space)
        });
        self.hear(audio, space);
    }

    fn lagging(&mut self, size: Size) -> Option<&mut dyn Lagging> {
        (size.of(self.nearest) >= TICK).then_some(self)
    }
}

impl Lagging for Plate {
    fn feed(
        &mut self,
        input: &Block,
        (low_pass, diffusers): (&mut Damper, &mut Diffusers),
        space: &mut Space,
    ) {
        let (size, data) = (space.size, ((self, low_pass, diffusers), input, &mut *space.memory));
        dispatch!(data, Span::FULL, |v, (plate, low_pass, diffusers), input, memory, span| {
            let space = &mut Space { memory, size, span };
            let ([end_a, end_b], [a, b]) = (plate.ends(space), &mut plate.halves);
            let mut blocks = [*input, end_a, end_b];
            Damper::process_all([low_pass, &mut a.damper, &mut b.damper], &mut blocks, span);
            let [input, damped_a, damped_b] = &mut blocks;
            plate.ring(v, [input, &mut { SILENCE }], [damped_a, damped_b], diffusers, space);
        });
    }

    fn hear(&self, tails: &mut Stereo, space: &Space) {
        let Some(size) = space.size.steady() else { return self.hear_resizing(tails, space) };
        dispatch!(
            (self, tails, &*space.memory),
            space.span,
            |v, plate, [left, right], memory, span| {
                weigh_on(v, left, &plate.terms(0, size, memory), span);
                weigh_on(v, right, &plate.terms(1, size, memory), span);
            }
        );
    }
}
