//! One module's life in the chain: fading in, running, fading out and clearing its memory.

use crate::controls::Parts;
use crate::dsp::{Fade, Gain, Rate, Sample, Span, Stereo};
use crate::effects::{Effect, Memory, Region};
use crate::table::{Module, Values};

/// Samples that a stopped module clears in a tick. All of a long delay would overrun a pedal.
const CLEARED_PER_TICK: usize = 4096;

#[derive(Clone, Copy, PartialEq, Eq)]
enum State {
    /// Off, with this much of its memory still to clear.
    Stopped(usize),
    Starting,
    Running,
    /// Fading out, to stop.
    Leaving,
}

pub(super) struct Stage {
    state: State,
    fade: Fade,
    region: Region,
    /// The slot that it runs in, which lags the parameter while it fades.
    pub slot: i32,
    /// What has moved since it was last configured, if anything has.
    moved: Option<Parts>,
}

impl Stage {
    pub fn new(rate: Rate, region: Region) -> Self {
        let fade = Fade::new(rate, Fade::SECONDS);
        Self { state: State::Stopped(0), fade, region, slot: 0, moved: None }
    }

    pub fn is_running(&self) -> bool {
        !matches!(self.state, State::Stopped(_))
    }

    pub fn is_silent(&self) -> bool {
        self.fade.is_out()
    }

    pub fn is_settled(&self, wanted: bool) -> bool {
        if wanted {
            self.fade.is_in() && self.state != State::Leaving
        } else {
            self.state == State::Stopped(0)
        }
    }

    /// Notes a change of these parts, unless the module is on its way out.
    pub fn accept_change(&mut self, parts: Parts) -> bool {
        self.moved = Some(self.moved.map_or(parts, |moved| moved.and(parts)));
        self.state != State::Leaving
    }

    /// A tick of a stopped module: it clears its memory, and then starts if it is wanted.
    pub fn wait(&mut self, wanted: bool, memory: &mut Memory, at_once: bool) {
        match self.state {
            State::Stopped(0) if wanted => {
                self.state = State::Starting;
                self.fade.jump(at_once);
                self.fade.tick(true);
            }
            State::Stopped(dirty @ 1..) => {
                let left = dirty.saturating_sub(CLEARED_PER_TICK);
                self.region.of(memory)[left..dirty].fill(Sample::ZERO);
                self.state = State::Stopped(left);
            }
            _ => {}
        }
    }

    /// A tick of a running module's fade. Returns true when the module stops.
    pub fn follow(&mut self, stays: bool, slot: i32) -> bool {
        self.fade.tick(stays && slot == self.slot);
        self.state = match (stays, self.fade.is_out()) {
            (true, _) => State::Running,
            (false, false) => State::Leaving,
            (false, true) => State::Stopped(self.region.length),
        };
        !self.is_running()
    }

    pub fn clear(&mut self, memory: &mut Memory) {
        if self.state != State::Stopped(0) {
            self.region.of(memory).fill(Sample::ZERO);
        }
    }

    #[inline]
    pub fn tick(&mut self, effect: &mut dyn Effect, values: &Values, module: Module) {
        if self.state == State::Starting {
            effect.configure(values.controls(module));
            effect.tick(true);
            (self.state, self.moved) = (State::Running, None);
        }
        if let Some(moved) = self.moved.take() {
            effect.configure(values.controls(module).with_moved(moved));
        }
        effect.tick(false);
    }

    #[inline]
    pub fn process(
        &self,
        effect: &mut dyn Effect,
        audio: &mut Stereo,
        memory: &mut Memory,
        span: Span,
    ) {
        let memory = self.region.of(memory);
        if self.fade.is_in() {
            effect.process(audio, memory, span);
        } else {
            self.process_fading(effect, audio, memory, span);
        }
    }

    /// `y = f * effect(f * x) + (1 - f²) * x`. The input fades too, or its sudden start would come
    /// out of a delay line later as a click.
    #[cold]
    fn process_fading(
        &self,
        effect: &mut dyn Effect,
        audio: &mut Stereo,
        memory: &mut [Sample],
        span: Span,
    ) {
        let (dry, fade) = (*audio, &self.fade.ramp);
        fade.scale(audio, span);
        effect.process(audio, memory, span);
        for (block, dry) in audio.iter_mut().zip(&dry) {
            for i in span.frames() {
                let f = fade.at(i);
                block[i] = (block[i] * f + dry[i] * (Gain::ONE - f * f)).sample();
            }
        }
    }
}
