//! The GPIO ports and ADC1, and what is wired to them.

use std::collections::{BTreeMap, BTreeSet};

use super::Revision;
use super::registers::Registers;

pub const GPIO: u32 = 0x5802_0000;
pub const GPIO_END: u32 = GPIO + 11 * PORT_BYTES;
pub const ADC: u32 = 0x4002_2000;
pub const ADC_END: u32 = ADC + 0x400;

const PORT_BYTES: u32 = 0x400;
// Offsets in a port.
const MODER: u32 = 0;
const PUPDR: u32 = 0x0c;
const IDR: u32 = 0x10;
const ODR: u32 = 0x14;
const BSRR: u32 = 0x18;
const AFR: u32 = 0x20;

const ADC_ISR: u32 = ADC;
const ADC_CR: u32 = ADC + 8;
const ADC_SQR1: u32 = ADC + 0x30;
const ADC_DR: u32 = ADC + 0x40;
/// ADCAL, ADSTP and ADSTART, which clear themselves when their work is done.
const ADC_ORDERS: u32 = 1 << 31 | 1 << 4 | 1 << 2;
const CONVERSION_CYCLES: u64 = 1_800;

/// A port's letter and a pin's number in it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Pin(pub char, pub u32);

impl Pin {
    fn port(self) -> u32 {
        GPIO + (u32::from(self.0) - u32::from('A')) * PORT_BYTES
    }
}

pub struct Pins {
    /// Those that a switch, or the Seed itself, holds to ground.
    pub grounded: BTreeSet<Pin>,
    /// What each of the converter's channels reads. Others read half of the range.
    pub voltages: BTreeMap<u32, u16>,
    registers: Registers,
}

impl Pins {
    pub(super) fn new(revision: Revision) -> Self {
        let grounded = (revision == Revision::Rev5).then_some(Pin('D', 3)).into_iter().collect();
        Self { grounded, voltages: BTreeMap::new(), registers: Registers::default() }
    }

    pub(super) fn reset(&mut self) {
        self.registers = Registers::default();
    }

    /// The level that the firmware drives, if the pin is an output.
    pub fn level(&self, pin: Pin) -> Option<bool> {
        (self.mode(pin) == 1).then(|| self.registers.field(pin.port() + ODR, pin.1, 1) == 1)
    }

    /// The number of the alternate function that has the pin, if one has.
    pub fn function(&self, pin: Pin) -> Option<u32> {
        let register = pin.port() + AFR + pin.1 / 8 * 4;
        (self.mode(pin) == 2).then(|| self.registers.field(register, pin.1 % 8 * 4, 4))
    }

    fn mode(&self, pin: Pin) -> u32 {
        self.registers.field(pin.port() + MODER, 2 * pin.1, 2)
    }

    /// A pin without a pull-up reads low.
    fn is_high(&self, pin: Pin) -> bool {
        self.registers.field(pin.port() + PUPDR, 2 * pin.1, 2) == 1 && !self.grounded.contains(&pin)
    }

    pub(super) fn read(&self, address: u32, now: &mut u64) -> u32 {
        match address {
            // Ready, and every conversion has ended.
            ADC_ISR => 0xf,
            ADC_DR => {
                *now += CONVERSION_CYCLES;
                let channel = self.registers.field(ADC_SQR1, 6, 5);
                self.voltages.get(&channel).map_or(0x8000, |&voltage| voltage.into())
            }
            GPIO.. if address % PORT_BYTES == IDR => {
                let port = char::from(b'A' + ((address - GPIO) / PORT_BYTES) as u8);
                (0..16).map(|number| u32::from(self.is_high(Pin(port, number))) << number).sum()
            }
            _ => self.registers[address],
        }
    }

    pub(super) fn write(&mut self, address: u32, value: u32) {
        match address {
            ADC_CR => self.registers[address] = value & !ADC_ORDERS,
            GPIO.. if address % PORT_BYTES == BSRR => {
                let levels = &mut self.registers[address - BSRR + ODR];
                *levels = *levels & !(value >> 16) | value & 0xffff;
            }
            _ => self.registers[address] = value,
        }
    }
}
