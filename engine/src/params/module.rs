//! A handle to one module.

use super::Param;
use super::table::{HEADER_LENGTH, ON_PLACE, SLOT_PLACE, STARTS};
use crate::effects::DESCRIPTORS;

/// One of the effects in the chain.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Module(pub(crate) u8);

/// Each module's id, name and help, apart from its rows so that firmware need not link those.
static WORDS: [[&str; 3]; Module::COUNT] = {
    let (mut words, mut n) = ([[""; 3]; Module::COUNT], 0);
    while n < Module::COUNT {
        words[n] = [DESCRIPTORS[n].id, DESCRIPTORS[n].name, DESCRIPTORS[n].help];
        n += 1;
    }
    words
};

impl Module {
    /// How many modules there are.
    pub const COUNT: usize = DESCRIPTORS.len();

    /// Every module, in the default order.
    pub fn all() -> impl ExactSizeIterator<Item = Self> + DoubleEndedIterator + Clone {
        (0..Self::COUNT as u8).map(Self)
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
        Param((STARTS[self.index()] + ON_PLACE) as u16)
    }

    /// Its `slot`.
    pub const fn slot(self) -> Param {
        Param((STARTS[self.index()] + SLOT_PLACE) as u16)
    }

    /// All its parameters, starting with `on` and `slot`.
    pub fn params(self) -> impl ExactSizeIterator<Item = Param> + DoubleEndedIterator + Clone {
        (STARTS[self.index()] as u16..STARTS[self.index() + 1] as u16).map(Param)
    }

    /// Where the effect's own rows start in the table.
    pub(crate) const fn first_row(self) -> usize {
        STARTS[self.index()] + HEADER_LENGTH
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
