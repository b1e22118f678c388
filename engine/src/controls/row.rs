//! How a parameter is declared.

use super::{Condition, Parts};

/// Declares rows: a slice of them under the first name, and each row's place under its own.
macro_rules! rows {
    ($list:ident: $($name:ident = $row:expr;)+) => {
        pub(crate) const $list: &[Row] = &[$($row),+];
        rows!(@number 0; $($name)+);
    };
    (@number $place:expr; $name:ident $($rest:ident)*) => {
        pub(crate) const $name: usize = $place;
        rows!(@number $name + 1; $($rest)*);
    };
    (@number $place:expr;) => {};
}
pub(crate) use rows;

/// What sort of control a parameter is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// A quantity in a unit.
    Number,
    /// Off at 0, on at 1.
    Switch,
    /// An index into [`Param::choices`](crate::Param::choices).
    Choice,
}

/// How a change reaches the sound.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Motion {
    /// Smoothed. A switch or a two-way choice passes through the values between 0 and 1.
    Glide,
    /// Smoothed more slowly, because it moves a delay and so bends the pitch.
    SlowGlide,
    /// At once: the effect makes the change clickless itself.
    Step,
    /// The module fades out, starts afresh and fades in.
    Restart,
}

/// Which way a row makes the sound louder, if it may.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Louder {
    Never,
    Upward,
    FromZero,
}

/// One parameter. Its numbers are in its unit.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Row {
    pub id: &'static str,
    pub label: &'static str,
    pub help: &'static str,
    pub unit: &'static str,
    pub kind: Kind,
    pub choices: &'static [&'static str],
    /// The most choices that it will ever have, if that is more than it has.
    pub room: u8,
    pub min: f64,
    pub max: f64,
    pub default: f64,
    pub decimals: u8,
    pub logarithmic: bool,
    pub motion: Motion,
    pub louder: Louder,
    pub parts: Parts,
    pub matters: Condition,
    pub since: u8,
}

/// A row's id and its label.
pub(super) type Names = (&'static str, &'static str);

impl Row {
    pub const fn number(
        (id, label): Names,
        unit: &'static str,
        [min, max, default]: [f64; 3],
    ) -> Self {
        Self {
            id,
            label,
            help: "",
            unit,
            kind: Kind::Number,
            choices: &[],
            room: 0,
            min,
            max,
            default,
            decimals: 1,
            logarithmic: false,
            motion: Motion::Glide,
            louder: Louder::Never,
            parts: Parts::NONE,
            matters: |_| true,
            since: 1,
        }
    }

    pub const fn percent(names: Names, default: f64) -> Self {
        Self { louder: Louder::FromZero, ..Self::number(names, "%", [0.0, 100.0, default]) }
    }

    pub const fn signed_percent(names: Names, limit: f64, default: f64) -> Self {
        Self { min: -limit, max: limit, ..Self::percent(names, default) }
    }

    pub const fn db(names: Names, range: [f64; 3]) -> Self {
        Self { louder: Louder::Upward, ..Self::number(names, "dB", range) }
    }

    pub const fn ms(names: Names, range: [f64; 3]) -> Self {
        Self::number(names, "ms", range).decimals(2).logarithmic()
    }

    /// A modulator's frequency.
    pub const fn rate(names: Names, range: [f64; 3]) -> Self {
        Self::number(names, "Hz", range).decimals(2).logarithmic()
    }

    /// A filter's frequency.
    pub const fn hz(names: Names, range: [f64; 3]) -> Self {
        Self::rate(names, range).decimals(1)
    }

    pub const fn switch(names: Names, default: bool) -> Self {
        let row = Self::number(names, "", [0.0, 1.0, default as u8 as f64]);
        Self { kind: Kind::Switch, ..row.decimals(0).steps() }
    }

    pub const fn choice(names: Names, choices: &'static [&'static str], default: usize) -> Self {
        let row = Self::number(names, "", [0.0, (choices.len() - 1) as f64, default as f64]);
        Self { kind: Kind::Choice, choices, ..row.decimals(0).steps() }
    }

    pub const fn help(self, help: &'static str) -> Self {
        Self { help, ..self }
    }

    pub const fn decimals(self, decimals: u8) -> Self {
        Self { decimals, ..self }
    }

    pub const fn logarithmic(self) -> Self {
        Self { logarithmic: true, ..self }
    }

    /// A move of this row is a move of that part.
    pub const fn part_of(self, parts: Parts) -> Self {
        Self { parts, ..self }
    }

    /// It has no effect unless `matters` holds of its section.
    pub const fn when(self, matters: Condition) -> Self {
        Self { matters, ..self }
    }

    /// Hosts get this many steps for a list of choices, so that it can grow under their automation.
    pub const fn with_room(self, room: u8) -> Self {
        Self { room, ..self }
    }

    /// It came with this release.
    pub const fn since(self, since: u8) -> Self {
        Self { since, ..self }
    }

    pub const fn glides(self) -> Self {
        Self { motion: Motion::Glide, ..self }
    }

    pub const fn glides_slowly(self) -> Self {
        Self { motion: Motion::SlowGlide, ..self }
    }

    pub const fn steps(self) -> Self {
        Self { motion: Motion::Step, ..self }
    }

    pub const fn restarts(self) -> Self {
        Self { motion: Motion::Restart, ..self }
    }
}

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
.part_of(Parts::TIMING)
.help("Follows the tempo with a note length: 1/1 is a bar, d is dotted and t a triplet.");
