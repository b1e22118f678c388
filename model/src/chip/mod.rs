//! The STM32H750 around its core, and what the Seed wires to it. Register names are RM0433's.

mod audio;
mod clocks;
mod codec;
mod dma;
mod flash;
mod pins;
mod registers;
mod system;
mod timer;
mod uart;
mod usb;
mod watchdog;

pub use audio::Frame;
pub(crate) use clocks::Reset;
pub use codec::Revision;
pub use pins::Pin;
pub use system::Access;
pub(crate) use system::Exception;
pub(crate) use usb::PACKET_BYTES;

use crate::{BLOCK, cost};
use registers::Registers;

/// The numbers of the interrupts that peripherals raise.
const DMA1_STREAM0: usize = 11;
const USART1: usize = 37;
const TIM5: usize = 50;
const OTG_FS: usize = 101;

/// Everything on the board but the core and its memory.
pub struct Chip {
    pub audio: audio::Audio,
    pub clocks: clocks::Clocks,
    pub codec: codec::Codec,
    pub dma: dma::Dma,
    pub flash: flash::Flash,
    pub pins: pins::Pins,
    pub system: system::System,
    pub uart: uart::Uart,
    /// For each block of audio, the modelled cycles a frame from its interrupt until the main loop
    /// runs with no interrupt waiting.
    pub block_costs: Vec<f64>,
    /// How often it has reset while it had power.
    pub resets: usize,
    pub(crate) usb: usb::Usb,
    /// What a real board would not forgive.
    pub(crate) faults: Vec<String>,
    /// Cycles since the first power-up.
    pub(crate) now: u64,
    /// When something may next change that the core must see.
    pub(crate) next_event: u64,
    pub(crate) reset: Option<Reset>,
    timer: timer::Timer,
    watchdog: watchdog::Watchdog,
    /// The registers that only keep what they are given.
    others: Registers,
    /// The cycles that the core has worked, and that count when the open block began.
    spent: u64,
    block_start: Option<u64>,
    /// The time that a cycle of work takes, and the time not yet counted, in 256ths of a cycle.
    pace: u64,
    fraction: u64,
}

impl Chip {
    pub(crate) fn new(revision: Revision) -> Self {
        Self {
            audio: audio::Audio::default(),
            clocks: clocks::Clocks::after(Reset::Power),
            codec: codec::Codec::new(revision),
            dma: dma::Dma::default(),
            flash: flash::Flash::new(),
            pins: pins::Pins::new(revision),
            system: system::System::new(),
            uart: uart::Uart::default(),
            block_costs: Vec::new(),
            resets: 0,
            usb: usb::Usb::default(),
            faults: Vec::new(),
            now: 0,
            next_event: 0,
            reset: None,
            timer: timer::Timer::default(),
            watchdog: watchdog::Watchdog::default(),
            others: Registers::default(),
            spent: 0,
            block_start: None,
            pace: 256,
            fraction: 0,
        }
    }

    /// Makes the core this many times as fast as a Seed's. Modelled cycles stay as they are.
    pub fn set_speed(&mut self, speed: f64) {
        self.pace = (256.0 / speed) as u64;
    }

    /// Resets the chip. What is outside it stays, unless the power was cut.
    pub(crate) fn restart(&mut self, reset: Reset) {
        if reset == Reset::Power {
            self.flash.cut_power(self.now);
            self.codec = codec::Codec::new(self.codec.revision);
        } else {
            self.resets += 1;
        }
        self.audio.reset();
        self.pins.reset();
        self.uart.reset();
        (self.clocks, self.system) = (clocks::Clocks::after(reset), system::System::new());
        (self.dma, self.usb, self.timer, self.watchdog, self.others) = Default::default();
        (self.reset, self.block_start) = (None, None);
    }

    pub(crate) fn spend(&mut self, cycles: u64) {
        self.spent += cycles;
        self.fraction += cycles * self.pace;
        self.now += self.fraction / 256;
        self.fraction %= 256;
    }

    /// Does all that was due by now.
    pub(crate) fn catch_up(&mut self, memory: &mut unicorn_engine::Unicorn<()>) {
        while self.audio.next_word() <= self.now {
            match self.audio.shift_word(&mut self.dma, &self.codec, &self.pins, memory) {
                Ok(true) => _ = self.block_start.get_or_insert(self.spent),
                Ok(false) => {}
                Err(fault) => self.faults.push(fault.to_string()),
            }
        }
        self.uart.catch_up(self.now, &self.pins, &self.clocks);
        self.next_event = self.audio.next_word().min(self.timer.catch_up(self.now));
        if self.watchdog.has_expired(self.now) {
            self.reset = Some(Reset::Watchdog);
        }
    }

    /// The most urgent interrupt that would preempt code of this priority.
    pub(crate) fn exception_above(&self, priority: i16) -> Option<Exception> {
        let raised = u128::from(self.dma.interrupts()) << DMA1_STREAM0
            | u128::from(self.uart.interrupt()) << USART1
            | u128::from(self.timer.interrupt()) << TIM5
            | u128::from(self.usb.interrupt()) << OTG_FS;
        self.system.most_urgent(raised).filter(|exception| exception.priority < priority)
    }

    /// The main loop has the core, which ends a block's work unless some of it waits.
    pub(crate) fn end_block(&mut self) {
        if !self.system.has_pending()
            && self.dma.interrupts() == 0
            && let Some(start) = self.block_start.take()
        {
            self.block_costs.push((self.spent - start) as f64 / BLOCK as f64);
        }
    }

    pub(crate) fn read(&mut self, address: u32, bytes: usize) -> u32 {
        self.spend(cost::UNCACHED);
        let (word, now) = (address & !3, &mut self.now);
        let value = match word {
            timer::BASE..timer::END => self.timer.read(word, *now),
            codec::I2C..codec::I2C_END => self.codec.read(word),
            audio::BASE..audio::END => self.audio.registers[word],
            dma::BASE..dma::END | dma::MUX..dma::MUX_END => self.dma.read(word),
            pins::ADC..pins::ADC_END | pins::GPIO..pins::GPIO_END => self.pins.read(word, now),
            uart::BASE..uart::END => self.uart.read(word),
            usb::BASE..usb::END => self.usb.read(word),
            flash::BASE..flash::END => self.flash.read(word, bytes, now),
            clocks::BASE..clocks::END | clocks::SYSCFG_PWRCR => self.clocks.read(word),
            system::BASE.. => self.system.read(word, *now),
            _ => self.others[word],
        };
        value >> (8 * (address & 3)) & low_bytes(bytes)
    }

    pub(crate) fn write(&mut self, address: u32, bytes: usize, value: u32) {
        self.spend(cost::UNCACHED);
        let (now, value) = (self.now, value & low_bytes(bytes));
        self.next_event = now;
        let mut outcome = Ok(());
        match address {
            timer::BASE..timer::END => self.timer.write(address, value, now),
            codec::I2C..codec::I2C_END => outcome = self.codec.write(address, value),
            audio::BASE..audio::END => self.audio.write(address, value),
            dma::BASE..dma::END | dma::MUX..dma::MUX_END => self.dma.write(address, value),
            pins::ADC..pins::ADC_END | pins::GPIO..pins::GPIO_END => {
                self.pins.write(address, value)
            }
            uart::BASE..uart::END => self.uart.write(address, value),
            usb::BASE..usb::END => self.usb.write(address, value),
            flash::BASE..flash::END => outcome = self.flash.write(address, bytes, value, now),
            watchdog::BASE..watchdog::END => self.watchdog.write(address, value, now),
            clocks::APB2RSTR if value & clocks::SAI1 != 0 => self.audio.reset(),
            clocks::BASE..clocks::END | clocks::SYSCFG_PWRCR => self.clocks.write(address, value),
            system::AIRCR if value == system::RESET_REQUEST => self.reset = Some(Reset::Software),
            system::BASE.. => self.system.write(address, bytes, value),
            _ => self.others[address] = value,
        }
        self.faults.extend(outcome.err().map(|fault| fault.to_string()));
    }
}

fn low_bytes(bytes: usize) -> u32 {
    u32::MAX >> (32 - 8 * bytes.min(4))
}
