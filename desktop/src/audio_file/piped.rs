//! CAF, AIFF and W64 that were written to a pipe, shown as if their lengths had been filled in.

use std::fs::File;
use std::io::{self, ErrorKind, Read, Seek, SeekFrom};
use std::ops::Range;

use symphonia::core::io::MediaSource;

use super::fault::{Fault, Result};
use super::kind::Kind;
use super::{big, find};

/// No header is looked for beyond this.
const LONGEST_HEADER: u64 = 1 << 16;

/// A header of our own, and then a span of the file.
pub(super) struct Mended {
    header: Vec<u8>,
    file: File,
    span: Range<u64>,
    position: u64,
}

/// A file that needs no mending is shown as it is.
pub(super) fn mend(file: File, kind: Kind) -> Result<Mended> {
    let (mut header, length) = (read_at(&file, 0, LONGEST_HEADER)?, file.metadata()?.len());
    let mended = match kind {
        Kind::Caf => repeated(&file, &header, length)?.or_else(|| unsized_caf(&header, length)),
        Kind::W64 => repeated(&file, &header, length)?,
        Kind::Aiff => unsized_aiff(&header, length),
        _ => None,
    };
    let (end, span) = mended.unwrap_or((0, 0..length));
    let audio = span.end - span.start;
    header.truncate(end);
    match kind {
        Kind::Aiff if end == 0 => refuse_joined(&file)?,
        _ if end == 0 => {}
        Kind::Caf => header[end - 12..end - 4].copy_from_slice(&(audio + 4).to_be_bytes()),
        Kind::W64 => header[end - 8..].copy_from_slice(&(audio + 24).to_le_bytes()),
        _ => {
            let size = |bytes: u64| u32::try_from(bytes).unwrap_or(u32::MAX).to_be_bytes();
            header[4..8].copy_from_slice(&size(audio + end as u64 - 8));
            header[end - 12..end - 8].copy_from_slice(&size(audio + 8));
        }
    }
    Ok(Mended { header, file, span, position: 0 })
}

/// A header's length, and where the audio is.
type Layout = (usize, Range<u64>);

/// libsndfile writes its header twice before the audio and once after, where it meant to go back.
fn repeated(file: &File, start: &[u8], length: u64) -> Result<Option<Layout>> {
    let signature = &start[..12];
    let Some(end) = find(&start[1..], signature).map(|at| at + 1) else { return Ok(None) };
    let size = end as u64;
    if end < 48 || find(&start[end - 24..end], b"data").is_none() || length < 2 * size {
        return Ok(None);
    }
    let is_closed = length >= 3 * size && read_at(file, length - size, 12)? == signature;
    Ok(Some((end, 2 * size..if is_closed { length - size } else { length })))
}

/// A CAF's audio may have a length of -1, which means up to the end of the file.
fn unsized_caf(start: &[u8], length: u64) -> Option<Layout> {
    let mut at = 8;
    loop {
        let chunk = start.get(at..)?.get(..16)?;
        if chunk.starts_with(b"data") {
            return (big(&chunk[4..12]) == u64::MAX).then_some((at + 16, at as u64 + 16..length));
        }
        at += 12 + big(&chunk[4..12]).min(LONGEST_HEADER) as usize;
    }
}

/// FFmpeg leaves an AIFF's lengths at zero, and SoX near 2 GiB.
fn unsized_aiff(start: &[u8], length: u64) -> Option<Layout> {
    let mut at = 12;
    loop {
        let chunk = start.get(at..)?.get(..16)?;
        let size = big(&chunk[4..8]);
        if chunk.starts_with(b"SSND") {
            let is_unsized = size == 0 || size >= 0x7eff_0000 && length < 0x7eff_0000;
            return is_unsized.then_some((at + 16, at as u64 + 16..length));
        }
        at += 8 + size.next_multiple_of(2).min(LONGEST_HEADER) as usize;
    }
}

/// Symphonia would stop at the end of the first AIFF, and say nothing.
fn refuse_joined(file: &File) -> Result<()> {
    let end = 8 + big(&read_at(file, 4, 4)?).next_multiple_of(2);
    if Kind::of(&read_at(file, end, 12)?).is_some() { Err(Fault::Joined) } else { Ok(()) }
}

fn read_at(mut file: &File, at: u64, length: u64) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    file.seek(SeekFrom::Start(at))?;
    file.take(length).read_to_end(&mut bytes).map(|_| bytes)
}

impl Mended {
    fn length(&self) -> u64 {
        self.header.len() as u64 + self.span.end - self.span.start
    }
}

impl Read for Mended {
    fn read(&mut self, into: &mut [u8]) -> io::Result<usize> {
        let read = match self.position.checked_sub(self.header.len() as u64) {
            None => (&self.header[self.position as usize..]).read(into)?,
            Some(_) if self.position >= self.length() => 0,
            Some(past) => {
                self.file.seek(SeekFrom::Start(self.span.start + past))?;
                (&self.file).take(self.length() - self.position).read(into)?
            }
        };
        self.position += read as u64;
        Ok(read)
    }
}

impl Seek for Mended {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        let position = match to {
            SeekFrom::Start(position) => Some(position),
            SeekFrom::Current(step) => self.position.checked_add_signed(step),
            SeekFrom::End(step) => self.length().checked_add_signed(step),
        };
        self.position = position.ok_or(ErrorKind::InvalidInput)?;
        Ok(self.position)
    }
}

impl MediaSource for Mended {
    fn is_seekable(&self) -> bool {
        true
    }

    fn byte_len(&self) -> Option<u64> {
        Some(self.length())
    }
}
