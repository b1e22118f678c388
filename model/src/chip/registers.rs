//! Registers that keep what they are given.

use std::collections::BTreeMap;
use std::ops::{Index, IndexMut};

/// Words by address. Each starts as zero.
#[derive(Default)]
pub struct Registers(BTreeMap<u32, u32>);

impl Registers {
    pub fn with(values: &[(u32, u32)]) -> Self {
        Self(values.iter().copied().collect())
    }

    /// The `width` bits of a register from bit `low` up.
    pub fn field(&self, address: u32, low: u32, width: u32) -> u32 {
        self[address] >> low & ((1 << width) - 1)
    }
}

impl Index<u32> for Registers {
    type Output = u32;

    fn index(&self, address: u32) -> &u32 {
        self.0.get(&address).unwrap_or(&0)
    }
}

impl IndexMut<u32> for Registers {
    fn index_mut(&mut self, address: u32) -> &mut u32 {
        self.0.entry(address).or_default()
    }
}
