//! Diptych without a DAW: the plugin and its panel on a sound card or on JACK.

fn main() -> std::process::ExitCode {
    diptych_plugin::standalone::run()
}
