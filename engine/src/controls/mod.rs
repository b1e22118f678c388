//! All that an effect reads: its rows, their values, the clock and the key that is held.

mod clock;
mod key;
mod lfo;
mod oscillator;
mod parts;
mod row;
mod section;
mod values;

pub(crate) use clock::Tick;
pub use clock::{Beats, Clock};
pub(crate) use key::Key;
pub(crate) use lfo::Lfo;
pub(crate) use oscillator::Oscillator;
pub(crate) use parts::Parts;
pub use row::Kind;
pub(crate) use row::{Motion, Row, SYNC, rows};
pub(crate) use section::Section;
pub(crate) use values::Controls;

/// `a == b`, for constants.
pub(crate) const fn same(a: &str, b: &str) -> bool {
    let (a, b, mut n) = (a.as_bytes(), b.as_bytes(), 0);
    while n < a.len() && n < b.len() && a[n] == b[n] {
        n += 1;
    }
    n == a.len() && n == b.len()
}
