//! The QUADSPI controller in its indirect modes, and the IS25LP064 behind it.

use std::collections::VecDeque;
use std::ops::Range;

use anyhow::{Result, bail, ensure};

use super::registers::Registers;
use crate::MILLISECOND;

pub const BASE: u32 = 0x5200_5000;
pub const END: u32 = BASE + 0x400;

const CR: u32 = BASE;
const SR: u32 = BASE + 8;
const FCR: u32 = BASE + 0x0c;
const DLR: u32 = BASE + 0x10;
const CCR: u32 = BASE + 0x14;
const AR: u32 = BASE + 0x18;
const DR: u32 = BASE + 0x20;

const ABORT: u32 = 1 << 1;
const COMPLETE: u32 = 1 << 1;
const THRESHOLD: u32 = 1 << 2;
const BUSY: u32 = 1 << 5;

const PROGRAM: u32 = 0x02;
const READ: u32 = 0x03;
const READ_STATUS: u32 = 0x05;
const WRITE_ENABLE: u32 = 0x06;
const RESET_ENABLE: u32 = 0x66;
const RESET: u32 = 0x99;
const ERASE_SECTOR: u32 = 0xd7;

const BYTES: usize = 8 << 20;
/// The bootloader's own area and the image.
const PROTECTED: Range<usize> = 0..0x4_0000 + (480 << 10);
const PAGE_BYTES: usize = 256;
const SECTOR_BYTES: usize = 4096;
/// The data sheet's typical times, and a byte on one line at 30 MHz.
const ERASE_MILLISECONDS: u64 = 70;
const PROGRAM_CYCLES: u64 = MILLISECOND / 5;
const BYTE_CYCLES: u64 = 128;

pub struct Flash {
    pub cells: Vec<u8>,
    /// How many sectors it has erased, and how many erases and writes it has begun in all.
    pub erases: usize,
    pub changes: usize,
    /// The data sheet allows up to 300.
    pub erase_milliseconds: u64,
    registers: Registers,
    /// The bytes on their way to the core, and from it.
    output: VecDeque<u8>,
    input: Vec<u8>,
    writable: bool,
    busy_until: u64,
    /// Where the latest change starts, and what was there.
    before: (usize, Vec<u8>),
}

impl Flash {
    pub(super) fn new() -> Self {
        Self {
            cells: vec![0xff; BYTES],
            erases: 0,
            changes: 0,
            erase_milliseconds: ERASE_MILLISECONDS,
            registers: Registers::default(),
            output: VecDeque::new(),
            input: Vec::new(),
            writable: false,
            busy_until: 0,
            before: (0, Vec::new()),
        }
    }

    /// A change that is under way leaves each of its bits either old or new.
    pub(super) fn cut_power(&mut self, now: u64) {
        if now < self.busy_until {
            let (mut dice, (start, old)) = (fastrand::Rng::with_seed(now), &self.before);
            for (cell, old) in self.cells[*start..].iter_mut().zip(old) {
                *cell ^= (*cell ^ old) & dice.u8(..);
            }
        }
        (self.registers, self.output, self.writable, self.busy_until) = Default::default();
    }

    pub(super) fn read(&mut self, address: u32, bytes: usize, now: &mut u64) -> u32 {
        match address {
            SR => {
                let level = self.output.len().min(32) as u32;
                self.registers[SR] | THRESHOLD | level << 8 | if level > 0 { BUSY } else { 0 }
            }
            DR => {
                *now += BYTE_CYCLES * bytes as u64;
                (0..bytes).map(|n| u32::from(self.output.pop_front().unwrap_or(0)) << (8 * n)).sum()
            }
            _ => self.registers[address],
        }
    }

    pub(super) fn write(&mut self, address: u32, bytes: usize, value: u32, now: u64) -> Result<()> {
        match address {
            CR => self.registers[CR] = value & !ABORT,
            FCR => self.registers[SR] &= !value,
            DR => {
                self.input.extend(&value.to_le_bytes()[..bytes]);
                if self.input.len() > self.registers[DLR] as usize {
                    return self.command(now);
                }
            }
            _ => self.registers[address] = value,
        }
        // A command starts as soon as it has all that it needs.
        let has = |low| self.registers.field(CCR, low, 2) != 0;
        let (instruction, addressed, data, reads) = (has(8), has(10), has(24), has(26));
        if instruction && address == (if addressed { AR } else { CCR }) && (reads || !data) {
            return self.command(now);
        }
        Ok(())
    }

    fn command(&mut self, now: u64) -> Result<()> {
        let (instruction, busy) = (self.registers[CCR] & 0xff, now < self.busy_until);
        let (at, length) = (self.registers[AR] as usize % BYTES, self.registers[DLR] as usize + 1);
        self.registers[SR] |= COMPLETE;
        match instruction {
            READ_STATUS => {
                self.output = vec![u8::from(busy) | u8::from(self.writable) << 1; length].into();
            }
            RESET_ENABLE | RESET => (self.writable, self.busy_until) = (false, 0),
            _ if busy => bail!("the flash got command {instruction:#04x} while it was busy"),
            READ => self.output = self.cells[at..].iter().take(length).copied().collect(),
            WRITE_ENABLE => self.writable = true,
            PROGRAM => {
                let data = std::mem::take(&mut self.input);
                let page = self.change(at, PAGE_BYTES, now + PROGRAM_CYCLES)?;
                (at..).zip(data).for_each(|(at, byte)| page[at % PAGE_BYTES] &= byte);
            }
            ERASE_SECTOR => {
                self.change(at, SECTOR_BYTES, now + self.erase_milliseconds * MILLISECOND)?
                    .fill(0xff);
                self.erases += 1;
            }
            _ => bail!("the model's flash lacks command {instruction:#04x}"),
        }
        Ok(())
    }

    /// Begins to change the page or the sector around `at`.
    fn change(&mut self, at: usize, bytes: usize, done: u64) -> Result<&mut [u8]> {
        ensure!(std::mem::take(&mut self.writable), "a write to flash that isn't enabled");
        ensure!(!PROTECTED.contains(&at), "a write to the image's own flash");
        let start = at - at % bytes;
        let cells = &mut self.cells[start..start + bytes];
        (self.before, self.busy_until) = ((start, cells.to_vec()), done);
        self.changes += 1;
        Ok(cells)
    }
}
