//! The pedal on QEMU's mps2-an500, a Cortex-M7.
//!
//! The link is QEMU's standard input and output, by semihosting. There is no codec and there are
//! no controls: audio and readings come over the link.

#![no_std]
#![no_main]

mod flash;
mod stack;

use core::mem::MaybeUninit;

use cortex_m::peripheral::SYST;
use cortex_m::peripheral::syst::SystClkSource;
use cortex_m_rt::{ExceptionFrame, entry, exception};
use diptych_block_copy as _;
use diptych_engine::link::Counter;
use diptych_engine::pedal::{ASSET_SAMPLES, Audio, Board, Pedal};
use diptych_engine::{MemoryNeed, Sample, memory_need};
use embassy_futures::block_on;
use semihosting::io::{self, Read, Write};
use semihosting::{eprintln, process};
use static_cell::StaticCell;

use flash::FileFlash;
use stack::Paint;

/// Enough for a null test at the highest supported rate.
const NEED: MemoryNeed = memory_need(192_000);

#[unsafe(link_section = ".psram")]
static mut MEMORY: MaybeUninit<[Sample; NEED.fast + NEED.slow + ASSET_SAMPLES]> =
    MaybeUninit::uninit();

/// SysTick counts down through 24 bits.
const SYSTICK_PERIOD: u32 = 1 << 24;
/// Under `-icount shift=0` an instruction takes 1 ns, and the core clock runs at 25 MHz.
const INSTRUCTIONS_PER_COUNT: u32 = 40;

struct Emulator {
    audio: &'static mut Audio<&'static mut [Sample]>,
    /// The first task after a pause resets the engine.
    just_paused: bool,
}

impl Board for Emulator {
    type Memory = &'static mut [Sample];
    const COUNTER: Counter = Counter::Instructions;
    const HAS_ASSETS: bool = true;

    fn name(&self) -> &'static str {
        "emulator (QEMU mps2-an500)"
    }

    fn mono_input(&self) -> bool {
        false
    }

    fn with_audio<R>(&mut self, task: impl FnOnce(&mut Audio<Self::Memory>) -> R) -> R {
        let paint = core::mem::take(&mut self.just_paused).then(Paint::new);
        let result = task(self.audio);
        if let Some(paint) = paint {
            paint.check();
        }
        result
    }

    fn pause(&mut self, paused: bool) {
        self.just_paused = paused;
    }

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

    static PEDAL: StaticCell<Pedal<Emulator, FileFlash>> = StaticCell::new();
    let served = FileFlash::open()
        .and_then(|flash| block_on(serve(Pedal::new_in(PEDAL.uninit(), make_board(), flash))));
    if let Err(error) = served {
        eprintln!("firmware: {error}");
        process::exit(1);
    }
    process::exit(0)
}

fn make_board() -> Emulator {
    static AUDIO: StaticCell<Audio<&mut [Sample]>> = StaticCell::new();
    // SAFETY: this is the only reference. QEMU starts with zeroed RAM, and any bits are a `Sample`.
    let (fast, slow) =
        unsafe { (&raw mut MEMORY).as_mut_unchecked().assume_init_mut() }.split_at_mut(NEED.fast);
    let paint = Paint::new();
    let Ok(audio) = Audio::new_in(AUDIO.uninit(), fast, slow) else {
        unreachable!("sized by `memory_need`")
    };
    paint.check();
    Emulator { audio, just_paused: false }
}

/// Answers requests until the computer closes the link.
async fn serve(pedal: &mut Pedal<Emulator, FileFlash>) -> io::Result<()> {
    pedal.start().await;
    let (mut input, mut output) = (io::stdin()?, io::stdout()?);
    let mut buffer = [0; 2048];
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
