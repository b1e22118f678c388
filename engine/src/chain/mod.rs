//! The tick, and the modules in their order.

mod cue;
mod ends;
mod keys;
mod smoother;
mod stage;
mod targets;
mod transport;

pub use cue::{Cue, Event};
pub use targets::Offset;

use crate::controls::{Clock, Parts};
use crate::dsp::vector::dispatch;
use crate::dsp::{Rate, SILENCE, Sample, Span, Stereo, TICK};
use crate::effects::{Effects, Memory, Meters};
use crate::in_place::in_place;
use crate::table::{Module, Param, Settings};
use core::mem::MaybeUninit;
use ends::{Ends, Io};
use keys::Keys;
use smoother::Smoother;
use stage::{CLEARED_PER_TICK, Stage};
use targets::Targets;
use transport::Transport;

/// With more modules than this running, a pedal has little time for anything else.
pub(crate) const CROWD: usize = 8;

pub(crate) struct Chain {
    rate: Rate,
    targets: Targets,
    transport: Transport,
    smoother: Smoother,
    keys: Keys,
    ends: Ends,
    effects: Effects,
    stages: [Stage; Module::COUNT],
    /// The modules that are running, in order, in the first `running` places.
    order: [Module; Module::COUNT],
    running: usize,
    /// True from a change or a note until the chain has followed it to its end.
    changing: bool,
    /// False while a module may have to start, stop, move or clear its memory.
    settled: bool,
    /// The next frame's place in the tick.
    frame: usize,
    audio: Stereo,
}

impl Chain {
    /// A chain with the default settings.
    pub fn build(place: &mut MaybeUninit<Self>, rate: Rate) -> &mut Self {
        let chain = in_place!(place, {
            rate: rate,
            transport: Transport::default(),
            keys: Keys::default(),
            ends: Ends::new(rate),
            stages: Stage::all(rate, 0),
            order: Module::ALL,
            running: 0,
            changing: true,
            settled: false,
            frame: 0,
            audio: [SILENCE; 2];
            targets => Targets::build,
            smoother => Smoother::build,
            effects => |place| Effects::build(place, rate),
        });
        chain.smoother.restart(rate, &chain.targets);
        chain
    }

    /// Makes it as a new one with the same settings, a part at a time to spare the stack.
    pub fn restart(&mut self, rate: Rate, spare: usize) {
        self.rate = rate;
        self.targets.clear_offsets();
        self.smoother.restart(rate, &self.targets);
        (self.transport, self.keys) = Default::default();
        self.ends = Ends::new(rate);
        self.stages = Stage::all(rate, spare);
        Module::all().for_each(|module| self.effects.renew(module.0, rate));
        (self.running, self.changing, self.settled) = (0, true, false);
        (self.frame, self.audio) = (0, [SILENCE; 2]);
    }

    pub fn settings(&self) -> &Settings {
        &self.targets.settings
    }

    pub fn target(&self, param: Param) -> i32 {
        self.targets.get(param)
    }

    pub fn clock(&self) -> Clock {
        self.transport.tick.clock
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

    pub fn cue(&mut self, cue: Cue) {
        match cue {
            Cue::Event(event) => self.apply(event),
            Cue::Preset(settings) => {
                Param::all().for_each(|param| self.set(param, settings.get(param)))
            }
            Cue::Offset(param, offset) => {
                if let Some(counts) = self.targets.set_offset(param, offset) {
                    self.retarget(param, counts);
                }
            }
            Cue::Play(position) => {
                let (frames, tempo) = ((TICK - self.frame) % TICK, self.smoother.values.tempo());
                self.transport.play(position, frames, tempo, self.rate);
            }
            Cue::Stop => self.transport.stop(),
        }
    }

    pub fn apply(&mut self, event: Event) {
        match event {
            Event::Set(param, count) => return self.set(param, count),
            Event::NoteOn { note, velocity: 0 } | Event::NoteOff { note } => self.keys.lift(note),
            Event::NoteOn { note, velocity } => self.keys.press(note, velocity),
            Event::AllNotesOff => self.keys.lift_all(),
        }
        self.changing = true;
    }

    fn set(&mut self, param: Param, count: i32) {
        if let Some(counts) = self.targets.set(param, count) {
            self.retarget(param, counts);
        }
    }

    /// Sends a value on its way from the `old` count to the new.
    #[inline(always)]
    fn retarget(&mut self, param: Param, [old, count]: [i32; 2]) {
        let heard = param.module().is_none_or(|module| self.stages[module.index()].is_running());
        if self.transport.has_started() && heard {
            self.smoother.aim(param, old, count);
        } else {
            self.smoother.jump(param, count);
        }
        self.changing = true;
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
                |_, ends, audio, io, span| ends.read(io, audio, span)
            );
            for &module in &self.order[..self.running] {
                let effect = self.effects.get(module.0);
                self.stages[module.index()].process(effect, &mut self.audio, &mut memory, span);
            }
            dispatch!(
                (&mut self.ends, &mut self.audio, &mut io),
                span,
                |_, ends, audio, io, span| ends.write(audio, io, span)
            );
            self.frame = span.end % TICK;
            done += length;
        }
    }

    fn tick(&mut self, memory: &mut Memory) {
        if self.changing {
            self.follow_changes(memory);
        }
        self.transport.tick(self.smoother.values.tempo(), self.rate);
        for &module in &self.order[..self.running] {
            let (stage, effect) = (&mut self.stages[module.index()], self.effects.get(module.0));
            stage.tick(effect, &self.smoother.values, module, &self.transport.tick);
        }
    }

    fn follow_changes(&mut self, memory: &mut Memory) {
        let first = !self.transport.has_started();
        self.settled &= !self.ends.tick_bypass(self.settings().get(Param::BYPASS) != 0, first);
        let (rearranging, gliding) = (!self.settled, self.smoother.is_moving());
        if rearranging {
            self.rearrange(memory, first);
        }
        if gliding {
            self.smooth();
        }
        self.ends.tick_gains(self.smoother.values.globals(), first);
        if let Some(key) = self.keys.take_change() {
            self.effects.play(key);
        }
        // A tick in which nothing moves has also brought the ends to rest.
        self.changing = rearranging || gliding;
    }

    /// A module on its way out keeps its old sound, so that a new preset cannot make it burst.
    fn smooth(&mut self) {
        self.smoother.tick(&self.targets, |param| match param.module() {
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
        let place = |module: &Module| (self.targets.get(module.slot()), *module);
        let reordering = !self.order[..self.running].is_sorted_by_key(place);
        self.settled = !reordering;
        let mut budget = if self.running > CROWD { CLEARED_PER_TICK / 4 } else { CLEARED_PER_TICK };
        self.running = 0;
        let bypassed = self.ends.is_bypassed();
        for module in Module::all() {
            let stage = &mut self.stages[module.index()];
            let wanted = self.targets.settings.get(module.on()) != 0 && !bypassed;
            if !wanted && stage.is_settled(false) {
                continue;
            }
            let slot = self.targets.get(module.slot());
            if !reordering || stage.is_silent() {
                stage.slot = slot;
            }
            if !stage.is_running() {
                stage.wait(wanted, memory, &mut budget, first);
            } else if stage
                .follow(wanted && !self.smoother.needs_restart(module, &self.targets), slot)
            {
                self.smoother.arrive(module, &self.targets);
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

/// What a pedal asks before it switches a module on.
#[cfg(feature = "embedded")]
impl Chain {
    pub fn is_running(&self, module: Module) -> bool {
        self.stages[module.index()].is_running()
    }

    /// Whether it has stopped, and could start at once.
    pub fn is_clear(&self, module: Module) -> bool {
        self.stages[module.index()].is_settled(false)
    }

    pub fn is_behind(&self, module: Module) -> bool {
        self.stages[module.index()].is_behind()
    }
}
