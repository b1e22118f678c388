//! The oscillator behind a `rate` and a `shape`.

use super::{Oscillator, Pace, Tick};
use crate::dsp::wave::{self, Edge, Turns};
use crate::dsp::{Block, Crossfade, Fade, Gain, Ramp, Rate, Span, TICK};

#[derive(Clone, Debug)]
pub(crate) struct Lfo {
    oscillator: Oscillator,
    /// Its phase at the start of this tick.
    from: Turns,
    shape: Crossfade<usize>,
    edge: Edge,
}

impl Lfo {
    pub const SHAPES: &[&str] = &["sine", "triangle", "square", "saw", "random"];

    pub fn new(rate: Rate) -> Self {
        let shape = Crossfade::new(rate, 4.0 * Fade::SECONDS);
        Self {
            oscillator: Oscillator::default(),
            from: Turns::default(),
            shape,
            edge: Edge::default(),
        }
    }

    /// The square and the saw take `edge_seconds` over a jump, but at most an eighth of a cycle.
    pub fn set(&mut self, rate: Rate, (hz, pace): (f64, Pace), shape: usize, edge_seconds: f64) {
        self.oscillator.set(Turns::new(hz * rate.tick()), pace);
        self.shape.wanted = shape;
        self.edge = Edge::new((edge_seconds * hz).min(0.125));
    }

    #[inline]
    pub fn tick(&mut self, tick: &Tick) {
        self.shape.tick(tick.first);
        self.from = self.oscillator.tick(tick);
    }

    #[inline(always)]
    fn wave(&self, shape: usize, at: Turns) -> Gain {
        match shape {
            0 => wave::sine(at.phase()),
            1 => wave::triangle(at.phase()),
            2 => wave::square(at.phase(), self.edge),
            3 => wave::saw(at.phase(), self.edge),
            _ => wave::noise(at, 0),
        }
    }

    /// The value at the end of this tick, `lead` ahead.
    pub fn value(&self, lead: Turns) -> f64 {
        self.oscillator.wave(|at| self.shape.value(|shape| self.wave(shape, at + lead).to_f64()))
    }

    /// The value at every frame, for rates that a tick cannot follow.
    #[inline(always)]
    pub fn frames(&self, span: Span) -> [Gain; TICK] {
        let mut block = self.block(Turns::default(), span);
        if let Some((back, shares)) = self.oscillator.leaving() {
            self.mix_in_old_phase(&mut block, back, shares, span);
        }
        span.map(|i| Gain(block[i].to_bits()))
    }

    #[cold]
    #[inline(never)]
    fn mix_in_old_phase(&self, block: &mut Block, back: Turns, [from, to]: [f64; 2], span: Span) {
        let mut share = Ramp::resting(Gain::new(1.0 - from));
        share.tick_to(1.0 - to);
        share.blend(block, &self.block(back, span), span);
    }

    #[inline(always)]
    fn block(&self, lead: Turns, span: Span) -> Block {
        let step = (self.oscillator.turns() - self.from).0 / TICK as u64;
        let at = |i| self.from + lead + Turns(step * i as u64);
        self.shape.block(
            span,
            #[inline(always)]
            |shape| match shape {
                0 => span.map(|i| wave::sine(at(i).phase()).sample()),
                _ => span.map(|i| self.wave(shape, at(i)).sample()),
            },
        )
    }
}
