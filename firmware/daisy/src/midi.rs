//! MIDI from the jack and from USB, queued with its times for the main loop.
//!
//! The main loop stands still while the flash erases a sector, for up to 300 ms. The jack's interrupt
//! and the USB task go on filling the queue meanwhile.

use core::cell::RefCell;

use critical_section::Mutex;
use daisy_embassy::usb::DaisyUsb;
use diptych_engine::midi::{Message, Parser};
use embassy_stm32::gpio::{AfType, Flex, Pull};
use embassy_stm32::interrupt::InterruptExt;
use embassy_stm32::pac::{RCC, USART1 as UART};
use embassy_stm32::peripherals::{PB7, PB15};
use embassy_stm32::{Peri, interrupt};
use embassy_time::{Instant, TICK_HZ, Timer};
use embassy_usb::class::midi::MidiClass;
use heapless::Deque;

use crate::system::CORE_HZ;
use crate::usb::PACKET_BYTES;

const BAUD: u32 = 31_250;
const UART_CLOCK_HZ: u32 = CORE_HZ / 4;
/// Beside USB's share, this holds 0.9 s of controllers from a cable that never rests.
const QUEUED: usize = 1536;
/// A computer can be made to wait, and a cable can't.
const USB_SHARE: usize = 128;
/// The bytes in a USB event, by its code index (USB MIDI 1.0, table 4-1).
const EVENT_BYTES: [u8; 16] = [0, 0, 2, 3, 3, 1, 2, 3, 3, 3, 3, 3, 2, 2, 3, 1];

/// Each message with the low bits of its time.
static QUEUE: Mutex<RefCell<Deque<(Message, u32), QUEUED>>> =
    Mutex::new(RefCell::new(Deque::new()));
static JACK: Mutex<RefCell<Option<Parser>>> = Mutex::new(RefCell::new(None));

/// The output of a MIDI input's optocoupler, on one of the pins that reach USART1.
pub struct Jack {
    pin: Flex<'static>,
    function: u8,
}

impl Jack {
    pub fn d14(pin: Peri<'static, PB7>) -> Self {
        Self { pin: Flex::new(pin), function: 7 }
    }

    pub fn d30(pin: Peri<'static, PB15>) -> Self {
        Self { pin: Flex::new(pin), function: 4 }
    }

    /// Eight bits and no parity are the chip's defaults.
    pub(crate) fn start(&mut self) {
        self.pin.set_as_af_unchecked(self.function, AfType::input(Pull::Up));
        RCC.apb2enr().modify(|clocks| clocks.set_usart1en(true));
        while !RCC.apb2enr().read().usart1en() {}
        UART.cr1().write(|_| {});
        UART.brr().write(|brr| brr.set_brr((UART_CLOCK_HZ / BAUD) as u16));
        // Or an overrun would stop it until its flag was cleared.
        UART.cr3().write(|cr| cr.set_ovrdis(true));
        UART.cr1().write(|cr| {
            cr.set_re(true);
            cr.set_rxneie(true);
            cr.set_ue(true);
        });
        // SAFETY: no critical section is open.
        unsafe { interrupt::USART1.enable() };
    }
}

#[interrupt]
fn USART1() {
    let status = UART.isr().read();
    if !status.rxne() {
        return;
    }
    let byte = UART.rdr().read().dr() as u8;
    UART.icr().write(|flags| flags.set_fe(true));
    critical_section::with(|section| {
        let mut parser = JACK.borrow_ref_mut(section);
        // A plug going in makes broken bytes, and what follows one has lost its place.
        if status.fe() {
            *parser = None;
        } else {
            feed(parser.get_or_insert_default(), byte);
        }
    });
}

#[embassy_executor::task]
pub async fn listen_to_usb(mut port: MidiClass<'static, DaisyUsb>) {
    let (mut parser, mut packet) = (Parser::default(), [0; PACKET_BYTES]);
    loop {
        while waiting() >= USB_SHARE {
            Timer::after_millis(1).await;
        }
        let Ok(length) = port.read_packet(&mut packet).await else {
            port.wait_connection().await;
            continue;
        };
        for [header, bytes @ ..] in packet[..length].as_chunks::<4>().0 {
            let length = EVENT_BYTES[usize::from(header & 0xf)].into();
            bytes.iter().take(length).for_each(|&byte| feed(&mut parser, byte));
        }
    }
}

fn feed(parser: &mut Parser, byte: u8) {
    if let Some(message) = parser.feed(byte) {
        let entry = (message, Instant::now().as_ticks() as u32);
        critical_section::with(|section| _ = QUEUE.borrow_ref_mut(section).push_back(entry));
    }
}

pub fn waiting() -> usize {
    critical_section::with(|section| QUEUE.borrow_ref(section).len())
}

/// The oldest message, and the [`seconds`] at which it came.
pub fn next() -> Option<(Message, f64)> {
    let (message, time) =
        critical_section::with(|section| QUEUE.borrow_ref_mut(section).pop_front())?;
    let now = Instant::now().as_ticks();
    Some((message, seconds(now - u64::from((now as u32).wrapping_sub(time)))))
}

pub fn seconds(ticks: u64) -> f64 {
    ticks as f64 / TICK_HZ as f64
}
