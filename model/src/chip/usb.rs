//! OTG_FS as a device, a packet at a time.

use std::collections::VecDeque;

use super::registers::Registers;

pub const BASE: u32 = 0x4008_0000;
pub const END: u32 = FIFOS + 0x1000 * ENDPOINTS as u32;
pub const PACKET_BYTES: usize = 64;

const ENDPOINTS: usize = 9;
const GAHBCFG: u32 = BASE + 8;
const GRSTCTL: u32 = BASE + 0x10;
const GINTSTS: u32 = BASE + 0x14;
const GINTMSK: u32 = BASE + 0x18;
const GRXSTSP: u32 = BASE + 0x20;
const CID: u32 = BASE + 0x3c;
const DCTL: u32 = BASE + 0x804;
const DSTS: u32 = BASE + 0x808;
const DIEPMSK: u32 = BASE + 0x810;
const DOEPMSK: u32 = BASE + 0x814;
const DAINT: u32 = BASE + 0x818;
const DAINTMSK: u32 = BASE + 0x81c;
/// The endpoints towards the computer, and from it, 32 bytes apart.
const IN: u32 = BASE + 0x900;
const OUT: u32 = BASE + 0xb00;
const OUT_END: u32 = BASE + 0xd00;
const FIFOS: u32 = BASE + 0x1000;

// An endpoint's registers.
const CONTROL: u32 = 0;
const FLAGS: u32 = 8;
const SIZE: u32 = 0x10;
const FIFO_ROOM: u32 = 0x18;
// Bits of its control register.
const ACTIVE: u32 = 1 << 15;
const CLEAR_NAK: u32 = 1 << 26;
const SET_NAK: u32 = 1 << 27;
const DISABLE: u32 = 1 << 30;
const ENABLE: u32 = 1 << 31;
/// Those that are orders, and read as zero.
const ORDERS: u32 = 0x1f << 26;
// Its flags.
const COMPLETE: u32 = 1;
const DISABLED: u32 = 1 << 1;
const SETUP_DONE: u32 = 1 << 3;
const NAK_EFFECTIVE: u32 = 1 << 6;

/// What an entry of the receive queue is.
#[derive(Clone, Copy, PartialEq)]
enum Received {
    Data = 2,
    DataDone = 3,
    SetupDone = 4,
    Setup = 6,
}

#[derive(Default)]
pub struct Usb {
    registers: Registers,
    attached: bool,
    received: VecDeque<(Received, usize, Vec<u8>)>,
    /// The bytes of the entry that the firmware is reading.
    unread: VecDeque<u8>,
    outgoing: [Vec<u8>; ENDPOINTS],
    listening: [bool; ENDPOINTS],
    /// The interrupt line, worked out again after each change.
    raised: bool,
}

fn endpoint(direction: u32, number: usize) -> u32 {
    direction + 32 * number as u32
}

impl Usb {
    pub fn is_attached(&self) -> bool {
        self.attached
    }

    pub fn reset_bus(&mut self) {
        self.raise(GINTSTS, 1 << 12);
    }

    pub fn end_reset(&mut self) {
        self.raise(GINTSTS, 1 << 13);
    }

    pub fn give_setup(&mut self, setup: &[u8]) {
        self.receive(0, setup, [Received::Setup, Received::SetupDone]);
    }

    pub fn has_room(&self, number: usize) -> bool {
        self.listening[number]
    }

    pub fn give_packet(&mut self, number: usize, packet: &[u8]) {
        self.receive(number, packet, [Received::Data, Received::DataDone]);
    }

    pub fn has_packet(&self, number: usize) -> bool {
        self.registers[endpoint(IN, number) + CONTROL] & ENABLE != 0
            && self.outgoing[number].len() >= self.promised(number)
    }

    pub fn take_packet(&mut self, number: usize) -> Vec<u8> {
        let mut packet = std::mem::take(&mut self.outgoing[number]);
        packet.truncate(self.promised(number));
        self.registers[endpoint(IN, number) + CONTROL] &= !ENABLE;
        self.registers[endpoint(IN, number) + SIZE] = 0;
        self.raise(endpoint(IN, number) + FLAGS, COMPLETE);
        packet
    }

    fn promised(&self, number: usize) -> usize {
        self.registers.field(endpoint(IN, number) + SIZE, 0, 19) as usize
    }

    fn receive(&mut self, number: usize, bytes: &[u8], [kind, end]: [Received; 2]) {
        self.listening[number] = false;
        self.received.extend([(kind, number, bytes.to_vec()), (end, number, Vec::new())]);
        self.update();
    }

    fn raise(&mut self, register: u32, flag: u32) {
        self.registers[register] |= flag;
        self.update();
    }

    pub(super) fn interrupt(&self) -> bool {
        self.raised
    }

    fn update(&mut self) {
        self.raised =
            self.registers[GAHBCFG] & 1 != 0 && self.status() & self.registers[GINTMSK] != 0;
    }

    /// DAINT: a bit for each endpoint with a flag that isn't masked.
    fn flagged(&self) -> u32 {
        let bits = |direction, mask| -> u32 {
            let flags = |n| self.registers[endpoint(direction, n) + FLAGS] & self.registers[mask];
            (0..ENDPOINTS).map(|n| u32::from(flags(n) != 0) << n).sum()
        };
        bits(IN, DIEPMSK) | bits(OUT, DOEPMSK) << 16
    }

    fn status(&self) -> u32 {
        let flagged = self.flagged() & self.registers[DAINTMSK];
        self.registers[GINTSTS]
            | u32::from(!self.received.is_empty()) << 4
            | u32::from(flagged & 0xffff != 0) << 18
            | u32::from(flagged >> 16 != 0) << 19
    }

    pub(super) fn read(&mut self, address: u32) -> u32 {
        match address {
            // The bus is idle, and resets and flushes are done at once.
            GRSTCTL => 1 << 31,
            GINTSTS => self.status(),
            GRXSTSP => {
                let Some((kind, number, bytes)) = self.received.pop_front() else { return 0 };
                let done = SETUP_DONE * u32::from(kind == Received::SetupDone);
                self.raise(OUT + FLAGS, done);
                self.unread = bytes.into();
                (number | self.unread.len() << 4) as u32 | (kind as u32) << 17
            }
            CID => 0x2300,
            // Full speed.
            DSTS => 3 << 1,
            DAINT => self.flagged(),
            IN | OUT => self.registers[address] | ACTIVE,
            IN..OUT if address % 32 == FIFO_ROOM => PACKET_BYTES as u32 / 4,
            FIFOS.. => u32::from_le_bytes([0; 4].map(|pad| self.unread.pop_front().unwrap_or(pad))),
            _ => self.registers[address],
        }
    }

    pub(super) fn write(&mut self, address: u32, value: u32) {
        match (address, address % 32) {
            (GINTSTS, _) | (IN..OUT_END, FLAGS) => self.registers[address] &= !value,
            (IN..OUT_END, CONTROL) => self.control(address, value),
            (FIFOS.., _) => {
                return self.outgoing[(address - FIFOS) as usize >> 12].extend(value.to_le_bytes());
            }
            _ => self.registers[address] = value,
        }
        if address == DCTL {
            const DISCONNECT: u32 = 1 << 1;
            self.attached = value & DISCONNECT == 0;
        }
        self.update();
    }

    fn control(&mut self, address: u32, value: u32) {
        self.registers[address] = value & !ORDERS;
        if value & DISABLE != 0 {
            self.registers[address] &= !ENABLE;
            self.registers[address + FLAGS] |= DISABLED;
        }
        if address >= OUT && value & (CLEAR_NAK | SET_NAK) != 0 {
            self.listening[(address - OUT) as usize / 32] = value & SET_NAK == 0;
        } else if value & SET_NAK != 0 {
            self.registers[address + FLAGS] |= NAK_EFFECTIVE;
        }
    }
}
