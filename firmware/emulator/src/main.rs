//! The pedal on QEMU's mps2-an500, a Cortex-M7.
//!
//! The link is QEMU's standard input and output, by semihosting. There is no codec and there are
//! no controls: audio and readings come over the link.

#![no_std]
#![no_main]

mod flash;

use core::mem::MaybeUninit;

use cortex_m::peripheral::SYST;
use cortex_m::peripheral::syst::SystClkSource;
use cortex_m_rt::{ExceptionFrame, entry, exception};
use diptych_engine::link::Counter;
use diptych_engine::pedal::{Audio, Board, Pedal};
use diptych_engine::{MemoryNeed, Sample, memory_need};
use embassy_futures::block_on;
use semihosting::io::{self, Read, Write};
use semihosting::{eprintln, process};

/// Enough for a null test at the highest supported rate.
const NEED: MemoryNeed = memory_need(192_000);

#[unsafe(link_section = ".psram")]
static mut MEMORY: MaybeUninit<[Sample; NEED.fast + NEED.slow]> = MaybeUninit::uninit();

/// SysTick counts down through 24 bits.
const SYSTICK_PERIOD: u32 = 1 << 24;
/// Under `-icount shift=0` an instruction takes 1 ns, and the core clock runs at 25 MHz.
const INSTRUCTIONS_PER_COUNT: u32 = 40;

struct Emulator(Audio<&'static mut [Sample]>);

impl Board for Emulator {
    type Memory = &'static mut [Sample];
    const COUNTER: Counter = Counter::Instructions;

    fn name(&self) -> &'static str {
        "emulator (QEMU mps2-an500)"
    }

    fn mono_input(&self) -> bool {
        false
    }

    fn with_audio<R>(&mut self, task: impl FnOnce(&mut Audio<Self::Memory>) -> R) -> R {
        task(&mut self.0)
    }

    fn pause(&mut self, _: bool) {}

    /// Restarting the timer, rather than subtracting readings, makes each count repeatable.
    fn lap() -> u32 {
        let counts = (SYSTICK_PERIOD - SYST::get_current()) % SYSTICK_PERIOD;
        // SAFETY: nothing else uses SysTick, and a write only clears its count.
        unsafe { (*SYST::PTR).cvr.write(0) };
        counts * INSTRUCTIONS_PER_COUNT
    }
}

#[entry]
fn main() -> ! {
    let mut systick = cortex_m::Peripherals::take().expect("taken once").SYST;
    systick.set_clock_source(SystClkSource::Core);
    systick.set_reload(SYSTICK_PERIOD - 1);
    systick.enable_counter();

    // SAFETY: this is the only reference. QEMU starts with zeroed RAM, and any bits are a `Sample`.
    let (fast, slow) =
        unsafe { (&raw mut MEMORY).as_mut_unchecked().assume_init_mut() }.split_at_mut(NEED.fast);
    let board = Emulator(Audio::new(fast, slow).expect("sized by `memory_need`"));
    if let Err(error) = block_on(serve(board)) {
        eprintln!("firmware: {error}");
        process::exit(1);
    }
    process::exit(0)
}

/// Answers requests until the computer closes the link.
async fn serve(board: Emulator) -> io::Result<()> {
    let mut pedal = Pedal::new(board, flash::FileFlash::open()?).await;
    let (mut input, mut output) = (io::stdin()?, io::stdout()?);
    let mut buffer = [0; 8192];
    while let length @ 1.. = input.read(&mut buffer)? {
        let mut bytes = &buffer[..length];
        while let Some(reply) = pedal.receive(&mut bytes).await {
            output.write_all(reply)?;
        }
    }
    pedal.flush().await;
    Ok(())
}

#[panic_handler]
fn panic(info: &core::panic::PanicInfo) -> ! {
    eprintln!("firmware {info}");
    process::exit(1)
}

#[exception]
unsafe fn HardFault(frame: &ExceptionFrame) -> ! {
    eprintln!("firmware faulted at {:#010x}", frame.pc());
    process::exit(1)
}
