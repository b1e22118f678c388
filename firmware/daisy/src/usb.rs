//! The Seed's own USB socket: the link as a serial port, and a class-compliant MIDI port.

use cortex_m::singleton;
use daisy_embassy::usb::{DaisyUsb, UsbPeripherals};
use embassy_executor::Spawner;
use embassy_stm32::{bind_interrupts, peripherals, usb};
use embassy_time::{Duration, WithTimeout};
use embassy_usb::class::cdc_acm::{CdcAcmClass, State};
use embassy_usb::class::midi::MidiClass;
use embassy_usb::{Builder, Config, UsbDevice};

use crate::midi;

pub const PACKET_BYTES: usize = 64;

/// The vendor and product numbers that pid.codes sets aside for private testing.
const USB_ID: (u16, u16) = (0x1209, 0x0001);

bind_interrupts!(struct Irqs {
    OTG_FS => usb::InterruptHandler<peripherals::USB_OTG_FS>;
});

pub struct Link(CdcAcmClass<'static, DaisyUsb>);

impl Link {
    pub fn start(
        UsbPeripherals { usb_otg_fs, pins }: UsbPeripherals<'static>,
        spawner: Spawner,
    ) -> Self {
        let [endpoints, descriptors, capabilities, control] =
            singleton!(: [[u8; 256]; 4] = [[0; 256]; 4]).expect("started once");
        let mut port = usb::Config::default();
        port.vbus_detection = false;
        let driver = usb::Driver::new_fs(usb_otg_fs, Irqs, pins.DP, pins.DN, endpoints, port);

        // The computer knows a pedal by the name in its product or, on Windows, its serial number.
        let serial = singleton!(: [u8; 31] = [0; 31]).expect("started once");
        serial[..7].copy_from_slice(b"DIPTYCH");
        serial[7..].copy_from_slice(embassy_stm32::uid::uid_hex_bytes());
        let mut config = Config::new(USB_ID.0, USB_ID.1);
        config.product = Some("Diptych pedal");
        config.serial_number = str::from_utf8(serial).ok();

        let mut builder = Builder::new(driver, config, descriptors, capabilities, &mut [], control);
        let state = singleton!(: State = State::new()).expect("started once");
        let class = CdcAcmClass::new(&mut builder, state, PACKET_BYTES as u16);
        let port = MidiClass::new(&mut builder, 1, 1, PACKET_BYTES as u16);
        spawner.spawn(midi::listen_to_usb(port).expect("started once"));
        spawner.spawn(run(builder.build()).expect("started once"));
        Self(class)
    }

    /// Waits for a packet, and for a computer if there is none.
    pub async fn read(&mut self, packet: &mut [u8; PACKET_BYTES]) -> usize {
        loop {
            match self.0.read_packet(packet).await {
                Ok(length) => return length,
                Err(_) => self.0.wait_connection().await,
            }
        }
    }

    /// Gives up on a computer that has stopped reading, which would otherwise freeze the controls.
    pub async fn write(&mut self, bytes: &[u8]) {
        // Only a packet that isn't full tells the computer that a transfer has ended.
        let (full, last) = bytes.as_chunks::<PACKET_BYTES>();
        for packet in full.iter().map(|packet| &packet[..]).chain([last]) {
            crate::watchdog::beat();
            if self.0.write_packet(packet).with_timeout(Duration::from_millis(250)).await
                != Ok(Ok(()))
            {
                return;
            }
        }
    }
}

#[embassy_executor::task]
async fn run(mut device: UsbDevice<'static, DaisyUsb>) {
    device.run().await
}
