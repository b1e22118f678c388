//! Each effect's share of the caller's memory.

use super::{DESCRIPTORS, Id, Twins, reverb};
use crate::dsp::{Plan, Rate, Sample};

/// One for each module, and then one for each twin.
pub(crate) const REGIONS: usize = DESCRIPTORS.len() + Twins::IDS.len();

/// The fast memory, the slow, and any spare internal RAM that a pedal lends.
pub(crate) type Memory<'a> = [&'a mut [Sample]; 3];
const SPARE: usize = 2;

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
    /// The samples of the spare memory that can stand in for its first ones, and whether they do.
    spare: usize,
    in_spare: bool,
}

impl Region {
    pub fn has_spare(&self) -> bool {
        self.spare != 0
    }

    /// While it is clear, moves it to the spare memory if it has any and that is enough.
    pub fn place(&mut self, compact: bool) {
        self.in_spare = compact && self.has_spare();
    }

    pub fn length_in_place(&self) -> usize {
        if self.in_spare { self.spare } else { self.length }
    }

    #[inline]
    pub fn of<'m>(&self, memory: &'m mut Memory) -> &'m mut [Sample] {
        if self.in_spare {
            return &mut memory[SPARE][..self.spare];
        }
        &mut memory[usize::from(self.memory)][self.start..self.start + self.length]
    }
}

/// Every region, and the sizes of the fast and the slow memory.
pub(crate) const fn regions(rate: Rate) -> ([Region; REGIONS], [usize; 2]) {
    let mut regions =
        [Region { memory: 0, start: 0, length: 0, spare: 0, in_spare: false }; REGIONS];
    let (mut sizes, mut n) = ([0; 2], 0);
    while n < REGIONS {
        let (slow, length) = (LINES[n].slow, LINES[n].samples(rate));
        regions[n] =
            Region { memory: slow as u8, start: sizes[slow as usize], length, ..regions[n] };
        sizes[slow as usize] += length;
        n += 1;
    }
    (regions, sizes)
}

/// The regions, with the spare memory given to the reverb if its classic tanks fit. Their many lines
/// make nearly all of the slow memory's cache misses.
pub(crate) fn regions_with(rate: Rate, spare: usize) -> [Region; REGIONS] {
    let (mut regions, _) = regions(rate);
    let need = reverb::COMPACT.samples(rate);
    if need <= spare {
        regions[Id::reverb as usize].spare = need;
    }
    regions
}
