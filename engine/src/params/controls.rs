//! Parameters as an effect reads them.

use super::table::global;
use super::{Module, Param, Row, Settings};
use crate::dsp::from_db;

/// The `sync` row that every module with a rate or a time shares.
pub(crate) const SYNC: Row = Row::choice(
    ("sync", "Sync"),
    &[
        "off", "4/1d", "4/1", "4/1t", "2/1d", "2/1", "2/1t", "1/1d", "1/1", "1/1t", "1/2d", "1/2",
        "1/2t", "1/4d", "1/4", "1/4t", "1/8d", "1/8", "1/8t", "1/16d", "1/16", "1/16t", "1/32d",
        "1/32", "1/32t",
    ],
    0,
)
.help("Follows the tempo with a note length: 1/1 is a bar, d is dotted and t a triplet.");

/// Every parameter's value in its unit.
#[derive(Clone)]
pub(crate) struct Values(pub(super) [f64; Param::COUNT]);

impl Values {
    pub fn of(settings: &Settings) -> Self {
        Self(core::array::from_fn(|index| settings.value(Param(index as u16))))
    }

    pub fn globals(&self) -> Controls<'_> {
        Controls { values: &self.0, tempo: self.0[global::TEMPO], moved: !0 }
    }

    pub fn controls(&self, module: Module) -> Controls<'_> {
        Controls { values: &self.0[module.first_row()..], ..self.globals() }
    }
}

/// One section's values, by the places that its `rows!` gave them.
#[derive(Clone, Copy)]
pub(crate) struct Controls<'a> {
    values: &'a [f64],
    tempo: f64,
    /// A bit for each row that has moved in this tick.
    moved: u128,
}

impl Controls<'_> {
    /// The section that starts `rows` further on.
    pub fn skip(self, rows: usize) -> Self {
        Self { values: &self.values[rows..], moved: self.moved >> rows, ..self }
    }

    pub fn with_moved(self, moved: u128) -> Self {
        Self { moved, ..self }
    }

    /// Whether any of these rows has moved in this tick, for sums that are too dear to repeat.
    pub fn moved(self, rows: core::ops::Range<usize>) -> bool {
        self.moved >> rows.start & ((1 << rows.len()) - 1) != 0
    }

    /// In the row's unit.
    pub fn get(self, row: usize) -> f64 {
        self.values[row]
    }

    /// A percentage, as a share of 1.
    pub fn share(self, row: usize) -> f64 {
        self.get(row) / 100.0
    }

    /// Milliseconds, as seconds.
    pub fn seconds(self, row: usize) -> f64 {
        self.get(row) / 1000.0
    }

    /// Decibels, as a linear gain.
    pub fn gain(self, row: usize) -> f64 {
        from_db(self.get(row))
    }

    /// Degrees, as cycles.
    pub fn cycles(self, row: usize) -> f64 {
        self.get(row) / 360.0
    }

    pub fn choice(self, row: usize) -> usize {
        self.get(row) as usize
    }

    pub fn is_on(self, row: usize) -> bool {
        self.get(row) != 0.0
    }

    /// The note length of a [`SYNC`] row in seconds, unless it is off.
    pub fn synced(self, row: usize) -> Option<f64> {
        let note = self.choice(row).checked_sub(1)?;
        let beats = 16.0 / f64::from(1 << (note / 3)) * [1.5, 1.0, 2.0 / 3.0][note % 3];
        Some(beats * 60.0 / self.tempo)
    }

    /// A rate in Hz, or the note length's if its `sync` is on.
    pub fn hz(self, rate: usize, sync: usize) -> f64 {
        self.synced(sync).map_or(self.get(rate), |seconds| 1.0 / seconds)
    }
}
