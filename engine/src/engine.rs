//! The engine as its callers see it.

use crate::chain::{Chain, Event};
use crate::dsp::{Rate, Sample};
use crate::effects::{self, Memory, Meters};
use crate::table::{Param, Settings};
use core::ops::RangeInclusive;

const RATES: RangeInclusive<u32> = 1_000..=768_000;

/// How many samples of memory an engine borrows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct MemoryNeed {
    /// The short lines, with their many moving taps, which belong in internal RAM.
    pub fast: usize,
    /// The delay's, the reverb's and the sampler's lines, which are read in runs and can be in
    /// external RAM behind a cache.
    pub slow: usize,
}

/// The memory that an engine needs at a sample rate.
pub const fn memory_need(rate: u32) -> MemoryNeed {
    let [fast, slow] = effects::regions(Rate(rate as f64)).1;
    MemoryNeed { fast, slow }
}

/// Why an engine could not start.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Error {
    /// The sample rate is not between 1 and 768 kHz.
    Rate(u32),
    /// The memory is smaller than this.
    Memory(MemoryNeed),
}

impl core::fmt::Display for Error {
    fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        match self {
            Self::Rate(rate) => {
                write!(
                    f,
                    "a sample rate of {rate} Hz is outside {} to {} Hz",
                    RATES.start(),
                    RATES.end()
                )
            }
            Self::Memory(MemoryNeed { fast, slow }) => {
                write!(f, "the engine needs {fast} samples of fast memory and {slow} of slow")
            }
        }
    }
}

impl core::error::Error for Error {}

/// The chain of effects, with the memory that it borrows: a `Vec<Sample>` or a `&mut [Sample]`.
pub struct Engine<M> {
    chain: Chain,
    rate: u32,
    fast: M,
    slow: M,
}

impl<M: AsMut<[Sample]>> Engine<M> {
    /// An engine with the default settings. It clears the memory that it uses.
    ///
    /// # Errors
    ///
    /// If the rate is not between 1 and 768 kHz, or the memory is less than [`memory_need`].
    pub fn new(rate: u32, mut fast: M, mut slow: M) -> Result<Self, Error> {
        prepare(rate, [fast.as_mut(), slow.as_mut()])?;
        Ok(Self { chain: Chain::new(Rate(f64::from(rate)), Settings::default()), rate, fast, slow })
    }

    /// [`Self::reset`] at another rate, in the same memory.
    ///
    /// # Errors
    ///
    /// As for [`Self::new`]. The engine is then unchanged.
    pub fn set_rate(&mut self, rate: u32) -> Result<(), Error> {
        prepare(rate, [self.fast.as_mut(), self.slow.as_mut()])?;
        self.rate = rate;
        self.restart();
        Ok(())
    }

    /// Makes the engine as a new one with the same settings: silent, with no key held and its clock
    /// and random numbers at their start. It clears the memory of the modules that have run.
    pub fn reset(&mut self) {
        self.chain.clear([self.fast.as_mut(), self.slow.as_mut()]);
        self.restart();
    }

    fn restart(&mut self) {
        self.chain = Chain::new(Rate(f64::from(self.rate)), self.settings().clone());
    }

    /// Frames a second.
    pub fn rate(&self) -> u32 {
        self.rate
    }

    /// The counts that were last set.
    pub fn settings(&self) -> &Settings {
        self.chain.settings()
    }

    /// Sets a parameter to the nearest count in range. Before the first frame this applies at once;
    /// after it, the change starts at the next tick and makes no click.
    pub fn set(&mut self, param: Param, count: i32) {
        self.apply(Event::Set(param, count));
    }

    /// Sets every parameter.
    pub fn load(&mut self, settings: &Settings) {
        Param::all().for_each(|param| self.set(param, settings.get(param)));
    }

    /// Takes a change or a note.
    pub fn apply(&mut self, event: Event) {
        self.chain.apply(event);
    }

    /// Processes any number of frames in place: as many as the shorter channel has.
    pub fn process(&mut self, left: &mut [Sample], right: &mut [Sample]) {
        self.chain.process([left, right], [self.fast.as_mut(), self.slow.as_mut()]);
    }

    /// [`Self::process`] through [`from_f32`](crate::from_f32) and [`to_f32`](crate::to_f32). Once
    /// bypass has faded in, samples pass untouched unless they are NaN, infinite or subnormal.
    pub fn process_f32(&mut self, left: &mut [f32], right: &mut [f32]) {
        self.chain.process_f32([left, right], [self.fast.as_mut(), self.slow.as_mut()]);
    }

    /// What the modules are doing at this moment.
    pub fn meters(&self) -> Meters {
        self.chain.meters()
    }
}

fn prepare(rate: u32, [fast, slow]: Memory) -> Result<(), Error> {
    if !RATES.contains(&rate) {
        return Err(Error::Rate(rate));
    }
    let need = memory_need(rate);
    let (Some(fast), Some(slow)) = (fast.get_mut(..need.fast), slow.get_mut(..need.slow)) else {
        return Err(Error::Memory(need));
    };
    fast.fill(Sample::ZERO);
    slow.fill(Sample::ZERO);
    Ok(())
}
