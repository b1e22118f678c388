//! One module's life in the chain: fading in, running, ringing or fading out, and clearing its memory.

use crate::controls::{Parts, Tick};
use crate::dsp::{Fade, Gain, Rate, Sample, Span, Stereo, TICK, Travel};
use crate::effects::{Effect, Memory, REGIONS, Region, regions_with};
use crate::table::{Module, Values};
use core::mem::MaybeUninit;

/// A stopped module rests a tick for this many samples of its memory, which is time enough for a
/// pedal to clear them.
pub(super) const CLEARED_PER_TICK: usize = 4096;

#[derive(Clone, Copy, PartialEq, Eq)]
enum State {
    /// Off, and resting for this many more samples.
    Stopped(usize),
    Starting,
    Running,
    /// Running with the settings that it had, whatever they are now.
    Held,
    /// Fading out, to stop.
    Leaving,
}

/// What a running module is to do in the coming tick.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Aim {
    Stay,
    /// To stay until it falls silent, as the bypass keeps its input from it.
    Drain,
    /// To let its input pass it by, and sound until it falls silent.
    Ring,
    /// To go on as it is, until it falls silent.
    Hold,
    Leave,
}

/// What is known of a module that stops when it falls silent.
#[derive(Clone, Copy, Default)]
struct Watch {
    /// The frames for which it has been watched, and for which it has been silent.
    frames: usize,
    silent: usize,
    heard: bool,
}

#[derive(Clone, Copy)]
pub(super) struct Stage {
    state: State,
    fade: Fade,
    /// The share of its input that it takes, and whether that is on its way to all or to none.
    feed: Fade,
    fed: bool,
    /// The gain on the input that passes it by: unity, or in a dip its floor.
    pass: Travel,
    pub floor: f64,
    watch: Option<Watch>,
    /// Whether it is to stop where it could ring.
    spent: bool,
    region: Region,
    /// The samples of its region that are still to clear.
    dirty: usize,
    /// The slot that it runs in, which lags the parameter while it has others to pass.
    pub slot: i32,
    /// What has moved since it was last configured, if anything has.
    moved: Option<Parts>,
}

impl Stage {
    /// Every module's and every twin's, stopped. `lent` is the lengths of the fast and the spare memory.
    #[inline(never)]
    pub fn restart(stages: &mut [Self; REGIONS], rate: Rate, lent: [usize; 2]) {
        let regions = regions_with(rate, lent);
        stages
            .iter_mut()
            .zip(&regions)
            .for_each(|(stage, region)| *stage = Self::new(rate, region));
    }

    /// This and [`Self::restart`] are out of line, so that their frames are gone before the effects need theirs.
    #[inline(never)]
    pub fn build(place: &mut MaybeUninit<[Self; REGIONS]>, rate: Rate) -> &mut [Self; REGIONS] {
        let stages = place.write([Self::new(rate, &Region::NONE); REGIONS]);
        Self::restart(stages, rate, [0; 2]);
        stages
    }

    fn new(rate: Rate, &region: &Region) -> Self {
        let fade = Fade::new(rate, Fade::SECONDS);
        Self {
            state: State::Stopped(0),
            fade,
            feed: fade,
            fed: true,
            pass: Travel::new(rate, Fade::SECONDS),
            floor: 1.0,
            watch: None,
            spent: false,
            region,
            dirty: 0,
            slot: 0,
            moved: None,
        }
    }

    pub fn is_running(&self) -> bool {
        !matches!(self.state, State::Stopped(_))
    }

    /// Whether it does anything to the sound.
    pub fn is_present(&self) -> bool {
        self.is_running() || !self.passes_all()
    }

    fn passes_all(&self) -> bool {
        self.pass.is_resting() && self.pass.ramp.is(Gain::ONE)
    }

    /// Whether all of its input goes through it.
    pub fn is_whole(&self) -> bool {
        self.fade.is_in() && self.feed.is_in()
    }

    pub fn is_at_floor(&self) -> bool {
        !self.is_running() && self.pass.is_resting()
    }

    pub fn is_leaving(&self) -> bool {
        self.state == State::Leaving
    }

    pub fn is_closing(&self) -> bool {
        self.is_leaving() || !self.pass.is_resting()
    }

    pub fn is_unsteady(&self) -> bool {
        self.is_present() && !self.fade.is_in()
    }

    /// A tick of the gain on what passes it by. While nothing does, that can change at once.
    pub fn pass(&mut self, dipped: bool) {
        let gain = if dipped { self.floor } else { 1.0 };
        if self.is_whole() { self.pass.jump(gain) } else { self.pass.tick(gain) }
    }

    /// For a moment when it has no input, or isn't heard.
    pub fn drop_to_floor(&mut self) {
        self.pass.jump(self.floor);
    }

    pub fn has_spare_memory(&self) -> bool {
        self.region.has_spare()
    }

    /// For one that has just been started: whether it needs only the first part of its memory.
    pub fn place(&mut self, compact: bool) {
        self.region.place(compact);
        self.dirty = self.region.length_in_place();
    }

    /// The same for one that needs just this many samples.
    pub fn fit(&mut self, samples: usize, may_move: bool) {
        self.region.fit(samples, may_move);
        self.dirty = self.region.length_in_place();
    }

    /// Whether it has anything in its faster place.
    pub fn holds_faster_memory(&self) -> bool {
        self.region.is_in_faster() && self.dirty != 0
    }

    pub fn memory<'m>(&self, memory: &'m mut Memory) -> &'m mut [Sample] {
        self.region.of(memory)
    }

    pub fn is_starting(&self) -> bool {
        self.state == State::Starting
    }

    /// Whether it may still ring out, if it has trails.
    pub fn can_ring(&self) -> bool {
        matches!(self.state, State::Running | State::Held) && !self.spent
    }

    /// Ends any ringing out that has begun, or that begins in the coming tick.
    pub fn spend(&mut self) {
        self.spent = true;
    }

    /// The frames for which it has been ringing out.
    pub fn frames_rung(&self) -> usize {
        self.watch.map_or(0, |watch| watch.frames)
    }

    /// Starts that count again, if it takes any input.
    pub fn rewatch(&mut self) {
        self.watch.take_if(|_| !self.feed.is_out());
    }

    pub fn is_settled(&self, wanted: bool) -> bool {
        if wanted {
            let steady = self.is_whole() && self.watch.is_none();
            steady && matches!(self.state, State::Starting | State::Running)
        } else {
            self.state == State::Stopped(0) && self.dirty == 0 && self.passes_all()
        }
    }

    /// Whether it would have to clear faster than usual to start on time.
    #[cfg(feature = "embedded")]
    pub fn is_behind(&self) -> bool {
        matches!(self.state, State::Stopped(rest) if self.dirty > rest)
    }

    /// Notes a change of these parts. Returns false if it must wait, as the module is on its way out.
    pub fn accept_change(&mut self, parts: Parts) -> bool {
        self.moved = Some(self.moved.map_or(parts, |moved| moved.and(parts)));
        !matches!(self.state, State::Held | State::Leaving)
    }

    /// A tick of a stopped module: it rests, and then starts if it is wanted. Until it is, it clears
    /// only what the shared `budget` has left, and after that whatever lets it start on time. So
    /// the budget changes no sound.
    pub fn wait(&mut self, wanted: bool, memory: &mut Memory, budget: &mut usize, at_once: bool) {
        let State::Stopped(rest) = self.state else { return };
        let part = if wanted {
            self.dirty.div_ceil(rest.div_ceil(CLEARED_PER_TICK).max(1))
        } else {
            self.dirty.min(*budget)
        };
        if part > 0 {
            self.region.of(memory)[self.dirty - part..self.dirty].fill(Sample::ZERO);
        }
        (self.dirty, *budget) = (self.dirty - part, budget.saturating_sub(part));
        self.state = State::Stopped(rest.saturating_sub(CLEARED_PER_TICK));
        if wanted && rest == 0 {
            (self.state, self.dirty) = (State::Starting, self.region.length);
            self.fade.jump(at_once);
            self.fade.tick(true);
            self.feed.jump(true);
            (self.fed, self.watch, self.spent) = (true, None, false);
        }
    }

    /// A tick of a running module's fades. Returns true when the module stops.
    pub fn follow(&mut self, aim: Aim) -> bool {
        self.fade.tick(aim != Aim::Leave);
        match aim {
            Aim::Stay => (self.fed, self.watch, self.spent) = (true, None, false),
            Aim::Drain | Aim::Ring => self.fed = aim == Aim::Drain,
            Aim::Hold | Aim::Leave => {}
        }
        if !(self.fed && self.feed.is_in()) {
            self.feed.tick(self.fed);
        }
        if matches!(aim, Aim::Drain | Aim::Ring | Aim::Hold) {
            let watch = self.watch.get_or_insert_default();
            let listening = aim == Aim::Drain || aim == Aim::Ring && !self.feed.is_out();
            watch.frames = if listening { 0 } else { watch.frames.saturating_add(TICK) };
            watch.silent = if core::mem::take(&mut watch.heard) { 0 } else { watch.silent + TICK };
            // No sound can hide in it for more frames than it has samples.
            self.spent |= watch.silent > self.region.length;
        }
        self.state = match aim {
            Aim::Stay | Aim::Drain => State::Running,
            Aim::Ring | Aim::Hold => State::Held,
            Aim::Leave if self.fade.is_out() => State::Stopped(self.region.length),
            Aim::Leave => State::Leaving,
        };
        !self.is_running()
    }

    pub fn clear(&mut self, memory: &mut Memory) {
        self.region.of(memory)[..self.dirty].fill(Sample::ZERO);
    }

    #[inline]
    pub fn tick(&mut self, effect: &mut dyn Effect, values: &Values, module: Module, tick: &Tick) {
        if self.watch.is_some() || self.state != State::Running {
            return self.tick_changing(effect, values, module, tick);
        }
        if let Some(moved) = self.moved.take() {
            effect.configure(values.controls(module).with_moved(moved));
        }
        effect.tick(tick);
    }

    #[inline(never)]
    fn tick_changing(
        &mut self,
        effect: &mut dyn Effect,
        values: &Values,
        module: Module,
        tick: &Tick,
    ) {
        if self.state == State::Starting {
            effect.configure(values.controls(module));
            effect.tick(&Tick { first: true, ..*tick });
            (self.state, self.moved) = (State::Running, None);
        }
        if let Some(moved) = self.moved.take_if(|_| self.state == State::Running) {
            effect.configure(values.controls(module).with_moved(moved));
        }
        if self.is_running() {
            effect.tick(&Tick { ringing: self.watch.is_some(), ..*tick });
        }
    }

    #[inline]
    pub fn process(
        &mut self,
        effect: &mut dyn Effect,
        audio: &mut Stereo,
        memory: &mut Memory,
        span: Span,
    ) {
        let memory = self.region.of(memory);
        if self.fade.is_in() {
            self.process_fed(effect, audio, memory, span);
        } else {
            self.process_fading(effect, audio, memory, span);
        }
    }

    #[inline]
    fn process_fed(
        &mut self,
        effect: &mut dyn Effect,
        audio: &mut Stereo,
        memory: &mut [Sample],
        span: Span,
    ) {
        if self.watch.is_none() && self.feed.is_in() {
            effect.process(audio, memory, span);
        } else {
            self.process_ringing(effect, audio, memory, span);
        }
    }

    /// `y = effect(feed * x) + pass * (1 - feed) * x`.
    #[cold]
    fn process_ringing(
        &mut self,
        effect: &mut dyn Effect,
        audio: &mut Stereo,
        memory: &mut [Sample],
        span: Span,
    ) {
        let mut dry = *audio;
        effect.overhear(&dry, span);
        self.feed.ramp.scale(audio, span);
        effect.process(audio, memory, span);
        if let Some(watch) = self.watch.as_mut().filter(|watch| !watch.heard) {
            watch.heard = audio.iter().any(|block| block[span.frames()].iter().any(|&x| x != 0));
        }
        if !self.feed.is_in() {
            self.pass.ramp.scale(&mut dry, span);
            self.feed.ramp.complement().add(audio, &dry, span);
        }
    }

    /// `y = f * effect(f * x) + pass * (1 - f²) * x`. The input fades too, or its sudden start would come
    /// out of a delay line later as a click.
    #[cold]
    fn process_fading(
        &mut self,
        effect: &mut dyn Effect,
        audio: &mut Stereo,
        memory: &mut [Sample],
        span: Span,
    ) {
        if !self.is_running() {
            return self.pass.ramp.scale(audio, span);
        }
        let (mut dry, fade) = (*audio, self.fade.ramp);
        self.pass.ramp.scale(&mut dry, span);
        fade.scale(audio, span);
        self.process_fed(effect, audio, memory, span);
        for i in span.frames() {
            let f = fade.at(i);
            for (block, dry) in audio.iter_mut().zip(&dry) {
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

    fn all(rate: Rate) -> [Stage; REGIONS] {
        *Stage::build(&mut MaybeUninit::uninit(), rate)
    }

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
    fn stopped_modules_share_a_budget_which_never_delays_a_start() {
        extern crate std;
        let rate = Rate(48_000.0);
        let sizes = crate::effects::regions(rate).1;
        let longest = all(rate).iter().map(|stage| stage.region.length).max().unwrap();
        let rest = longest.div_ceil(CLEARED_PER_TICK);
        for wanted_from in [0, 1, rest / 2, rest, rest + 10, 100] {
            let [mut fast, mut slow] = sizes.map(|size| std::vec![Sample::ZERO; size]);
            let memory = &mut [&mut fast[..], &mut slow[..], &mut []];
            let dirt = |memory: &Memory| {
                memory.iter().flat_map(|part| part.iter()).filter(|&&x| x != 0).count()
            };
            let mut stages = all(rate);
            for stage in &mut stages {
                stage.memory(memory).fill(Sample::ONE);
                stage.wait(true, memory, &mut 0, false);
                while !stage.follow(Aim::Leave) {}
            }
            for tick in 0..=rest.max(wanted_from) {
                assert!(!stages.iter().all(Stage::is_running));
                let (before, mut budget, wanted) = (dirt(memory), 4096, tick >= wanted_from);
                stages.iter_mut().for_each(|stage| stage.wait(wanted, memory, &mut budget, false));
                assert!(wanted || before - dirt(memory) == before.min(4096));
            }
            assert!(stages.iter().all(Stage::is_running) && dirt(memory) == 0);
        }
    }

    #[test]
    fn an_effect_gets_the_clock_and_hears_of_each_change_once() {
        let ([mut stage, ..], mut probe) = (all(Rate(48_000.0)), Probe::default());
        let (values, module) = (Values([0.0; Param::COUNT]), Module::ALL[0]);
        let tick =
            Tick { clock: Clock { frames: 640, position: Some(Beats::ONE) }, ..Tick::default() };
        stage.wait(true, &mut Default::default(), &mut 0, true);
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
