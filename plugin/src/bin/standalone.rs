//! Diptych without a DAW: the plugin and its panel on a sound card or on JACK.

use std::process::ExitCode;

fn main() -> ExitCode {
    if nice_plug::nice_export_standalone::<diptych_plugin::Diptych>() {
        ExitCode::SUCCESS
    } else {
        ExitCode::from(2)
    }
}
