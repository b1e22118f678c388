//! A handle to one module.

use super::Param;
use super::entries::STARTS;
use super::header::{HEADER, LAST_SLOT, ON, SLOT};
use super::text::Text;
use crate::effects::{DESCRIPTORS, Id};
use core::ops::Range;

/// One of the effects in the chain.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Module(pub(crate) Id);

/// Each module's id, name and help, apart from its rows so that firmware need not link those.
static WORDS: [[&str; 3]; Module::COUNT] = {
    let (mut words, mut n) = ([[""; 3]; Module::COUNT], 0);
    while n < Module::COUNT {
        words[n] = [DESCRIPTORS[n].id, DESCRIPTORS[n].name, DESCRIPTORS[n].help];
        n += 1;
    }
    words
};

static TRAILS: [Option<Param>; Module::COUNT] = {
    let (mut params, mut n) = ([None; Module::COUNT], 0);
    while n < Module::COUNT {
        params[n] = Param::find(Text::join(&[DESCRIPTORS[n].id, "trails"], b'.').as_str());
        n += 1;
    }
    params
};

impl Module {
    /// How many modules there are. It grows from release to release.
    pub const COUNT: usize = DESCRIPTORS.len();

    pub(crate) const ALL: [Self; Self::COUNT] = {
        let (mut all, mut n) = ([Self(Id::ALL[0]); Self::COUNT], 0);
        while n < Self::COUNT {
            all[n] = Self(Id::ALL[n]);
            n += 1;
        }
        all
    };

    /// The rows of the effect that has the most.
    pub(super) const MOST_ROWS: usize = {
        let (mut most, mut n) = (0, 0);
        while n < Self::COUNT {
            let Range { start, end } = Self::ALL[n].rows();
            most = if end - start > most { end - start } else { most };
            n += 1;
        }
        most
    };

    /// Every module, in the default order.
    pub fn all() -> impl ExactSizeIterator<Item = Self> + DoubleEndedIterator + Clone {
        Self::ALL.iter().copied()
    }

    /// The module with exactly this id.
    pub fn find(id: &str) -> Option<Self> {
        Self::all().find(|module| module.id() == id)
    }

    /// Its place in [`Self::all`], which may change between releases.
    pub const fn index(self) -> usize {
        self.0 as usize
    }

    /// Such as `chorus`.
    pub const fn id(self) -> &'static str {
        WORDS[self.index()][0]
    }

    /// Such as "Chorus".
    pub const fn name(self) -> &'static str {
        WORDS[self.index()][1]
    }

    /// A line that says what it does.
    pub const fn help(self) -> &'static str {
        WORDS[self.index()][2]
    }

    /// Its `on` switch.
    pub const fn on(self) -> Param {
        Param((STARTS[self.index()] + ON) as u16)
    }

    /// Its `slot`.
    pub const fn slot(self) -> Param {
        Param((STARTS[self.index()] + SLOT) as u16)
    }

    /// Its `trails` switch, if it has one.
    pub const fn trails(self) -> Option<Param> {
        TRAILS[self.index()]
    }

    /// The share of its input that it passes as it is, where each parameter has this value.
    pub(crate) fn floor(self, value: impl Fn(Param) -> f64) -> f64 {
        self.0.floor(&|row| value(Param((self.rows().start + row) as u16)))
    }

    /// Its place in a set of modules.
    pub(crate) const fn bit(self) -> u32 {
        1 << self.index()
    }

    /// All its parameters, starting with `on` and `slot`.
    pub fn params(self) -> impl ExactSizeIterator<Item = Param> + DoubleEndedIterator + Clone {
        (STARTS[self.index()] as u16..STARTS[self.index() + 1] as u16).map(Param)
    }

    /// Each module's `slot`, and the count that puts it in this order. The counts are spread over
    /// the range, which has one each for up to 32 modules: sixteen get 2, 4 and so on to 32.
    pub fn slots_for(order: &[Self]) -> impl Iterator<Item = (Param, i32)> + Clone + '_ {
        let count = |place: usize| (place * LAST_SLOT / order.len()).max(1) as i32;
        order.iter().zip(1..).map(move |(module, place)| (module.slot(), count(place)))
    }

    /// Where the effect's own rows are in the table.
    pub(super) const fn rows(self) -> Range<usize> {
        STARTS[self.index()] + HEADER.len()..STARTS[self.index() + 1]
    }

    /// Sorts by ascending slot, and leaves ties as they are.
    pub(crate) fn sort(order: &mut [Self], slot: impl Fn(Self) -> i32) {
        for next in 1..order.len() {
            let mut at = next;
            while at > 0 && slot(order[at - 1]) > slot(order[at]) {
                order.swap(at - 1, at);
                at -= 1;
            }
        }
    }
}

impl core::fmt::Debug for Module {
    fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        f.write_str(self.id())
    }
}
