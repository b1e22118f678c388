//! The rows that belong to no module.

use crate::controls::{Row, rows};

rows! { GLOBALS:
    INPUT_GAIN = Row::db(("input.gain", "Input Gain"), [-60.0, 24.0, 0.0])
        .help("Gain before the chain.");
    OUTPUT_GAIN = Row::db(("output.gain", "Output Gain"), [-60.0, 24.0, 0.0])
        .help("Gain after the chain.");
    MUTE = Row::switch(("output.mute", "Mute"), false).glides()
        .help("Silences the output.");
    BYPASS = Row::switch(("bypass", "Bypass"), false)
        .help("Passes the input untouched.");
    TEMPO = Row::number(("tempo", "Tempo"), "BPM", [30.0, 300.0, 120.0]).decimals(2).steps()
        .help("The tempo for synced modules. A host's own tempo takes its place.");
}
