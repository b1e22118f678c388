//! USART1's receiver, without its FIFO, and the MIDI cable that leads to it.

use std::collections::VecDeque;

use super::clocks::Clocks;
use super::pins::{Pin, Pins};
use super::registers::Registers;
use crate::CORE_HZ;

pub const BASE: u32 = 0x4001_1000;
pub const END: u32 = BASE + 0x400;

const CR1: u32 = BASE;
const BRR: u32 = BASE + 0x0c;
const ISR: u32 = BASE + 0x1c;
const RDR: u32 = BASE + 0x24;

/// UE and RE.
const RECEIVING: u32 = 0b101;
/// Nine or seven bits, parity, eight samples a bit, and the FIFO.
const OTHER_MODES: u32 = 1 << 28 | 1 << 12 | 1 << 10 | 1 << 15 | 1 << 29;
/// Its flag in ISR, and its interrupt's switch in CR1.
const RXNE: u32 = 1 << 5;
/// Each pin that can be its input, with the alternate function that makes it so.
const INPUTS: [(Pin, u32); 2] = [(Pin('B', 7), 7), (Pin('B', 15), 4)];

const BAUD: u64 = 31_250;
/// With its start and stop bits.
const BYTE_CYCLES: u64 = 10 * CORE_HZ / BAUD;

#[derive(Default)]
pub struct Uart {
    /// The bytes that it wasn't set up for, or that came before the last was read.
    pub lost: usize,
    cable: VecDeque<(Pin, u8)>,
    /// When the byte at the front of the cable will have come.
    due: Option<u64>,
    received: Option<u8>,
    registers: Registers,
}

impl Uart {
    /// Sends bytes to a pin, back to back, after any that are on their way.
    pub fn send(&mut self, pin: Pin, bytes: impl IntoIterator<Item = u8>) {
        self.cable.extend(bytes.into_iter().map(|byte| (pin, byte)));
    }

    pub fn is_quiet(&self) -> bool {
        self.cable.is_empty()
    }

    pub(super) fn reset(&mut self) {
        (self.registers, self.received) = Default::default();
    }

    pub(super) fn catch_up(&mut self, now: u64, pins: &Pins, clocks: &Clocks) {
        while let Some(&(pin, byte)) = self.cable.front() {
            let due = *self.due.get_or_insert(now + BYTE_CYCLES);
            if now < due {
                return;
            }
            self.cable.pop_front();
            self.due = self.cable.front().map(|_| due + BYTE_CYCLES);
            let baud = clocks.usart1_hz().unwrap_or(0.0) / f64::from(self.registers[BRR]);
            let hears = self.registers[CR1] & (RECEIVING | OTHER_MODES) == RECEIVING
                && (baud / BAUD as f64 - 1.0).abs() < 0.01
                && pins.function(pin).is_some_and(|function| INPUTS.contains(&(pin, function)));
            self.lost += usize::from(!hears || self.received.replace(byte).is_some());
        }
    }

    pub(super) fn interrupt(&self) -> bool {
        self.received.is_some() && self.registers[CR1] & RXNE != 0
    }

    pub(super) fn read(&mut self, address: u32) -> u32 {
        match address {
            ISR => self.received.map_or(0, |_| RXNE),
            RDR => self.received.take().map_or(0, u32::from),
            _ => self.registers[address],
        }
    }

    pub(super) fn write(&mut self, address: u32, value: u32) {
        self.registers[address] = value;
    }
}
