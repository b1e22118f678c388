//! When a row matters.

/// Whether the other settings leave a row or a section any effect. Only a panel asks, to fade it.
pub(crate) type Condition = fn(Counts) -> bool;

/// One section's counts, by the places that its `rows!` gave them.
#[derive(Clone, Copy)]
pub(crate) struct Counts<'a> {
    module: &'a [i32],
    start: usize,
}

impl<'a> Counts<'a> {
    /// The section that is `start` rows into the module's.
    pub fn new(module: &'a [i32], start: usize) -> Self {
        Self { module, start }
    }

    /// The module's main section.
    pub fn main(self) -> Self {
        Self { start: 0, ..self }
    }

    /// A choice's place in its list, or a whole number.
    pub fn choice(self, row: usize) -> usize {
        self.module[self.start + row] as usize
    }

    /// For a switch, or a `sync`.
    pub fn is_off(self, row: usize) -> bool {
        self.choice(row) == 0
    }
}
