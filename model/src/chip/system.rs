//! The core's own registers: the interrupt controller, the MPU and the cycle counter.

use super::registers::Registers;
use crate::memory;

pub const BASE: u32 = 0xe000_0000;
pub const AIRCR: u32 = 0xe000_ed0c;
pub const RESET_REQUEST: u32 = 0x05fa_0004;

const CYCCNT: u32 = 0xe000_1004;
// Each of these four has a bit for each interrupt.
const ISER: u32 = 0xe000_e100;
const ICER: u32 = 0xe000_e180;
const ISPR: u32 = 0xe000_e200;
const ICPR: u32 = 0xe000_e280;
const IPR: u32 = 0xe000_e400;
const IPR_END: u32 = IPR + 256;
const CPUID: u32 = 0xe000_ed00;
const VTOR: u32 = 0xe000_ed08;
const CCR: u32 = 0xe000_ed14;
const CCSIDR: u32 = 0xe000_ed80;
const MPU_CTRL: u32 = 0xe000_ed94;
const MPU_RNR: u32 = 0xe000_ed98;
const MPU_RBAR: u32 = 0xe000_ed9c;
const MPU_RASR: u32 = 0xe000_eda0;
const STIR: u32 = 0xe000_ef00;

#[derive(Clone, Copy)]
pub struct Exception {
    /// An interrupt's number. The core's own exceptions are negative.
    number: i32,
    /// Lower is more urgent.
    pub priority: i16,
}

impl Exception {
    pub const HARD_FAULT: Self = Self { number: -13, priority: -1 };
    /// The priority of the main loop.
    pub const THREAD: i16 = 256;
}

/// How the core may use an address.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Access {
    Forbidden,
    /// Device or strongly ordered memory, which is never read speculatively.
    Device,
    Uncached,
    /// Reads fill a line of the cache, and a write that misses goes round it.
    CachedForReads,
    Cached,
}

pub struct System {
    registers: Registers,
    /// A bit for each of the first 128 interrupts, which are all that the model raises.
    enabled: u128,
    pending: u128,
    priorities: [u8; 256],
    /// Each MPU region's RBAR and RASR.
    regions: [[u32; 2]; 16],
}

impl System {
    pub(super) fn new() -> Self {
        let values = [(CPUID, 0x411f_c271), (CCSIDR, 0xf00f_e019), (VTOR, memory::AXI_SRAM.start)];
        let registers = Registers::with(&values);
        Self { registers, enabled: 0, pending: 0, priorities: [0; _], regions: [[0; 2]; _] }
    }

    pub(super) fn read(&self, address: u32, now: u64) -> u32 {
        if address == CYCCNT { now as u32 } else { self.registers[address] }
    }

    pub(super) fn write(&mut self, address: u32, bytes: usize, value: u32) {
        let bits = u128::from(value).unbounded_shl(address % 0x80 * 8);
        let region = &mut self.regions[self.registers[MPU_RNR] as usize % 16];
        match (address, address & !0x7f) {
            (_, ISER) => self.enabled |= bits,
            (_, ICER) => self.enabled &= !bits,
            (_, ISPR) => self.pending |= bits,
            (_, ICPR) => self.pending &= !bits,
            (STIR, _) => self.pending |= 1_u128.unbounded_shl(value),
            (IPR..IPR_END, _) => self.priorities[(address - IPR) as usize..][..bytes]
                .copy_from_slice(&value.to_le_bytes()[..bytes]),
            (MPU_RBAR, _) => region[0] = value,
            (MPU_RASR, _) => region[1] = value,
            _ => self.registers[address] = value,
        }
    }

    fn exceptions(&self, mut bits: u128) -> impl Iterator<Item = Exception> {
        std::iter::from_fn(move || {
            let number = (bits != 0).then(|| bits.trailing_zeros())?;
            bits &= bits - 1;
            let priority = self.priorities[number as usize].into();
            Some(Exception { number: number.cast_signed(), priority })
        })
    }

    /// Of the enabled interrupts that software has pended or peripherals have `raised`.
    pub(super) fn most_urgent(&self, raised: u128) -> Option<Exception> {
        self.exceptions((raised | self.pending) & self.enabled).min_by_key(|due| due.priority)
    }

    pub(super) fn has_pending(&self) -> bool {
        self.pending != 0
    }

    /// The priority of the least urgent interrupt that is enabled.
    pub(crate) fn lowest_priority(&self) -> i16 {
        self.exceptions(self.enabled).map(|enabled| enabled.priority).max().unwrap_or(0)
    }

    /// Takes an exception, and gives the address of its vector.
    pub(crate) fn take(&mut self, exception: Exception) -> u32 {
        self.pending &= !1_u128.unbounded_shl(exception.number.cast_unsigned());
        self.registers[VTOR] + 4 * (16 + exception.number).cast_unsigned()
    }

    /// Whether the instruction cache and the data cache are both on.
    pub fn has_caches(&self) -> bool {
        self.registers.field(CCR, 16, 2) == 0b11
    }

    /// The RASR of the MPU's region that decides an address: ARMv7-M's manual, B3.5.
    fn attributes(&self, address: u32) -> Option<u32> {
        let covers = |&&[base, attributes]: &&[u32; 2]| {
            let (bytes, offset) = (2_u64 << (attributes >> 1 & 31), address.wrapping_sub(base));
            let eighth = u64::from(offset) * 8 / bytes;
            attributes & 1 != 0 && eighth < 8 && attributes >> (8 + eighth) & 1 == 0
        };
        let region = self.regions.iter().rev().find(covers);
        region.filter(|_| self.registers[MPU_CTRL] & 1 != 0).map(|&[_, attributes]| attributes)
    }

    /// Whether code may run from an address.
    pub(crate) fn executes(&self, address: u32) -> bool {
        self.attributes(address).map_or(is_normal(address), |attributes| attributes >> 28 & 1 == 0)
    }

    /// What the MPU, or else the default map, makes of an address.
    pub fn access(&self, address: u32) -> Access {
        let Some(attributes) = self.attributes(address) else {
            return if is_normal(address) { Access::Cached } else { Access::Device };
        };
        // AP, TEX and C.
        match (attributes >> 24 & 7, attributes >> 19 & 7, attributes >> 17 & 1) {
            (0, _, _) => Access::Forbidden,
            (_, 0 | 2, 0) => Access::Device,
            (_, 1, 0) => Access::Uncached,
            (_, 0, 1) => Access::CachedForReads,
            _ => Access::Cached,
        }
    }
}

/// In the default map (B3.1), whether an address is memory, and may hold code.
fn is_normal(address: u32) -> bool {
    matches!(address, ..0x4000_0000 | 0x6000_0000..0xa000_0000)
}
