//! All that an effect reads: its rows, their values, the clock and the key that is held.

mod clock;
mod condition;
mod key;
mod lfo;
mod oscillator;
mod parts;
mod row;
mod section;
mod values;

pub use clock::{Beats, Clock};
pub(crate) use clock::{Song, Tick};
pub(crate) use condition::{Condition, Counts};
pub(crate) use key::Key;
pub(crate) use lfo::Lfo;
pub(crate) use oscillator::{Oscillator, Pace};
pub(crate) use parts::Parts;
pub use row::Kind;
pub(crate) use row::{Louder, Motion, Row, SYNC, rows};
pub(crate) use section::Section;
pub(crate) use values::Controls;

/// A choice's place in its list. In a constant, a wrong name stops the build.
pub(crate) const fn choice_named(choices: &[&str], name: &str) -> usize {
    let mut place = 0;
    while !same(choices[place], name) {
        place += 1;
        assert!(place < choices.len(), "no choice has this name");
    }
    place
}

/// `a == b`, for constants.
pub(crate) const fn same(a: &str, b: &str) -> bool {
    let (a, b, mut n) = (a.as_bytes(), b.as_bytes(), 0);
    while n < a.len() && n < b.len() && a[n] == b[n] {
        n += 1;
    }
    n == a.len() && n == b.len()
}
