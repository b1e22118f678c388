//! Clocks and the cycle counter.

use cortex_m::peripheral::DWT;
use embassy_stm32::pac::RCC;
use embassy_stm32::pac::rcc::vals::Sw;
use embassy_stm32::rcc::{Pll, PllDiv, PllMul, PllPreDiv, PllSource};

/// The core clock of daisy-embassy's configuration.
pub const CORE_HZ: u32 = 480_000_000;

pub fn start(core: &mut cortex_m::Peripherals) -> embassy_stm32::Peripherals {
    undo_bootloader(core);
    let mut config = daisy_embassy::default_rcc();
    // daisy-embassy would feed this PLL 640 kHz, under the 1 MHz that it needs.
    config.rcc.pll3 = Some(Pll {
        source: PllSource::HSE,
        prediv: PllPreDiv::DIV5,   // 3.2 MHz
        mul: PllMul::MUL192,       // 614.4 MHz
        divp: Some(PllDiv::DIV25), // 24.576 MHz for the codec: 512 times 48 kHz
        divq: None,
        divr: Some(PllDiv::DIV8), // 76.8 MHz for the knobs' converter
    });
    let peripherals = embassy_stm32::init(config);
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
