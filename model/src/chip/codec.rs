//! Each revision's codec, and the I2C bus that sets up a WM8731.

use anyhow::{Result, ensure};

use super::pins::{Pin, Pins};
use super::registers::Registers;

pub const I2C: u32 = 0x4000_5800;
pub const I2C_END: u32 = I2C + 0x400;

const CR2: u32 = I2C + 4;
const ISR: u32 = I2C + 0x18;
const TXDR: u32 = I2C + 0x28;
/// START and STOP, which clear themselves.
const CR2_ORDERS: u32 = 3 << 13;
/// TXE, TXIS, STOPF and TC: every byte goes at once.
const ISR_DONE: u32 = 0x63;

const WM8731_ADDRESS: u32 = 0x1a;
const WM8731_RESET: usize = 15;
const WM8731_ACTIVE: usize = 9;
const WM8731_DEFAULTS: [u16; 10] = [0x97, 0x97, 0x79, 0x79, 0x0a, 0x08, 0x9f, 0x0a, 0, 0];

/// A revision of the Seed.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Revision {
    /// An AK4556, which PB11 holds in reset.
    Rev4,
    /// A WM8731, with its data pins the other way round. PD3 is grounded.
    Rev5,
    /// A PCM3060.
    Rev7,
    /// A TAC5242, with 32 bits and the right channel first.
    Seed3,
}

pub struct Codec {
    pub revision: Revision,
    /// A WM8731's registers.
    pub settings: [u16; 10],
    bus: Registers,
    first_byte: Option<u8>,
}

impl Codec {
    pub(super) fn new(revision: Revision) -> Self {
        Self { revision, settings: WM8731_DEFAULTS, bus: Registers::default(), first_byte: None }
    }

    /// The block of the SAI, 0 for A or 1 for B, whose data pin goes to the codec's input.
    pub(super) fn listens_to(&self) -> usize {
        (self.revision == Revision::Rev5).into()
    }

    pub(super) fn is_awake(&self, pins: &Pins) -> bool {
        match self.revision {
            Revision::Rev4 => pins.level(Pin('B', 11)) == Some(true),
            Revision::Rev5 => self.settings[WM8731_ACTIVE] == 1,
            Revision::Rev7 | Revision::Seed3 => true,
        }
    }

    /// The channel that a slot of the frame carries, and the bits of a word that are converted.
    pub(super) fn slot(&self, slot: usize) -> (usize, u32) {
        if self.revision == Revision::Seed3 { (1 - slot, !0) } else { (slot, !0xff) }
    }

    pub(super) fn read(&self, address: u32) -> u32 {
        if address == ISR { ISR_DONE } else { self.bus[address] }
    }

    pub(super) fn write(&mut self, address: u32, value: u32) -> Result<()> {
        self.bus[address] = if address == CR2 { value & !CR2_ORDERS } else { value };
        if address != TXDR {
            return Ok(());
        }
        ensure!(
            self.revision == Revision::Rev5 && self.bus.field(CR2, 1, 7) == WM8731_ADDRESS,
            "it writes to an I2C device that isn't there"
        );
        let Some(first) = self.first_byte.take() else {
            self.first_byte = Some(value as u8);
            return Ok(());
        };
        // Seven bits of address, and nine of data.
        match (usize::from(first >> 1), u16::from_be_bytes([first & 1, value as u8])) {
            (WM8731_RESET, _) => self.settings = WM8731_DEFAULTS,
            // Bit 8 of a level sets the other channel's too.
            (level @ 0..4, data @ 0x100..) => self.settings[level & 2..][..2].fill(data & 0xff),
            (register, data) => {
                ensure!(register < self.settings.len(), "the WM8731 has no register {register}");
                self.settings[register] = data;
            }
        }
        Ok(())
    }
}
