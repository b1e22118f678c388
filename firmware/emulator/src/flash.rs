//! NOR flash in RAM, written through to the file that the semihosting command line names.

use core::ffi::CStr;

use diptych_engine::pedal::{ASSET_BYTES, SECTOR_BYTES, STORE_BYTES};
use embedded_storage_async::nor_flash::{ErrorType, NorFlash, NorFlashErrorKind, ReadNorFlash};
use semihosting::fs::{File, OpenOptions};
use semihosting::io::{self, Read, Seek, SeekFrom, Write};
use semihosting::sys::arm_compat::sys_get_cmdline_uninit;
use static_cell::ConstStaticCell;

const BYTES: usize = STORE_BYTES + ASSET_BYTES;

pub struct FileFlash {
    bytes: &'static mut [u8; BYTES],
    file: Option<File>,
}

impl FileFlash {
    /// The command line is `flash=PATH`. With any other, the flash starts blank and isn't kept.
    #[inline(never)] // Its buffers mustn't stay on the stack.
    pub fn open() -> io::Result<Self> {
        static FLASH: ConstStaticCell<[u8; BYTES]> = ConstStaticCell::new([0; _]);
        let bytes = FLASH.take();
        bytes.fill(0xff);
        let mut line = [core::mem::MaybeUninit::uninit(); 4096];
        let line = sys_get_cmdline_uninit(&mut line)?;
        let Some(path) = line.strip_prefix(b"flash=") else {
            return Ok(Self { bytes, file: None });
        };
        let mut terminated = [0; 4096];
        terminated[..path.len()].copy_from_slice(path);
        let path =
            CStr::from_bytes_until_nul(&terminated).map_err(|_| io::ErrorKind::InvalidInput)?;
        let mut file = OpenOptions::new().read(true).write(true).open(path)?;
        // A file that has never held an asset may end with the preset store.
        let length = (file.seek(SeekFrom::End(0))? as usize).clamp(STORE_BYTES, BYTES);
        file.seek(SeekFrom::Start(0))?;
        file.read_exact(&mut bytes[..length])?;
        Ok(Self { bytes, file: Some(file) })
    }

    fn span(&mut self, offset: u32, length: usize) -> Result<&mut [u8], NorFlashErrorKind> {
        let start = offset as usize;
        self.bytes.get_mut(start..start + length).ok_or(NorFlashErrorKind::OutOfBounds)
    }

    fn write_through(&mut self, offset: u32, length: usize) -> Result<(), NorFlashErrorKind> {
        let Some(file) = &mut self.file else { return Ok(()) };
        file.seek(SeekFrom::Start(offset.into()))
            .and_then(|_| file.write_all(&self.bytes[offset as usize..][..length]))
            .map_err(|_| NorFlashErrorKind::Other)
    }
}

impl ErrorType for FileFlash {
    type Error = NorFlashErrorKind;
}

impl ReadNorFlash for FileFlash {
    const READ_SIZE: usize = 1;

    async fn read(&mut self, offset: u32, bytes: &mut [u8]) -> Result<(), Self::Error> {
        bytes.copy_from_slice(self.span(offset, bytes.len())?);
        Ok(())
    }

    fn capacity(&self) -> usize {
        BYTES
    }
}

impl NorFlash for FileFlash {
    const WRITE_SIZE: usize = 1;
    const ERASE_SIZE: usize = SECTOR_BYTES;

    async fn erase(&mut self, from: u32, to: u32) -> Result<(), Self::Error> {
        let length = to.saturating_sub(from) as usize;
        self.span(from, length)?.fill(0xff);
        self.write_through(from, length)
    }

    /// As on the real chip, writing can only clear bits.
    async fn write(&mut self, offset: u32, bytes: &[u8]) -> Result<(), Self::Error> {
        self.span(offset, bytes.len())?.iter_mut().zip(bytes).for_each(|(old, new)| *old &= new);
        self.write_through(offset, bytes.len())
    }
}
