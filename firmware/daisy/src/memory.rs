//! The engine's memory, the caches, and the MPU regions that keep DMA coherent with them.

use core::mem::MaybeUninit;

use daisy_embassy::sdram::{SDRAM_SIZE, SdRamBuilder};
use diptych_engine::pedal::RATE;
use diptych_engine::{MemoryNeed, Sample, memory_need};
use embassy_stm32::pac::RCC;

const NEED: MemoryNeed = memory_need(RATE);

#[unsafe(link_section = ".fast")]
static mut FAST: MaybeUninit<[Sample; NEED.fast]> = MaybeUninit::uninit();
#[unsafe(link_section = ".slow")]
static mut SLOW: MaybeUninit<[Sample; NEED.slow]> = MaybeUninit::uninit();

// Fields of MPU_RASR, from the ARMv7-M Architecture Reference Manual, B3.5.
const ENABLE: u32 = 1;
const NEVER_EXECUTE: u32 = 1 << 28;
const FULL_ACCESS: u32 = 0b011 << 24;
/// TEX 1, C 0, B 0: normal memory, not cached.
const UNCACHED: u32 = 1 << 19;
/// TEX 1, C 1, B 1: normal memory, write-back with read and write allocation.
const CACHED: u32 = 1 << 19 | 1 << 17 | 1 << 16;

/// `(base, bytes, kind)`, matching `memory.x`. Everything else keeps the default map.
const REGIONS: [(u32, usize, u32); 2] = [
    // The audio DMA's buffers. USB and QSPI use no DMA.
    (0x3000_0000, 1024, UNCACHED),
    // By default the SDRAM would be uncached device memory. daisy-embassy's own region for it
    // names 0xD000_0000, the bank that the Seed doesn't use.
    (0xc000_0000, SDRAM_SIZE, CACHED),
];

/// Starts the SDRAM and the caches, and gives the engine's fast and slow memory.
pub fn start(
    sdram: SdRamBuilder<'static>,
    core: &mut cortex_m::Peripherals,
) -> (&'static mut [Sample], &'static mut [Sample]) {
    RCC.ahb2enr().modify(|clocks| clocks.set_sram1en(true));
    let mut sdram = sdram.build(&mut core.MPU, &mut core.SCB);
    let base = sdram.init(&mut embassy_time::Delay);
    assert_eq!(base.addr(), (&raw const SLOW).addr());

    cortex_m::asm::dmb();
    // SAFETY: the caches are still off, and the regions give full access to memory that exists.
    unsafe {
        let mpu = &core.MPU;
        mpu.ctrl.write(0);
        for (number, (base, bytes, kind)) in (0..).zip(REGIONS) {
            mpu.rnr.write(number);
            mpu.rbar.write(base);
            mpu.rasr.write(NEVER_EXECUTE | FULL_ACCESS | kind | (bytes.ilog2() - 1) << 1 | ENABLE);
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
        let (fast, slow) = (&raw mut FAST, &raw mut SLOW);
        fast.write_bytes(0, 1);
        slow.write_bytes(0, 1);
        ((*fast).assume_init_mut(), (*slow).assume_init_mut())
    }
}
