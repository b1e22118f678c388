//! Each effect's share of the caller's memory.

use super::{DESCRIPTORS, Id, Twins};
use crate::dsp::{Plan, Rate, Sample};

/// One for each module, and then one for each twin.
pub(crate) const REGIONS: usize = DESCRIPTORS.len() + Twins::IDS.len();

/// The fast memory, the slow, and any spare internal RAM that a pedal lends.
pub(crate) type Memory<'a> = [&'a mut [Sample]; 3];
const SPARE: u8 = 2;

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
const LINES: [Lines; REGIONS] = {
    let (mut lines, mut n) = ([Lines::NONE; REGIONS], 0);
    while n < REGIONS {
        let twin = n.checked_sub(DESCRIPTORS.len());
        lines[n] =
            DESCRIPTORS[if let Some(twin) = twin { Twins::IDS[twin] as usize } else { n }].lines;
        n += 1;
    }
    lines
};

#[derive(Clone, Copy)]
pub(crate) struct Region {
    memory: u8,
    start: usize,
    pub length: usize,
}

impl Region {
    pub fn is_spare(&self) -> bool {
        self.memory == SPARE
    }

    #[inline]
    pub fn of<'m>(&self, memory: &'m mut Memory) -> &'m mut [Sample] {
        &mut memory[usize::from(self.memory)][self.start..self.start + self.length]
    }
}

/// Every region, and the sizes of the fast and the slow memory.
pub(crate) const fn regions(rate: Rate) -> ([Region; REGIONS], [usize; 2]) {
    let mut regions = [Region { memory: 0, start: 0, length: 0 }; REGIONS];
    let (mut sizes, mut n) = ([0; 2], 0);
    while n < REGIONS {
        let (slow, length) = (LINES[n].slow, LINES[n].samples(rate));
        regions[n] = Region { memory: slow as u8, start: sizes[slow as usize], length };
        sizes[slow as usize] += length;
        n += 1;
    }
    (regions, sizes)
}

/// The regions, with the reverb's in the spare memory if it fits. Its many lines make nearly all
/// of the slow memory's cache misses.
pub(crate) fn regions_with(rate: Rate, spare: usize) -> [Region; REGIONS] {
    let (mut regions, _) = regions(rate);
    let reverb = &mut regions[Id::reverb as usize];
    if reverb.length <= spare {
        (reverb.memory, reverb.start) = (SPARE, 0);
    }
    regions
}
