//! The presets' and the assets' parts of the Seed's QSPI flash, an IS25LP064.
//!
//! daisy-embassy's driver erases a sector before every write, which a store that appends can't
//! use. This one uses the chip's plain one-line commands, which need no set-up.

use daisy_embassy::flash::FlashBuilder;
use diptych_engine::pedal::{ASSET_BYTES, SECTOR_BYTES, STORE_BYTES};
use embassy_stm32::mode::Blocking;
use embassy_stm32::peripherals::QUADSPI;
use embassy_stm32::qspi::enums::{
    AddressSize, ChipSelectHighTime, DummyCycles, FIFOThresholdLevel, MemorySize, QspiWidth,
};
use embassy_stm32::qspi::{Config, Qspi, TransferConfig};
use embassy_time::{Duration, Instant, Timer};
use embedded_storage_async::nor_flash::{ErrorType, NorFlash, NorFlashErrorKind, ReadNorFlash};

use crate::watchdog;

/// The chip's last megabyte, far from the image that the bootloader keeps at 0x4_0000.
const STORE_START: u32 = 0x70_0000;
/// What follows the store, for the pedal, is here on the chip.
const ASSETS_START: u32 = 0x40_0000;
const _: () = assert!(ASSETS_START + ASSET_BYTES as u32 <= STORE_START);
/// One write can't cross from one of these to the next.
const PAGE_BYTES: usize = 256;

const PROGRAM: u8 = 0x02;
const READ: u8 = 0x03;
const READ_STATUS: u8 = 0x05;
const WRITE_ENABLE: u8 = 0x06;
const ERASE_SECTOR: u8 = 0xd7;
const RESET_ENABLE: u8 = 0x66;
const RESET: u8 = 0x99;
const STATUS_BUSY: u8 = 1;

pub struct QspiFlash(Qspi<'static, QUADSPI, Blocking>);

impl QspiFlash {
    pub fn new(FlashBuilder { pins, qspi }: FlashBuilder<'static>) -> Self {
        let mut config = Config::default();
        config.memory_size = MemorySize::_8MiB;
        config.address_size = AddressSize::_24bit;
        // 240 MHz over 8, within the 50 MHz that a plain read allows.
        config.prescaler = 7;
        config.cs_high_time = ChipSelectHighTime::_2Cycle;
        config.fifo_threshold = FIFOThresholdLevel::_1Bytes;
        let mut qspi = Qspi::new_blocking_bank1(
            qspi, pins.IO0, pins.IO1, pins.IO2, pins.IO3, pins.SCK, pins.CS, config,
        );
        // Twice, as the first command may only end a continuous read that the bootloader began.
        for instruction in [RESET_ENABLE, RESET, RESET_ENABLE, RESET] {
            qspi.blocking_command(command(instruction, None, false));
            embassy_time::block_for(Duration::from_millis(1));
        }
        Self(qspi)
    }

    /// Lets the main loop's other tasks run until the chip is idle. An erase takes up to 300 ms.
    async fn wait(&mut self) -> Result<(), NorFlashErrorKind> {
        let give_up = Instant::now() + Duration::from_secs(1);
        while Instant::now() < give_up {
            watchdog::beat();
            let mut status = [0];
            self.0.blocking_read(&mut status, command(READ_STATUS, None, true));
            if status[0] & STATUS_BUSY == 0 {
                return Ok(());
            }
            Timer::after_micros(200).await;
        }
        Err(NorFlashErrorKind::Other)
    }
}

fn command(instruction: u8, offset: Option<u32>, has_data: bool) -> TransferConfig {
    let width = |present| if present { QspiWidth::SING } else { QspiWidth::NONE };
    TransferConfig {
        iwidth: QspiWidth::SING,
        awidth: width(offset.is_some()),
        dwidth: width(has_data),
        instruction,
        address: offset.map(|offset| match offset.checked_sub(STORE_BYTES as u32) {
            Some(offset) => ASSETS_START + offset,
            None => STORE_START + offset,
        }),
        dummy: DummyCycles::_0,
    }
}

impl ErrorType for QspiFlash {
    type Error = NorFlashErrorKind;
}

impl ReadNorFlash for QspiFlash {
    const READ_SIZE: usize = 1;

    async fn read(&mut self, offset: u32, bytes: &mut [u8]) -> Result<(), Self::Error> {
        // A search of the whole store can outlast the watchdog's patience.
        watchdog::beat();
        if !bytes.is_empty() {
            self.0.blocking_read(bytes, command(READ, Some(offset), true));
        }
        Ok(())
    }

    fn capacity(&self) -> usize {
        STORE_BYTES + ASSET_BYTES
    }
}

impl NorFlash for QspiFlash {
    const WRITE_SIZE: usize = 1;
    const ERASE_SIZE: usize = SECTOR_BYTES;

    async fn erase(&mut self, from: u32, to: u32) -> Result<(), Self::Error> {
        for sector in (from..to).step_by(SECTOR_BYTES) {
            self.0.blocking_command(command(WRITE_ENABLE, None, false));
            self.0.blocking_command(command(ERASE_SECTOR, Some(sector), false));
            self.wait().await?;
        }
        Ok(())
    }

    async fn write(&mut self, mut offset: u32, mut bytes: &[u8]) -> Result<(), Self::Error> {
        while !bytes.is_empty() {
            let (page, rest) =
                bytes.split_at(bytes.len().min(PAGE_BYTES - offset as usize % PAGE_BYTES));
            self.0.blocking_command(command(WRITE_ENABLE, None, false));
            self.0.blocking_write(page, command(PROGRAM, Some(offset), true));
            self.wait().await?;
            (offset, bytes) = (offset + page.len() as u32, rest);
        }
        Ok(())
    }
}
