//! Each effect's share of the caller's memory.

use super::DESCRIPTORS;
use crate::chain::Memory;
use crate::dsp::{Plan, Rate, Sample};
use crate::params::Module;

#[derive(Clone, Copy)]
pub(super) struct Lines {
    pub count: usize,
    pub seconds: f64,
    pub slow: bool,
}

impl Lines {
    pub const NONE: Self = Self { count: 0, seconds: 0.0, slow: false };

    pub const fn samples(&self, rate: Rate) -> usize {
        rate.frames(self.seconds) as usize + self.count * Plan::OVERHEAD
    }
}

/// Apart from the descriptors, so that firmware need not link their text.
const LINES: [Lines; Module::COUNT] = {
    let (mut lines, mut n) = ([Lines::NONE; Module::COUNT], 0);
    while n < Module::COUNT {
        lines[n] = DESCRIPTORS[n].lines;
        n += 1;
    }
    lines
};

#[derive(Clone, Copy)]
pub(crate) struct Region {
    slow: bool,
    start: usize,
    pub length: usize,
}

impl Region {
    #[inline]
    pub fn of<'m>(&self, memory: &'m mut Memory) -> &'m mut [Sample] {
        &mut memory[usize::from(self.slow)][self.start..self.start + self.length]
    }
}

/// Every module's region, and the sizes of the fast and the slow memory.
pub(crate) const fn regions(rate: Rate) -> ([Region; Module::COUNT], [usize; 2]) {
    let mut regions = [Region { slow: false, start: 0, length: 0 }; Module::COUNT];
    let (mut sizes, mut n) = ([0; 2], 0);
    while n < Module::COUNT {
        let (slow, length) = (LINES[n].slow, LINES[n].samples(rate));
        regions[n] = Region { slow, start: sizes[slow as usize], length };
        sizes[slow as usize] += length;
        n += 1;
    }
    (regions, sizes)
}
