//! The Terrarium and Hothouse pedal boards, which share their pins.

#![no_std]
#![no_main]

use diptych_daisy::{Led, Panel, footswitch, knob};

#[cortex_m_rt::entry]
fn main() -> ! {
    diptych_daisy::run(|pins| Panel {
        name: "Daisy Seed on a Terrarium or Hothouse",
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
    })
}
