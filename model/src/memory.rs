//! The Seed's memory map.

use std::ops::Range;

pub const ITCM: Range<u32> = 0..0x1_0000;
/// Where the bootloader lives. The model keeps two addresses of its own here.
pub const INTERNAL_FLASH: Range<u32> = 0x0800_0000..0x0802_0000;
/// The chip's serial number.
pub const SYSTEM: Range<u32> = 0x1ff1_e000..0x1ff1_f000;
pub const DTCM: Range<u32> = 0x2000_0000..0x2002_0000;
pub const AXI_SRAM: Range<u32> = 0x2400_0000..0x2408_0000;
pub const D2_SRAM: Range<u32> = 0x3000_0000..0x3004_8000;
pub const D3_SRAM: Range<u32> = 0x3800_0000..0x3801_0000;
/// It keeps its contents through a reset, and the bootloader takes orders from its first word.
pub const BACKUP_SRAM: Range<u32> = 0x3880_0000..0x3880_1000;
pub const SDRAM: Range<u32> = 0xc000_0000..0xc400_0000;

pub const ALL: [Range<u32>; 9] =
    [ITCM, INTERNAL_FLASH, SYSTEM, DTCM, AXI_SRAM, D2_SRAM, D3_SRAM, BACKUP_SRAM, SDRAM];
/// What the core reaches through its data cache.
pub const BEHIND_THE_CACHE: [Range<u32>; 4] = [AXI_SRAM, D2_SRAM, D3_SRAM, SDRAM];
/// The chip's registers, and the core's own.
pub const REGISTERS: [Range<u32>; 2] = [0x4000_0000..0x6000_0000, 0xe000_0000..0xe010_0000];

/// What memory holds at power-up: not zeros, so that reading it too early shows.
pub const JUNK: u8 = 0xa5;
