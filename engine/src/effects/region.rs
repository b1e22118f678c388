//! Each effect's share of the caller's memory.

use super::{DESCRIPTORS, Id, Twins, reverb};
use crate::asset::layout::FAST_CAPTURE;
use crate::dsp::{Plan, Rate, Sample};

/// One for each module, and then one for each twin.
pub(crate) const REGIONS: usize = DESCRIPTORS.len() + Twins::IDS.len();

/// The fast memory, the slow, and any spare internal RAM that a pedal lends.
pub(crate) type Memory<'a> = [&'a mut [Sample]; 3];
const FAST: u8 = 0;
const SPARE: u8 = 2;
/// Regions start on a Cortex-M7's cache lines, if the memory does.
const CACHE_LINE: usize = 8;

#[derive(Clone, Copy)]
pub(super) struct Lines {
    pub count: usize,
    pub seconds: f64,
    /// Samples that it needs at any rate.
    pub fixed: usize,
    pub slow: bool,
}

impl Lines {
    pub const NONE: Self = Self { count: 0, seconds: 0.0, fixed: 0, slow: false };

    pub const fn samples(&self, rate: Rate) -> usize {
        rate.frames(self.seconds) as usize + self.count * Plan::OVERHEAD + self.fixed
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
struct Place {
    memory: u8,
    start: usize,
    length: usize,
}

#[derive(Clone, Copy)]
pub(crate) struct Region {
    /// Where it is now: at home, or in a faster place that can stand in for its first samples.
    place: Place,
    home: Place,
    faster: Place,
    /// The samples that count toward its rest. They don't depend on the place.
    pub length: usize,
}

impl Place {
    const NONE: Self = Self { memory: FAST, start: 0, length: 0 };
}

impl Region {
    pub const NONE: Self =
        Self { place: Place::NONE, home: Place::NONE, faster: Place::NONE, length: 0 };

    pub fn has_spare(&self) -> bool {
        self.faster.length != 0
    }

    /// While it is clear, moves it to the faster place if it has one and that is enough.
    pub fn place(&mut self, compact: bool) {
        self.place = if compact && self.has_spare() { self.faster } else { self.home };
    }

    /// The same for one that knows just how much it needs.
    pub fn fit(&mut self, samples: usize, may_move: bool) {
        self.place(may_move && samples <= self.faster.length);
        self.length = samples.min(self.home.length);
        self.place.length = self.length;
    }

    pub fn is_in_faster(&self) -> bool {
        self.place.memory != self.home.memory
    }

    pub fn length_in_place(&self) -> usize {
        self.place.length
    }

    #[inline]
    pub fn of<'m>(&self, memory: &'m mut Memory) -> &'m mut [Sample] {
        let Place { memory: which, start, length } = self.place;
        &mut memory[usize::from(which)][start..start + length]
    }
}

/// Every region, and the sizes of the fast and the slow memory.
pub(crate) const fn regions(rate: Rate) -> ([Region; REGIONS], [usize; 2]) {
    let mut regions = [Region::NONE; REGIONS];
    let (mut sizes, mut n) = ([0; 2], 0);
    while n < REGIONS {
        let (slow, length) = (LINES[n].slow, LINES[n].samples(rate));
        let home = Place { memory: slow as u8, start: sizes[slow as usize], length };
        regions[n] = Region { place: home, home, faster: Place::NONE, length };
        sizes[slow as usize] += length.next_multiple_of(CACHE_LINE);
        n += 1;
    }
    (regions, sizes)
}

/// The regions in fast and spare memory of these lengths. The spare goes to the reverb if its classic
/// tanks fit: their many lines would make nearly all of the slow memory's cache misses.
pub(crate) fn regions_with(rate: Rate, [fast, spare]: [usize; 2]) -> [Region; REGIONS] {
    let (mut regions, [mut start, _]) = regions(rate);
    let length = reverb::COMPACT.samples(rate);
    if length <= spare {
        regions[Id::reverb as usize].faster = Place { memory: SPARE, start: 0, length };
    }
    for (id, most) in [(Id::amp, FAST_CAPTURE), (Id::cab, usize::MAX)] {
        let length = fast.saturating_sub(start).min(most);
        regions[id as usize].faster = Place { memory: FAST, start, length };
        start += length;
    }
    // The chain lets only one of the two use it at a time.
    let (shared, pitch) = (regions[Id::amp as usize].faster, &mut regions[Id::pitch as usize]);
    if pitch.length <= shared.length {
        pitch.faster = Place { length: pitch.length, ..shared };
    }
    regions
}
