//! What tape or a bucket brigade does to each pass: `low_pass(x - k x³)`, flat from where that turns.

use crate::dsp::{Biquad, Gain, Prototype, Rate, Span, Stereo};

pub(super) struct Kind {
    /// The most that it can hold.
    ceiling: f64,
    hz: f64,
    /// The time constant with which it follows a new time.
    pub glide_seconds: f64,
}

/// By `character`. They are in the style of their namesakes, and model no one unit.
pub(super) const KINDS: [Option<Kind>; 3] = [
    None,
    Some(Kind { ceiling: 0.8, hz: 5000.0, glide_seconds: 0.25 }),
    Some(Kind { ceiling: 0.5, hz: 2800.0, glide_seconds: 0.08 }),
];

const SHAPE: Prototype = Prototype::low_pass(Prototype::BUTTERWORTH);

impl Kind {
    pub fn tail_seconds(&self) -> f64 {
        SHAPE.tail_seconds(self.hz)
    }
}

pub(super) struct Medium {
    turn: Gain,
    cube: Gain,
    low_pass: Biquad<2>,
}

impl Medium {
    pub fn new(rate: Rate, kind: &Kind) -> Self {
        let low_pass = Biquad::warped(SHAPE, rate, kind.hz.min(0.4 * rate.0));
        let turn = 1.5 * kind.ceiling;
        Self { turn: Gain::new(turn), cube: Gain::new(1.0 / (3.0 * turn * turn)), low_pass }
    }

    pub fn tick(&mut self) {
        self.low_pass.tick();
    }

    /// Its gain is never over 1, so no feedback can run away.
    #[inline(never)]
    pub fn process(&mut self, audio: &mut Stereo, span: Span) {
        for block in &mut *audio {
            for i in span.frames() {
                let x = Gain(block[i].to_bits()).clamp(-self.turn, self.turn);
                block[i] = (x - x * (x * x * self.cube)).sample();
            }
        }
        self.low_pass.process(audio, span);
    }
}
