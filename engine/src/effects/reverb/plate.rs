//! The plate: a figure of eight (Dattorro, "Effect Design, Part 1", 1997).

use super::delay::Delay;
use super::parts::{Allpass, Damper, Diffusers};
use super::tuning::Tuning;
use super::{Space, Tank};
use crate::dsp::{Gain, Plan, Ramp, SILENCE, Stereo, weigh};

/// The rate at which the paper gives its lengths.
pub(super) const RATE: f64 = 29_761.0;
/// Each half's modulated all-pass, first delay, second all-pass and last delay.
const HALVES: [[f64; 4]; 2] = [[672.0, 4453.0, 1800.0, 3720.0], [908.0, 4217.0, 2656.0, 3163.0]];
const SWING: f64 = 16.0;
const OUTPUT_GAIN: f64 = 0.6;

/// Each channel's taps: the half, the line after its first all-pass, and the place with its sign.
const TAPS: [[(usize, usize, i16); 7]; 2] = [
    [
        (1, 0, 266),
        (1, 0, 2974),
        (1, 1, -1913),
        (1, 2, 1996),
        (0, 0, -1990),
        (0, 1, -187),
        (0, 2, -1066),
    ],
    [
        (0, 0, 353),
        (0, 0, 3627),
        (0, 1, -1228),
        (0, 2, 2673),
        (1, 0, -2111),
        (1, 1, -335),
        (1, 2, -121),
    ],
];

struct Half {
    entry: Allpass,
    first: Delay,
    damper: Damper,
    first_loss: Ramp,
    middle: Allpass,
    last: Delay,
    last_loss: Ramp,
}

pub(super) struct Plate {
    halves: [Half; 2],
    taps: [[(u32, Gain); 7]; 2],
}

impl Plate {
    pub fn new(plan: &mut Plan) -> Self {
        let halves = core::array::from_fn(|half| {
            let [entry, first, middle, last] = HALVES[half].map(|frames| frames / RATE);
            Half {
                entry: Allpass::new(Delay::wobbling(plan, entry, SWING / RATE, half)),
                first: Delay::new(plan, first),
                damper: Damper::default(),
                first_loss: Ramp::default(),
                middle: Allpass::new(Delay::new(plan, middle)),
                last: Delay::new(plan, last),
                last_loss: Ramp::default(),
            }
        });
        let tap = |(_, _, place): (usize, usize, i16)| {
            let frames = plan.rate.whole_frames(f64::from(place.abs()) / RATE);
            (frames as u32, Gain::new(OUTPUT_GAIN.copysign(place.into())))
        };
        Self { halves, taps: TAPS.map(|channel| channel.map(tap)) }
    }
}

impl Tank for Plate {
    fn tune(&mut self, tuning: &Tuning) {
        for (half, frames) in self.halves.iter_mut().zip(HALVES) {
            half.entry.tune(tuning, -tuning.decay_diffusion[0]);
            half.first_loss.set(half.first.tune(tuning));
            half.damper.coefficient.set(tuning.dulling(frames.iter().sum::<f64>() / RATE));
            half.middle.tune(tuning, tuning.decay_diffusion[1]);
            half.last_loss.set(half.last.tune(tuning));
        }
    }

    fn tick(&mut self) {
        for half in &mut self.halves {
            half.entry.tick();
            half.first.tick();
            half.damper.coefficient.tick();
            half.first_loss.tick();
            half.middle.tick();
            half.last_loss.tick();
            half.last.tick();
        }
    }

    fn process(&mut self, audio: &mut Stereo, diffusers: &mut Diffusers, space: &mut Space) {
        diffusers.process(audio, space);
        let span = space.span;
        for (feed, other) in audio.iter_mut().zip(self.halves.iter().rev()) {
            other.last_loss.feed_back(feed, other.last.read(space, &mut None), span);
        }
        let mut delayed = [self.halves[0].first.copy(space), self.halves[1].first.copy(space)];
        Damper::process_both(
            self.halves.each_mut().map(|half| &mut half.damper),
            &mut delayed,
            span,
        );
        for ((half, feed), delayed) in self.halves.iter_mut().zip(&mut *audio).zip(&delayed) {
            half.entry.process(feed, space);
            half.first.write(feed, space);
            let mut block = SILENCE;
            half.first_loss.feed_back(&mut block, delayed, span);
            half.middle.process(&mut block, space);
            half.last.write(&block, space);
        }
        let lines =
            self.halves.each_ref().map(|half| [&half.first, &half.middle.delay, &half.last]);
        let output = |channel: usize, size| {
            let mut terms = [(&SILENCE, Gain::ZERO); 7];
            for ((term, (half, line, _)), (frames, gain)) in
                terms.iter_mut().zip(TAPS[channel]).zip(self.taps[channel])
            {
                *term = (lines[half][line].tap(frames, size, space.memory), gain);
            }
            weigh(&terms, span)
        };
        for (channel, block) in audio.iter_mut().enumerate() {
            *block = space.size.block(span, |size| output(channel, size));
        }
    }
}
