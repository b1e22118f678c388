//! Each module's look, checked at compile time. It is a static of its own, which firmware leaves out.

use super::text::Text;
use super::{Module, Param};
use crate::controls::Kind;
use crate::effects::{DESCRIPTORS, Look, Meters, Picture};

/// With the module's switch, they fill a hardware controller's page of eight.
const MOST_LEADING: usize = 7;
const LEADING_BY_DEFAULT: usize = 4;

#[derive(Clone, Copy)]
struct Entry {
    look: Look,
    leading: [Param; MOST_LEADING],
    count: usize,
}

impl Entry {
    const EMPTY: Self = Self { look: Look::PLAIN, leading: [Param::BYPASS; _], count: 0 };

    const fn new(module: Module) -> Self {
        let look = DESCRIPTORS[module.index()].look;
        assert!(
            matches!(look.picture, Picture::Levels { .. }) == look.dynamics.is_some()
                && matches!(look.picture, Picture::Echoes) == look.echo_seconds.is_some(),
            "a picture of levels goes with `dynamics`, and one of echoes with `echo_seconds`"
        );
        let mut entry = Self { look, ..Self::EMPTY };
        while entry.count < look.leading.len() {
            let id = Text::join(&[module.id(), look.leading[entry.count]], b'.');
            entry.lead(Param::named(id.as_str()));
        }
        let mut rows = module.rows();
        while look.leading.is_empty() && entry.count < LEADING_BY_DEFAULT && rows.start < rows.end {
            let param = Param(rows.start as u16);
            if matches!(param.kind(), Kind::Number) {
                entry.lead(param);
            }
            rows.start += 1;
        }
        entry
    }

    const fn lead(&mut self, param: Param) {
        assert!(self.count < MOST_LEADING, "at most seven rows lead");
        self.leading[self.count] = param;
        self.count += 1;
    }
}

static LOOKS: [Entry; Module::COUNT] = {
    let (mut entries, mut n) = ([Entry::EMPTY; Module::COUNT], 0);
    while n < Module::COUNT {
        entries[n] = Entry::new(Module::ALL[n]);
        n += 1;
    }
    entries
};

impl Module {
    /// The few parameters that a player reaches for: at most seven, in a panel's order.
    pub fn leading(self) -> &'static [Param] {
        let entry = &LOOKS[self.index()];
        &entry.leading[..entry.count]
    }

    /// Its colour on a dark panel: red, green and blue.
    pub fn colour(self) -> [u8; 3] {
        let [_, colour @ ..] = self.look().colour.to_be_bytes();
        colour
    }

    /// The picture that shows best what it does.
    pub fn picture(self) -> Picture {
        self.look().picture
    }

    /// Its gain on these meters, if its picture is [`Picture::Levels`].
    pub fn gain_db(self, meters: &Meters) -> Option<f32> {
        self.look().dynamics.map(|dynamics| (dynamics.meter)(meters))
    }

    pub(crate) fn look(self) -> &'static Look {
        &LOOKS[self.index()].look
    }
}
