//! Finds out which codec the Seed has, and wakes it as libDaisy does.

use embassy_stm32::Peri;
use embassy_stm32::gpio::{AfType, AnyPin, Flex, Input, Level, Output, OutputType, Pull, Speed};
use embassy_stm32::i2c::{self, I2c};
use embassy_stm32::peripherals::{I2C2, PB11, PD3, PD4, PH4};
use embassy_time::{Duration, block_for};

/// The alternate function that gives a pin to SAI1.
const SAI1_FUNCTION: u8 = 6;

const WM8731_ADDRESS: u8 = 0x1a;
/// Each register and its nine bits, in order.
const WM8731_SETUP: [(u8, u16); 11] = [
    (15, 0),   // Reset.
    (0, 0x17), // Both line inputs at 0 dB.
    (1, 0x17),
    (2, 0), // Both headphone outputs muted.
    (3, 0),
    (4, 0x12), // The line input in, the DAC out, and the microphone muted.
    (5, 0),    // No de-emphasis, which would dull the treble.
    (6, 0x62), // Power to all but the microphone, the oscillator and the clock output.
    (7, 0x09), // 24 bits, left-justified, on our clocks.
    (8, 0),    // 256 master clocks a frame.
    (9, 1),    // Active.
];

#[derive(Clone, Copy, PartialEq)]
pub enum Codec {
    /// Rev4's AK4556 or Rev7's PCM3060, which are driven alike.
    Plain,
    /// Rev5's, whose data pins are the other way round.
    Wm8731,
    /// The Seed3's, which has 32 bits and the right channel first. No pin is known to mark it.
    Tac5242,
}

/// What the codecs are wired to.
pub struct Wires {
    /// Grounded on a Rev5.
    pub rev5: Peri<'static, PD3>,
    /// Grounded on a Seed2 DFM.
    pub dfm: Peri<'static, PD4>,
    /// An AK4556's reset, a WM8731's I2C data, or the de-emphasis of a DFM's PCM3060.
    pub control: Peri<'static, PB11>,
    pub i2c_clock: Peri<'static, PH4>,
    pub i2c: Peri<'static, I2C2>,
    /// The SAI's three clocks and two data lines.
    pub serial: [Peri<'static, AnyPin>; 5],
}

impl Codec {
    pub fn start(wires: Wires) -> Self {
        let marks = [Input::new(wires.rev5, Pull::Up), Input::new(wires.dfm, Pull::Up)];
        pause();
        let [rev5, dfm] = marks.map(|mark| mark.is_low());
        // A pin's driver lets go of it when it is dropped, so those that must last are forgotten.
        for pin in wires.serial {
            let mut pin = Flex::new(pin);
            let kind = AfType::output(OutputType::PushPull, Speed::Medium);
            pin.set_as_af_unchecked(SAI1_FUNCTION, kind);
            core::mem::forget(pin);
        }

        if rev5 {
            let mut config = i2c::Config::default();
            config.timeout = Duration::from_millis(10);
            let mut bus = I2c::new_blocking(wires.i2c, wires.i2c_clock, wires.control, config);
            for (register, value) in WM8731_SETUP {
                // Without its codec, a pedal can still talk to the computer.
                let word = u16::from(register) << 9 | value;
                _ = bus.blocking_write(WM8731_ADDRESS, &word.to_be_bytes());
                pause();
            }
            core::mem::forget(bus);
            return Self::Wm8731;
        }
        if cfg!(feature = "seed3") {
            // Its clocks must wait for 2 ms after its supplies are steady.
            pause();
            return Self::Tac5242;
        }
        let mut control = Output::new(wires.control, Level::Low, Speed::Low);
        pause();
        control.set_level((!dfm).into());
        core::mem::forget(control);
        Self::Plain
    }

    /// Whether its words have 32 bits and the right channel first. Other images drop that code.
    pub fn is_wide(self) -> bool {
        cfg!(feature = "seed3") && self == Self::Tac5242
    }
}

fn pause() {
    block_for(Duration::from_millis(1));
}
