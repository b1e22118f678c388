//! Restarts a pedal that has hung or faulted, and remembers why.
//!
//! The audio DMA's interrupt watches the main loop, which also stops if the engine's interrupt
//! does. The chip's own watchdog watches the DMA's interrupt.

use core::arch::naked_asm;
use core::sync::atomic::AtomicU32;
use core::sync::atomic::Ordering::Relaxed;

use cortex_m::peripheral::SCB;
use diptych_engine::TICK;
use diptych_engine::link::Recovery;
use diptych_engine::pedal::RATE;
use embassy_stm32::pac::iwdg::vals::{Key, Pr};
use embassy_stm32::pac::{IWDG1, PWR, RCC};

use crate::memory::BACKUP_SRAM;

const BLOCKS_A_SECOND: u32 = RATE / TICK as u32;
/// How long the main loop may go without a [`beat`].
const PATIENCE: u32 = BLOCKS_A_SECOND / 2;
/// A second restart within this time means that the first didn't help.
const PROBATION: u32 = 10 * BLOCKS_A_SECOND;
/// 50 ms of the chip's watchdog, at 32 kHz over 4. It can't skip the bootloader's wait.
const WATCHDOG_COUNTS: u16 = 400;

/// Words of the backup SRAM, which outlasts a reset.
#[derive(Clone, Copy)]
enum Note {
    /// The status in libDaisy's `BootInfo`.
    Bootloader = 0,
    Cause = 64,
    Probation = 65,
}

// What those words may hold. After a power cut they hold anything.
const SKIP_THE_WAIT: u32 = 0x5afe_b007;
const HUNG: u32 = u32::from_le_bytes(*b"hung");
const FAULTED: u32 = u32::from_le_bytes(*b"falt");
const ON_PROBATION: u32 = u32::from_le_bytes(*b"prob");

impl Note {
    fn replace(self, value: u32) -> u32 {
        PWR.cr1().modify(|cr| cr.set_dbp(true));
        RCC.ahb4enr().modify(|clocks| clocks.set_bkpsramen(true));
        while !(PWR.cr1().read().dbp() && RCC.ahb4enr().read().bkpsramen()) {}
        let word = (BACKUP_SRAM as *mut u32).wrapping_add(self as usize);
        // SAFETY: the memory is on, and nothing else is linked there.
        unsafe {
            let old = word.read_volatile();
            word.write_volatile(value);
            old
        }
    }
}

/// Blocks since the start, and that count at the last [`beat`].
static BLOCKS: AtomicU32 = AtomicU32::new(0);
static LAST_BEAT: AtomicU32 = AtomicU32::new(0);

/// Starts the chip's watchdog, and says why the pedal restarted, if it did.
pub fn start() -> Option<Recovery> {
    let recovery = match Note::Cause.replace(0) {
        FAULTED => Some(Recovery::Fault),
        HUNG => Some(Recovery::Hang),
        _ => RCC.rsr().read().iwdg1rstf().then_some(Recovery::Hang),
    };
    RCC.rsr().modify(|flags| flags.set_rmvf(true));
    RCC.rsr().modify(|flags| flags.set_rmvf(false));
    let again = Note::Probation.replace(recovery.map_or(0, |_| ON_PROBATION)) == ON_PROBATION;

    IWDG1.kr().write(|kr| kr.set_key(Key::START));
    IWDG1.kr().write(|kr| kr.set_key(Key::ENABLE));
    IWDG1.pr().write(|pr| pr.set_pr(Pr::DIVIDE_BY4));
    IWDG1.rlr().write(|rlr| rlr.set_rl(WATCHDOG_COUNTS));
    recovery.map(|recovery| if again { Recovery::Repeated } else { recovery })
}

/// The main loop is alive.
pub fn beat() {
    LAST_BEAT.store(BLOCKS.load(Relaxed), Relaxed);
}

/// Called for every block of input.
pub fn supervise() {
    IWDG1.kr().write(|kr| kr.set_key(Key::RESET));
    let blocks = BLOCKS.fetch_add(1, Relaxed).wrapping_add(1);
    if blocks.wrapping_sub(LAST_BEAT.load(Relaxed)) > PATIENCE {
        restart(HUNG);
    }
    if blocks == PROBATION {
        Note::Probation.replace(0);
    }
}

fn restart(cause: u32) -> ! {
    cortex_m::interrupt::disable();
    Note::Cause.replace(cause);
    Note::Bootloader.replace(SKIP_THE_WAIT);
    // The SRAM holds its last write back until the next, to work out its error code.
    Note::Bootloader.replace(SKIP_THE_WAIT);
    SCB::sys_reset()
}

extern "C" fn faulted() -> ! {
    restart(FAULTED)
}

#[panic_handler]
fn panic(_: &core::panic::PanicInfo) -> ! {
    faulted()
}

/// Takes a new stack, since the fault may be that the old one is full.
// SAFETY: the name is the vector table's, and the body never returns to what used that stack.
#[unsafe(naked)]
#[unsafe(no_mangle)]
unsafe extern "C" fn HardFault() -> ! {
    naked_asm!("ldr r0, =__stack_top", "mov sp, r0", "b {}", sym faulted)
}
