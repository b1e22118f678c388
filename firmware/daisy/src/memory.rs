//! The code's places, the engine's memory, the caches and the MPU.

use core::arch::global_asm;
use core::mem::MaybeUninit;

use daisy_embassy::sdram::{SDRAM_SIZE, SdRamBuilder};
use diptych_engine::pedal::{ASSET_FAST_SAMPLES, ASSET_SAMPLES, RATE};
use diptych_engine::{MemoryNeed, Sample, memory_need};
use embassy_stm32::pac::RCC;

/// The 4 kB that outlast a reset.
pub const BACKUP_SRAM: u32 = 0x3880_0000;

const NEED: MemoryNeed = memory_need(RATE);

#[unsafe(link_section = ".fast")]
static mut FAST: MaybeUninit<[Sample; NEED.fast + ASSET_FAST_SAMPLES]> = MaybeUninit::uninit();
/// All of the D2 SRAM after the DMA's buffers.
#[unsafe(link_section = ".spare")]
static mut SPARE: MaybeUninit<[Sample; 287 * 1024 / size_of::<Sample>()]> = MaybeUninit::uninit();
#[unsafe(link_section = ".slow")]
static mut SLOW: MaybeUninit<[Sample; NEED.slow + ASSET_SAMPLES]> = MaybeUninit::uninit();

// Takes our own stack, and copies the code that doesn't run where the bootloader put it. The
// run-time calls this before any Rust, with nothing on the stack.
global_asm!(
    ".section .text.__pre_init",
    ".global __pre_init",
    ".thumb_func",
    "__pre_init:",
    "   ldr r0, =__stack_top",
    "   mov sp, r0",
    "   ldr r0, =__itcm",
    "   ldr r1, =__itcm_end",
    "   ldr r12, =__itcm_source",
    "2: ldrd r2, r3, [r12], #8",
    "   strd r2, r3, [r0], #8",
    "   cmp r0, r1",
    "   blo 2b",
    "   dsb",
    "   isb",
    "   bx lr",
    ".ltorg",
);

// Fields of MPU_RASR, from the ARMv7-M Architecture Reference Manual, B3.5.
const ENABLE: u32 = 1;
const NEVER_EXECUTE: u32 = 1 << 28;
const FORBIDDEN: u32 = NEVER_EXECUTE;
const READ_WRITE: u32 = NEVER_EXECUTE | 0b011 << 24;
/// TEX 1, C 0, B 0: normal memory, not cached.
const UNCACHED: u32 = 1 << 19;
/// TEX 0, C 1, B 1: normal memory, write-back. Only reads fill a line, since what is written to a
/// long delay line isn't read until it has left the cache.
const CACHED: u32 = 1 << 17 | 1 << 16;
/// Of a region's eight parts, leaves out the first three and the last.
const MIDDLE_EIGHTHS: u32 = 0x87 << 8;

/// `(base, log2 of the size, kind)`, matching `memory.x`. A later region overrides an earlier one,
/// and everything else keeps the default map.
const REGIONS: [(u32, u32, u32); 6] = [
    // All external memory, from 0x6000_0000. A speculative read where none answers can hang the bus.
    (0, 32, FORBIDDEN | MIDDLE_EIGHTHS),
    // daisy-embassy's own region for the SDRAM names 0xD000_0000, the bank that the Seed doesn't use.
    (0xc000_0000, SDRAM_SIZE.ilog2(), READ_WRITE | CACHED),
    // The code at its start.
    (0xc000_0000, 17, READ_WRITE & !NEVER_EXECUTE | CACHED),
    // The audio DMA's buffers. USB and QSPI use no DMA.
    (0x3000_0000, 10, READ_WRITE | UNCACHED),
    // A reset would lose what the cache held.
    (BACKUP_SRAM, 12, READ_WRITE | UNCACHED),
    // The guard below the stack, too wide for any frame to step over.
    (0x1fff_0000, 16, FORBIDDEN),
];
const MPU_REGIONS: u32 = 16;

/// Starts the SDRAM and the caches, copies the cold code to its place, and gives the engine's fast, slow and spare memory.
pub fn start(
    sdram: SdRamBuilder<'static>,
    core: &mut cortex_m::Peripherals,
) -> [&'static mut [Sample]; 3] {
    RCC.ahb2enr().modify(|clocks| {
        clocks.set_sram1en(true);
        clocks.set_sram2en(true);
        clocks.set_sram3en(true);
    });
    let mut sdram = sdram.build(&mut core.MPU, &mut core.SCB);
    let base = sdram.init(&mut embassy_time::Delay);
    unsafe extern "C" {
        static mut __cold: u32;
        static __cold_end: u32;
        static __cold_source: u32;
    }
    assert_eq!(base.addr(), (&raw const __cold).addr());
    // SAFETY: the linker gave the section these places. None of it has run, and the caches are still off.
    unsafe {
        let words = (&raw const __cold_end).offset_from_unsigned(&raw const __cold);
        core::ptr::copy_nonoverlapping(&raw const __cold_source, &raw mut __cold, words);
    }

    cortex_m::asm::dmb();
    // SAFETY: the caches are still off, and the regions forbid nothing that the firmware uses.
    unsafe {
        let mpu = &core.MPU;
        mpu.ctrl.write(0);
        for number in 0..MPU_REGIONS {
            let region = REGIONS.get(number as usize);
            mpu.rnr.write(number);
            mpu.rbar.write(region.map_or(0, |&(base, ..)| base));
            mpu.rasr.write(region.map_or(0, |&(_, size, kind)| kind | (size - 1) << 1 | ENABLE));
        }
        const DEFAULT_MAP_BEHIND: u32 = 1 << 2;
        mpu.ctrl.write(DEFAULT_MAP_BEHIND | ENABLE);
    }
    cortex_m::asm::dsb();
    cortex_m::asm::isb();
    core.SCB.enable_icache();
    core.SCB.enable_dcache(&mut core.CPUID);

    // SAFETY: there is one `SdRamBuilder`, so this runs once. Zeros are valid samples.
    unsafe {
        let (fast, slow, spare) = (&raw mut FAST, &raw mut SLOW, &raw mut SPARE);
        fast.write_bytes(0, 1);
        slow.write_bytes(0, 1);
        spare.write_bytes(0, 1);
        [(*fast).assume_init_mut(), (*slow).assume_init_mut(), (*spare).assume_init_mut()]
    }
}
