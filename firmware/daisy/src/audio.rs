//! The audio interrupt, and the main loop's way to the engine.

use core::cell::Cell;
use core::mem::MaybeUninit;
use core::sync::atomic::{AtomicU32, Ordering};

use cortex_m::peripheral::DWT;
use critical_section::Mutex;
use daisy_embassy::audio::{AudioConfig, AudioPeripherals, BLOCK_LENGTH, Fs};
use diptych_engine::Sample;
use diptych_engine::link::Counter;
use diptych_engine::pedal::{self, Board, RATE};
use embassy_executor::InterruptExecutor;
use embassy_stm32::interrupt;
use embassy_stm32::interrupt::{InterruptExt, Priority};
use embassy_time::Timer;

use crate::system::CORE_HZ;

type Audio = pedal::Audio<&'static mut [Sample]>;

/// The Seed3's codec fills its words. The others use the low 24 bits.
const CODEC_BITS: u32 = if cfg!(feature = "seed3") { 32 } else { 24 };
const CYCLES_PER_BLOCK: u32 = CORE_HZ / RATE * BLOCK_LENGTH as u32;

/// The engine, unless it is paused. The interrupt takes it out and puts it back before it returns,
/// so the main loop never finds it missing.
static PLAYING: Mutex<Cell<Option<&'static mut Audio>>> = Mutex::new(Cell::new(None));

fn swap(audio: Option<&'static mut Audio>) -> Option<&'static mut Audio> {
    critical_section::with(|section| PLAYING.borrow(section).replace(audio))
}

/// Runs `task` on the engine, unless it is paused.
fn with_playing<R>(task: impl FnOnce(&mut Audio) -> R) -> Option<R> {
    let audio = swap(None)?;
    let result = task(audio);
    swap(Some(audio));
    Some(result)
}

static EXECUTOR: InterruptExecutor = InterruptExecutor::new();

/// The HDMI controller is unused, so its vector runs the audio.
#[interrupt]
fn CEC() {
    // SAFETY: this is the handler of the interrupt that the executor was started on.
    unsafe { EXECUTOR.on_interrupt() }
}

#[embassy_executor::task]
async fn stream() {
    loop {
        // SAFETY: only this task uses these peripherals, and it has dropped their last drivers.
        let p = unsafe { embassy_stm32::Peripherals::steal() };
        let peripherals = AudioPeripherals {
            codec_pins: daisy_embassy::codec_pins!(p),
            sai1: p.SAI1,
            i2c2: p.I2C2,
            dma1_ch0: p.DMA1_CH0,
            dma1_ch1: p.DMA1_CH1,
        };
        let interface = peripherals.prepare_interface(AudioConfig { fs: Fs::Fs48000 }).await;
        if let Ok(mut interface) = interface.start_interface().await {
            let Err(_overrun) = interface.start_callback(block).await;
        }
        // A missed deadline. The driver would resume at any word, which could swap the channels, so
        // the codec starts again. The pause lets the footswitches work however heavy the sound is.
        with_playing(Audio::record_overrun);
        Timer::after_millis(10).await;
    }
}

fn block(input: &[u32], output: &mut [u32]) {
    let start = DWT::cycle_count();
    let played = with_playing(|audio| {
        audio.process::<CODEC_BITS>(input, output);
        audio.record_load(DWT::cycle_count().wrapping_sub(start), CYCLES_PER_BLOCK);
    });
    if played.is_none() {
        output.fill(0);
    }
}

/// The Seed as the pedal's logic sees it.
pub struct Seed {
    name: &'static str,
    mono_input: bool,
    paused: Option<&'static mut Audio>,
}

impl Seed {
    /// Starts the codec, paused.
    pub fn start(
        name: &'static str,
        mono_input: bool,
        fast: &'static mut [Sample],
        slow: &'static mut [Sample],
    ) -> Self {
        #[unsafe(link_section = ".engine")]
        static mut AUDIO: MaybeUninit<Audio> = MaybeUninit::uninit();
        // SAFETY: the memory is lent once, so this runs once, and nothing else names the static.
        let place = unsafe { (&raw mut AUDIO).as_mut_unchecked() };
        let Ok(audio) = Audio::new_in(place, fast, slow) else {
            unreachable!("sized by `memory_need`")
        };
        // Below the DMA, USB and timer interrupts, which are brief.
        interrupt::CEC.set_priority(Priority::P6);
        EXECUTOR.start(interrupt::CEC).spawn(stream().expect("spawned once"));
        Self { name, mono_input, paused: Some(audio) }
    }
}

impl Board for Seed {
    type Memory = &'static mut [Sample];
    const COUNTER: Counter = Counter::Cycles;

    fn name(&self) -> &'static str {
        self.name
    }

    fn mono_input(&self) -> bool {
        self.mono_input
    }

    fn with_audio<R>(&mut self, task: impl FnOnce(&mut Audio) -> R) -> R {
        match &mut self.paused {
            Some(audio) => task(audio),
            None => critical_section::with(|_| with_playing(task)).expect("it plays unless paused"),
        }
    }

    fn pause(&mut self, paused: bool) {
        if paused != self.paused.is_some() {
            self.paused = swap(self.paused.take());
        }
    }

    fn lap() -> u32 {
        static LAST: AtomicU32 = AtomicU32::new(0);
        let now = DWT::cycle_count();
        now.wrapping_sub(LAST.swap(now, Ordering::Relaxed))
    }
}
