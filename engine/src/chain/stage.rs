//! One module's life in the chain: fading in, running, fading out and clearing its memory.

use crate::controls::{Parts, Tick};
use crate::dsp::{Fade, Gain, Rate, Sample, Span, Stereo};
use crate::effects::{Effect, Memory, Region, regions};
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
    /// Every module's, stopped.
    #[inline(never)]
    pub fn all(rate: Rate) -> [Self; Module::COUNT] {
        regions(rate).0.map(|region| Self::new(rate, region))
    }

    fn new(rate: Rate, region: Region) -> Self {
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
    pub fn tick(&mut self, effect: &mut dyn Effect, values: &Values, module: Module, tick: &Tick) {
        if self.state == State::Starting {
            effect.configure(values.controls(module));
            effect.tick(&Tick { first: true, ..*tick });
            (self.state, self.moved) = (State::Running, None);
        }
        if let Some(moved) = self.moved.take() {
            effect.configure(values.controls(module).with_moved(moved));
        }
        effect.tick(tick);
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::controls::{Beats, Clock, Controls};
    use crate::dsp::Plan;
    use crate::table::Param;

    /// Keeps what it was last told.
    #[derive(Default)]
    struct Probe {
        ticks: [Tick; 2],
        configurations: usize,
        moved: [bool; 2],
    }

    impl Effect for Probe {
        fn new(_: &mut Plan) -> Self {
            Self::default()
        }

        fn configure(&mut self, c: Controls) {
            self.configurations += 1;
            self.moved = [0, 1].map(|part| c.moved(Parts::own(part)));
        }

        fn tick(&mut self, tick: &Tick) {
            self.ticks = [self.ticks[1], *tick];
        }

        fn process(&mut self, _: &mut Stereo, _: &mut [Sample], _: Span) {}
    }

    #[test]
    fn an_effect_gets_the_clock_and_hears_of_each_change_once() {
        let ([mut stage, ..], mut probe) = (Stage::all(Rate(48_000.0)), Probe::default());
        let (values, module) = (Values([0.0; Param::COUNT]), Module::ALL[0]);
        let tick = Tick { clock: Clock { frames: 640, position: Some(Beats::ONE) }, first: false };
        stage.wait(true, &mut [&mut [], &mut []], true);
        stage.tick(&mut probe, &values, module, &tick);
        assert_eq!(probe.ticks, [Tick { first: true, ..tick }, tick]);
        assert_eq!((probe.configurations, probe.moved), (1, [true, true]));

        stage.accept_change(Parts::own(1));
        stage.accept_change(Parts::NONE);
        (0..3).for_each(|_| stage.tick(&mut probe, &values, module, &tick));
        assert_eq!(probe.ticks, [tick, tick]);
        assert_eq!((probe.configurations, probe.moved), (2, [false, true]));
    }
}
