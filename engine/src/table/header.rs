//! The rows that every module starts with.

use crate::controls::{Row, rows};

pub(super) const LAST_SLOT: usize = 32;

rows! { HEADER:
    ON = Row::switch(("on", "On"), false)
        .help("Switches the module in. A module that is off passes its input exactly.");
    SLOT = Row::number(("slot", "Slot"), "", [1.0, LAST_SLOT as f64, 1.0]).decimals(0).steps()
        .help("The module's place in the chain: lower slots come first.");
}
