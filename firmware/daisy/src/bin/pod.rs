//! The Daisy Pod.

#![no_std]
#![no_main]

use diptych_daisy::{Jack, Led, Panel, encoder, footswitch, knob};

#[cortex_m_rt::entry]
fn main() -> ! {
    diptych_daisy::run(|pins| Panel {
        name: "Daisy Pod",
        mono_input: false,
        knobs: [knob(pins.d21), knob(pins.d15), None, None, None, None],
        footswitches: [
            footswitch(pins.d27, Led::rgb(pins.d20, pins.d19, pins.d18)),
            footswitch(pins.d28, Led::rgb(pins.d17, pins.d24, pins.d23)),
            None,
            None,
        ],
        encoder: encoder(pins.d26, pins.d25, pins.d13),
        midi: Some(Jack::d14(pins.d14)),
        ..Panel::default()
    })
}
