//! All that is known of an effect without running it.

use super::Look;
use super::region::Lines;
use crate::controls::Section;

/// An effect's part of the parameter table, its look, and the memory that it needs. It is read only
/// at compile time, so that a program links just the parts that it uses.
pub(crate) struct Descriptor {
    pub id: &'static str,
    pub name: &'static str,
    pub help: &'static str,
    pub sections: &'static [Section],
    pub on_by_default: bool,
    /// The release that brought it.
    pub since: u8,
    pub look: Look,
    pub(super) lines: Lines,
}

impl Descriptor {
    pub const fn new(
        (id, name): (&'static str, &'static str),
        help: &'static str,
        sections: &'static [Section],
    ) -> Self {
        Self {
            id,
            name,
            help,
            sections,
            on_by_default: false,
            since: 1,
            look: Look::PLAIN,
            lines: Lines::NONE,
        }
    }

    pub const fn with_look(self, look: Look) -> Self {
        Self { look, ..self }
    }

    /// Memory for `count` lines that are `seconds` long in all.
    pub const fn with_lines(self, count: usize, seconds: f64) -> Self {
        Self { lines: Lines { count, seconds, ..Lines::NONE }, ..self }
    }

    /// The same, in the memory that may be external.
    pub const fn with_slow_lines(self, count: usize, seconds: f64) -> Self {
        Self { lines: Lines { count, seconds, fixed: 0, slow: true }, ..self }
    }

    /// The most that it can need for an asset: `seconds` of samples, and `fixed` more.
    pub const fn with_asset_memory(self, seconds: f64, fixed: usize) -> Self {
        Self { lines: Lines { count: 0, seconds, fixed, slow: true }, ..self }
    }
}
