//! The clock, and the modules in their order.

mod cue;
mod ends;
mod keys;
mod smoother;
mod stage;

pub use cue::Event;

use crate::controls::Parts;
use crate::dsp::vector::dispatch;
use crate::dsp::{Rate, SILENCE, Sample, Span, Stereo, TICK};
use crate::effects::{self, Effects, Memory, Meters};
use crate::table::{Module, Param, Settings};
use ends::{Ends, Io};
use keys::Keys;
use smoother::Smoother;
use stage::Stage;

pub(crate) struct Chain {
    rate: Rate,
    settings: Settings,
    smoother: Smoother,
    keys: Keys,
    ends: Ends,
    effects: Effects,
    stages: [Stage; Module::COUNT],
    /// The modules that are running, in order, in the first `running` places.
    order: [Module; Module::COUNT],
    running: usize,
    started: bool,
    /// False while a module may have to start, stop, move or clear its memory.
    settled: bool,
    /// The next frame's place in the tick.
    frame: usize,
    audio: Stereo,
}

impl Chain {
    pub fn new(rate: Rate, settings: Settings) -> Self {
        Self {
            rate,
            smoother: Smoother::new(rate, &settings),
            order: Module::ALL,
            settings,
            keys: Keys::default(),
            ends: Ends::new(rate),
            effects: Effects::new(rate),
            stages: effects::regions(rate).0.map(|region| Stage::new(rate, region)),
            running: 0,
            started: false,
            settled: false,
            frame: 0,
            audio: [SILENCE; 2],
        }
    }

    pub fn settings(&self) -> &Settings {
        &self.settings
    }

    pub fn meters(&self) -> Meters {
        let mut meters = Meters::default();
        self.order[..self.running]
            .iter()
            .for_each(|&module| self.effects.report(module.0, &mut meters));
        meters
    }

    pub fn clear(&mut self, mut memory: Memory) {
        self.stages.iter_mut().for_each(|stage| stage.clear(&mut memory));
    }

    pub fn apply(&mut self, event: Event) {
        match event {
            Event::Set(param, count) => self.set(param, param.clamp_count(count)),
            Event::NoteOn { note, velocity: 0 } | Event::NoteOff { note } => self.keys.lift(note),
            Event::NoteOn { note, velocity } => self.keys.press(note, velocity),
            Event::AllNotesOff => self.keys.lift_all(),
        }
    }

    fn set(&mut self, param: Param, count: i32) {
        let old = self.settings.get(param);
        if count == old {
            return;
        }
        self.settings.set(param, count);
        let heard = param.module().is_none_or(|module| self.stages[module.index()].is_running());
        if self.started && heard {
            self.smoother.aim(param, old, count);
        } else {
            self.smoother.jump(param, count);
        }
        self.settled &= !param.steps();
    }

    pub fn process(&mut self, io: [&mut [Sample]; 2], memory: Memory) {
        self.run(io, memory);
    }

    pub fn process_f32(&mut self, io: [&mut [f32]; 2], memory: Memory) {
        self.run(io, memory);
    }

    fn run<T: Io>(&mut self, [left, right]: [&mut [T]; 2], mut memory: Memory) {
        let (mut done, frames) = (0, left.len().min(right.len()));
        while done < frames {
            if self.frame == 0 {
                self.tick(&mut memory);
            }
            let length = (frames - done).min(TICK - self.frame);
            let span = Span { start: self.frame, end: self.frame + length };
            let mut io = [&mut left[done..done + length], &mut right[done..done + length]];
            dispatch!(
                (&mut self.ends, &mut self.audio, &mut io),
                span,
                |_, ends, audio, io, span| { ends.read(io, audio, span) }
            );
            for &module in &self.order[..self.running] {
                let effect = self.effects.get(module.0);
                self.stages[module.index()].process(effect, &mut self.audio, &mut memory, span);
            }
            dispatch!(
                (&mut self.ends, &mut self.audio, &mut io),
                span,
                |_, ends, audio, io, span| { ends.write(audio, io, span) }
            );
            self.frame = span.end % TICK;
            done += length;
        }
    }

    fn tick(&mut self, memory: &mut Memory) {
        let first = !core::mem::replace(&mut self.started, true);
        self.settled &= !self.ends.tick_bypass(self.settings.get(Param::BYPASS) != 0, first);
        if !self.settled {
            self.rearrange(memory, first);
        }
        if self.smoother.is_moving() {
            self.smooth();
        }
        self.ends.tick_gains(self.smoother.values.globals(), first);
        if let Some(key) = self.keys.take_change() {
            self.effects.play(key);
        }
        for &module in &self.order[..self.running] {
            let effect = self.effects.get(module.0);
            self.stages[module.index()].tick(effect, &self.smoother.values, module);
        }
    }

    /// A module on its way out keeps its old sound, so that a new preset cannot make it burst.
    fn smooth(&mut self) {
        self.smoother.tick(&self.settings, |param| match param.module() {
            Some(module) => self.stages[module.index()].accept_change(param.parts()),
            None => {
                self.ends.accept_change();
                if param == Param::TEMPO {
                    self.stages.iter_mut().for_each(|stage| _ = stage.accept_change(Parts::TIMING));
                }
                true
            }
        });
    }

    /// Starts, stops and moves modules. One that has to pass another fades out before it moves.
    fn rearrange(&mut self, memory: &mut Memory, first: bool) {
        let place = |module: &Module| (self.settings.get(module.slot()), *module);
        let reordering = !self.order[..self.running].is_sorted_by_key(place);
        self.settled = !reordering;
        self.running = 0;
        let bypassed = self.ends.is_bypassed();
        for module in Module::all() {
            let stage = &mut self.stages[module.index()];
            let wanted = self.settings.get(module.on()) != 0 && !bypassed;
            if !wanted && stage.is_settled(false) {
                continue;
            }
            let slot = self.settings.get(module.slot());
            if !reordering || stage.is_silent() {
                stage.slot = slot;
            }
            if !stage.is_running() {
                stage.wait(wanted, memory, first);
            } else if stage
                .follow(wanted && !self.smoother.needs_restart(module, &self.settings), slot)
            {
                self.smoother.arrive(module, &self.settings);
                self.effects.renew(module.0, self.rate);
                self.keys.repeat();
            }
            self.settled &= stage.is_settled(wanted);
            self.order[self.running] = module;
            self.running += usize::from(stage.is_running());
        }
        Module::sort(&mut self.order[..self.running], |module| self.stages[module.index()].slot);
    }
}
