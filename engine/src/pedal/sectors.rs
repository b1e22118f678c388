//! Flash whose erase is all or nothing.
//!
//! An erase that loses power can leave a sector that looks whole and isn't, and the store would then
//! trust it over the copies that it had just made. So a sector counts only while it starts with a
//! seal. Erasing just breaks the seal; the real erase comes before the next write, and a new seal
//! after it. An unsealed sector reads as blank, which also hides what other firmware left.

use embedded_storage_async::nor_flash::{ErrorType, NorFlash, ReadNorFlash};

/// The flash's erase unit. The largest sound fits in one.
pub const SECTOR_BYTES: usize = 4096;
/// The flash that a pedal needs: twice the room for the largest sound in every slot.
pub const STORE_BYTES: usize = SECTORS * SECTOR_BYTES;

const SECTORS: usize = 2 * crate::link::SLOTS as usize;
const SEAL: [u8; 4] = *b"Dpty";
const USABLE: usize = SECTOR_BYTES - SEAL.len();

/// Its addresses leave the seals out. No read or write may cross from one sector to the next.
pub(super) struct Sectors<F> {
    pub flash: F,
    /// `None` until the seal has been read.
    sealed: [Option<bool>; SECTORS],
}

impl<F: NorFlash> Sectors<F> {
    pub(super) const CAPACITY: usize = SECTORS * USABLE;

    pub(super) fn new(flash: F) -> Self {
        const { assert!(F::ERASE_SIZE == SECTOR_BYTES && F::WRITE_SIZE == 1 && F::READ_SIZE == 1) };
        Self { flash, sealed: [None; SECTORS] }
    }

    async fn is_sealed(&mut self, sector: usize) -> Result<bool, F::Error> {
        if self.sealed[sector].is_none() {
            let mut seal = [0; SEAL.len()];
            self.flash.read(start(sector), &mut seal).await?;
            self.sealed[sector] = Some(seal == SEAL);
        }
        Ok(self.sealed[sector] == Some(true))
    }
}

fn start(sector: usize) -> u32 {
    (sector * SECTOR_BYTES) as u32
}

/// An offset's sector, and its address in the flash.
fn locate(offset: u32) -> (usize, u32) {
    let sector = offset as usize / USABLE;
    (sector, offset + ((sector + 1) * SEAL.len()) as u32)
}

impl<F: NorFlash> ErrorType for Sectors<F> {
    type Error = F::Error;
}

impl<F: NorFlash> ReadNorFlash for Sectors<F> {
    const READ_SIZE: usize = 1;

    async fn read(&mut self, offset: u32, bytes: &mut [u8]) -> Result<(), F::Error> {
        let (sector, address) = locate(offset);
        if self.is_sealed(sector).await? {
            return self.flash.read(address, bytes).await;
        }
        bytes.fill(0xff);
        Ok(())
    }

    fn capacity(&self) -> usize {
        Self::CAPACITY
    }
}

impl<F: NorFlash> NorFlash for Sectors<F> {
    const WRITE_SIZE: usize = 1;
    const ERASE_SIZE: usize = USABLE;

    async fn erase(&mut self, from: u32, to: u32) -> Result<(), F::Error> {
        for sector in locate(from).0..locate(to).0 {
            self.flash.write(start(sector), &[0; SEAL.len()]).await?;
            self.sealed[sector] = Some(false);
        }
        Ok(())
    }

    async fn write(&mut self, offset: u32, bytes: &[u8]) -> Result<(), F::Error> {
        let (sector, address) = locate(offset);
        if !self.is_sealed(sector).await? {
            self.flash.erase(start(sector), start(sector + 1)).await?;
            self.flash.write(start(sector), &SEAL).await?;
            self.sealed[sector] = Some(true);
        }
        self.flash.write(address, bytes).await
    }
}
