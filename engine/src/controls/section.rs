//! Rows under a common name, such as one voice's.

use super::row::Names;
use super::{Condition, Parts, Row, same};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Section {
    pub id: &'static str,
    pub name: &'static str,
    pub rows: &'static [Row],
    /// Places and defaults that differ from the rows' own.
    pub defaults: &'static [(usize, f64)],
    pub parts: Parts,
    pub matters: Condition,
}

impl Section {
    /// A module's own rows, which have no name and come first.
    pub const fn main(rows: &'static [Row]) -> Self {
        Self::named(("", ""), rows, &[])
    }

    pub const fn named(
        (id, name): Names,
        rows: &'static [Row],
        defaults: &'static [(usize, f64)],
    ) -> Self {
        Self { id, name, rows, defaults, parts: Parts::NONE, matters: |_| true }
    }

    /// A move of any of its rows is a move of that part.
    pub const fn part_of(self, parts: Parts) -> Self {
        Self { parts, ..self }
    }

    /// None of its rows has any effect unless `matters` holds.
    pub const fn when(self, matters: Condition) -> Self {
        Self { matters, ..self }
    }

    /// Where each of the sections with these ids starts, for [`super::Controls::section`]. In a
    /// constant, a wrong id stops the build.
    pub const fn starts<const N: usize>(sections: &[Self], ids: [&str; N]) -> [usize; N] {
        let (mut starts, mut n) = ([0; N], 0);
        while n < N {
            let mut section = 0;
            while !same(sections[section].id, ids[n]) {
                starts[n] += sections[section].rows.len();
                section += 1;
                assert!(section < sections.len(), "no section has this id");
            }
            n += 1;
        }
        starts
    }
}
