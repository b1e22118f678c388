//! The one place where a modulator gets its phase.
//!
//! A locked phase is what the oscillator would have reached had it run since the song's start, so a
//! song that plays from there at a steady tempo has the bits of no lock at all.

use super::{Song, Tick};
use crate::dsp::wave::Turns;
use crate::dsp::{Rate, TICK, lerp, s_curve};

/// The speed of the `random` sources.
const WANDER_HZ: f64 = 3.0;
/// A synced phase that is within this many ticks of the song's slides there, and any other jumps.
const NEAR_TICKS: i64 = 2;
/// A slide changes the speed by one part in this many.
const SLIDE: i64 = 256;

/// What sets an oscillator's speed, and so how it follows the song.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Pace {
    /// A rate. With `song_lock` at `all`, it takes its phase where the song starts or jumps.
    #[default]
    Free,
    /// A note length. It holds to the song all the time.
    Synced,
    /// A note length that something else bends. It takes its phase where the song starts or jumps.
    Bent,
}

/// A crossfade from the wave at the phase that was left.
#[derive(Clone, Copy, Debug, Default)]
struct Jump {
    /// From the new phase to the old.
    back: Turns,
    done: u16,
    /// Its length, or 0 once it is over.
    ticks: u16,
    odd: bool,
}

impl Jump {
    fn share(&self, done: u16) -> f64 {
        s_curve(f64::from(done) / f64::from(self.ticks))
    }
}

/// A phase that runs from the start of its module, or of the song.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Oscillator {
    /// At the end of this tick.
    phase: Turns,
    step: Turns,
    /// Its phase at the song's start, and the step that is set, before any glide or bend.
    origin: Turns,
    nominal: Turns,
    pace: Pace,
    /// Whether it has yet to take its phase from the song.
    due: bool,
    /// Whether it has just done so in its first tick, and is about to hear of the same jump again.
    fresh: bool,
    jump: Jump,
}

impl Oscillator {
    /// A free one that starts at `phase`, and turns by `step` in a tick.
    pub fn new(phase: Turns, step: Turns) -> Self {
        Self { phase, step, origin: phase, nominal: step, ..Self::default() }
    }

    /// One for smooth noise.
    pub fn wandering(rate: Rate) -> Self {
        Self::new(Turns::default(), Turns::new(WANDER_HZ * rate.tick()))
    }

    /// Turns by this much in each tick from now on. The phase makes no jump.
    #[inline(always)]
    pub fn set(&mut self, step: Turns, pace: Pace) {
        self.aim(step, pace);
        self.bend(step);
    }

    /// Gives the speed that places it in the song, for one whose own is given to [`Self::bend`].
    #[inline(always)]
    pub fn aim(&mut self, nominal: Turns, pace: Pace) {
        (self.nominal, self.pace) = (nominal, pace);
    }

    #[inline(always)]
    pub fn bend(&mut self, step: Turns) {
        self.step = step;
    }

    /// Returns the phase at the start of the tick.
    #[inline(always)]
    pub fn tick(&mut self, tick: &Tick) -> Turns {
        let from = self.phase;
        if !tick.first {
            self.phase = self.phase + self.step;
        }
        let song = tick.song.as_ref().filter(|song| song.all || self.pace != Pace::Free);
        if song.is_some() || self.jump.ticks != 0 {
            return from + self.follow(song, tick.first);
        }
        from
    }

    /// Returns how far the phase has jumped.
    #[inline(never)]
    fn follow(&mut self, song: Option<&Song>, first: bool) -> Turns {
        if self.jump.done < self.jump.ticks {
            self.jump.done += 1;
        } else {
            self.jump.ticks = 0;
        }
        let Some(song) = song else { return Turns::default() };
        let jumped = !core::mem::replace(&mut self.fresh, first) && song.jumped;
        self.due |= first || jumped || self.pace == Pace::Synced;
        if !self.due || self.jump.ticks != 0 {
            return Turns::default();
        }
        self.due = false;
        let way = self.after(song.frames.wrapping_add(if first { 0 } else { TICK as i64 }));
        let way = way - self.phase;
        let (error, speed) = (way.0 as i64, (self.nominal.0 as i64).abs());
        if !first
            && self.pace == Pace::Synced
            && error.unsigned_abs() <= (NEAR_TICKS * speed) as u64
        {
            self.phase = self.phase + Turns(error.clamp(-speed / SLIDE, speed / SLIDE) as u64);
            return Turns::default();
        }
        if !first && error != 0 {
            self.jump = Jump { back: -way, done: 1, ticks: song.jump_ticks, odd: !self.jump.odd };
        }
        self.phase = self.phase + way;
        way
    }

    /// The phase this many frames into the song.
    fn after(&self, frames: i64) -> Turns {
        let (step, tick) = (self.nominal.0 as i64, TICK as i64);
        let whole = frames.div_euclid(tick).wrapping_mul(step);
        self.origin + Turns(whole.wrapping_add(frames.rem_euclid(tick) * step / tick) as u64)
    }

    /// The phase at the end of this tick. What is heard of it goes through [`Self::wave`].
    #[inline(always)]
    pub fn turns(&self) -> Turns {
        self.phase
    }

    /// What `wave` gives at the end of this tick, with no click where the phase has jumped.
    #[inline(always)]
    pub fn wave(&self, wave: impl Fn(Turns) -> f64) -> f64 {
        let value = wave(self.phase);
        if self.jump.ticks == 0 { value } else { self.mixed(value, &wave) }
    }

    #[cold]
    #[inline(never)]
    fn mixed(&self, value: f64, wave: &dyn Fn(Turns) -> f64) -> f64 {
        lerp(wave(self.phase + self.jump.back), value, self.jump.share(self.jump.done))
    }

    /// After a jump: the way back to the old phase, and the new one's share at each end of the tick.
    #[inline(always)]
    pub fn leaving(&self) -> Option<(Turns, [f64; 2])> {
        let jump = &self.jump;
        (jump.ticks != 0).then(|| (jump.back, [jump.share(jump.done - 1), jump.share(jump.done)]))
    }

    /// Changes with each jump.
    pub fn has_jumped_oddly(&self) -> bool {
        self.jump.odd
    }
}
