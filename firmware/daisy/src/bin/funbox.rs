//! GuitarML's Funbox, version 3.

#![no_std]
#![no_main]

use diptych_daisy::{Jack, Led, Panel, footswitch, knob, three_way};

#[cortex_m_rt::entry]
fn main() -> ! {
    diptych_daisy::run(|pins| Panel {
        name: "Daisy Seed on a Funbox",
        mono_input: true,
        knobs: [
            knob(pins.d16),
            knob(pins.d17),
            knob(pins.d18),
            knob(pins.d19),
            knob(pins.d20),
            knob(pins.d21),
        ],
        footswitches: [
            footswitch(pins.d25, Led::plain(pins.d22)),
            footswitch(pins.d26, Led::plain(pins.d23)),
            None,
            None,
        ],
        toggles: [
            three_way(pins.d14, pins.d13),
            three_way(pins.d7, pins.d10),
            three_way(pins.d2, pins.d4),
            None,
        ],
        expression: knob(pins.d15),
        midi: Some(Jack::d30(pins.d30)),
        ..Panel::default()
    })
}
