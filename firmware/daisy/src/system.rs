//! Clocks, the cycle counter, and what happens when the firmware can't go on.

use cortex_m::peripheral::DWT;
use embassy_stm32::pac::rcc::vals::Sw;
use embassy_stm32::pac::{GPIOC, RCC};

/// The core clock of daisy-embassy's configuration.
pub const CORE_HZ: u32 = 480_000_000;

pub fn start(core: &mut cortex_m::Peripherals) -> embassy_stm32::Peripherals {
    undo_bootloader(core);
    let peripherals = embassy_stm32::init(daisy_embassy::default_rcc());
    core.DCB.enable_trace();
    DWT::unlock();
    core.DWT.enable_cycle_counter();
    // SAFETY: no critical section is open, and no handler that the bootloader enabled remains so.
    unsafe { cortex_m::interrupt::enable() };
    peripherals
}

/// The bootloader leaves its PLLs, SysTick and interrupts running. A running PLL ignores new
/// dividers, and embassy expects a chip fresh from reset.
fn undo_bootloader(core: &mut cortex_m::Peripherals) {
    core.SYST.disable_interrupt();
    core.SYST.disable_counter();
    cortex_m::peripheral::SCB::clear_pendst();
    for (enabled, pending) in core.NVIC.icer.iter().zip(&core.NVIC.icpr) {
        // SAFETY: masking interrupts and dropping pending ones can't break a critical section.
        unsafe {
            enabled.write(u32::MAX);
            pending.write(u32::MAX);
        }
    }
    RCC.cr().modify(|cr| cr.set_hsion(true));
    while !RCC.cr().read().hsirdy() {}
    RCC.cfgr().modify(|cfgr| cfgr.set_sw(Sw::HSI));
    while RCC.cfgr().read().sws() != Sw::HSI {}
    for pll in 0..3 {
        RCC.cr().modify(|cr| cr.set_pllon(pll, false));
        while RCC.cr().read().pllrdy(pll) {}
    }
}

/// Flashes the Seed's own LED, PC7, five times a second. An image for the wrong codec can end here.
#[panic_handler]
fn panic(_: &core::panic::PanicInfo) -> ! {
    cortex_m::interrupt::disable();
    // Left alone, the DMA would loop the last block as a loud buzz.
    RCC.apb2rstr().modify(|reset| reset.set_sai1rst(true));
    loop {
        GPIOC.odr().modify(|pins| pins.0 ^= 1 << 7);
        cortex_m::asm::delay(CORE_HZ / 10);
    }
}

#[cortex_m_rt::exception]
unsafe fn HardFault(_: &cortex_m_rt::ExceptionFrame) -> ! {
    panic!("hard fault")
}

/// daisy-embassy logs through defmt, which needs a logger even with logging off.
#[defmt::global_logger]
struct Silence;

// SAFETY: it has no state to guard.
unsafe impl defmt::Logger for Silence {
    fn acquire() {}
    unsafe fn flush() {}
    unsafe fn release() {}
    unsafe fn write(_: &[u8]) {}
}
