//! WAV and RF64, with the faults that recorders and pipes leave in them. It never seeks.

use std::io::{self, BufRead, Read};

use super::{Source, Spec};
use crate::{Error, Result, bail};

const BLOCK_FRAMES: u64 = 4096;
const PCM: u16 = 1;
const FLOAT: u16 = 3;
const EXTENSIBLE: u16 = 0xfffe;

pub(super) fn recognises(start: &[u8]) -> bool {
    matches!(start.get(..4), Some(b"RIFF" | b"RF64" | b"BW64"))
}

pub(super) struct Wav<R> {
    stream: R,
    layout: Layout,
    /// Bytes of audio still to come. `None` reads to the end of the stream.
    remaining: Option<u64>,
    /// The header says that nothing follows the audio, as a stale header also would.
    ends_file: bool,
    bytes: Vec<u8>,
}

#[derive(Clone, Copy)]
struct Layout {
    spec: Spec,
    /// The bytes that hold one sample. Its valid bits are the highest.
    width: usize,
    float: bool,
}

pub(super) fn open<R: BufRead>(mut stream: R) -> Result<(Spec, Wav<R>)> {
    let header: [u8; 12] = array(&mut stream)?;
    if &header[8..] != b"WAVE" {
        bail!("it is a RIFF file, but not a WAV");
    }
    let mut file_end = number(&header[4..8]) + 8;
    let (mut position, mut layout, mut long_data_size) = (12, None, None);
    let size = loop {
        let chunk: [u8; 8] = array(&mut stream)?;
        let size = number(&chunk[4..]);
        position += 8;
        if &chunk[..4] == b"data" {
            break long_data_size.filter(|_| size == u64::from(u32::MAX)).unwrap_or(size);
        }
        let mut start = Vec::new();
        let mut body = stream.by_ref().take(size);
        body.by_ref().take(40).read_to_end(&mut start).map_err(Error::new)?;
        io::copy(&mut body, &mut io::sink()).map_err(Error::new)?;
        match &chunk[..4] {
            _ if body.limit() > 0 => bail!("it is cut off before its audio starts"),
            b"fmt " => layout = Some(parse_layout(&start)?),
            b"ds64" if start.len() >= 16 => {
                file_end = number(&start[..8]).saturating_add(8);
                long_data_size = Some(number(&start[8..16]));
            }
            _ => {}
        }
        position += size;
        // An odd-sized chunk should be followed by a byte of padding, which some writers leave out.
        if size % 2 == 1
            && !stream
                .fill_buf()
                .map_err(Error::new)?
                .first()
                .is_some_and(u8::is_ascii_alphanumeric)
        {
            position += array::<1>(&mut stream)?.len() as u64;
        }
    };
    let Some(layout) = layout else {
        bail!("it has no `fmt` chunk before its audio");
    };

    // Writers that can't go back leave a length near 2 or 4 GiB, or the largest there is.
    let placeholder = match long_data_size {
        Some(_) => size >= i64::MAX as u64,
        None => (0x7fff_0000..=0x8000_0000).contains(&size) || size >= 0xffff_0000,
    };
    let remaining = (!placeholder).then_some(size);
    let ends_file = file_end <= size.saturating_add(position + 1) || size == 0;
    let frames = remaining.filter(|&size| size > 0).map(|size| size / layout.frame_bytes());
    Ok((
        Spec { frames, ..layout.spec },
        Wav { stream, layout, remaining, ends_file, bytes: Vec::new() },
    ))
}

fn parse_layout(chunk: &[u8]) -> Result<Layout> {
    if chunk.len() < 16 {
        bail!("its `fmt` chunk is too short");
    }
    let field = |at: usize| number(&chunk[at..at + 2]) as u16;
    let tag = if field(0) == EXTENSIBLE && chunk.len() >= 26 { field(24) } else { field(0) };
    let spec = Spec { rate: number(&chunk[4..8]) as u32, channels: field(2).into(), frames: None }
        .check()?;
    let (block, bits) = (usize::from(field(12)), field(14));
    let width = (block / spec.channels).max(bits.div_ceil(8).into());
    match (tag, width) {
        (PCM, 1..=4) | (FLOAT, 4 | 8) if bits > 0 => {
            Ok(Layout { spec, width, float: tag == FLOAT })
        }
        (PCM | FLOAT, _) => {
            bail!("it has {bits}-bit samples in {block}-byte frames, which no WAV should")
        }
        _ => bail!("it is a compressed WAV (format {tag:#06x}); convert it to PCM or float"),
    }
}

impl Layout {
    fn frame_bytes(self) -> u64 {
        (self.width * self.spec.channels) as u64
    }

    fn decode(self, bytes: &[u8]) -> f64 {
        match (self.float, self.width) {
            (true, 4) => f32::from_bits(number(bytes) as u32).into(),
            (true, _) => f64::from_bits(number(bytes)),
            (false, 1) => (f64::from(bytes[0]) - 128.0) / 128.0,
            (false, width) => {
                f64::from((number(bytes) << (32 - 8 * width)) as i32) / -f64::from(i32::MIN)
            }
        }
    }
}

impl<R: Read> Source for Wav<R> {
    fn next(&mut self, samples: &mut Vec<f64>) -> Result<bool> {
        let block = BLOCK_FRAMES * self.layout.frame_bytes();
        let past_the_end = self.remaining == Some(0) && std::mem::take(&mut self.ends_file);
        let wanted = if past_the_end { block } else { block.min(self.remaining.unwrap_or(block)) };
        self.bytes.clear();
        let got =
            self.stream.by_ref().take(wanted).read_to_end(&mut self.bytes).map_err(Error::new)?;
        if !past_the_end {
            self.remaining = self.remaining.map(|remaining| remaining - got as u64);
        } else if is_trailer(&self.bytes) {
            return Ok(false);
        } else {
            // The recorder stopped before it wrote the true length.
            self.remaining = None;
        }
        let whole = got - got % self.layout.frame_bytes() as usize;
        samples.extend(
            self.bytes[..whole]
                .chunks_exact(self.layout.width)
                .map(|bytes| self.layout.decode(bytes)),
        );
        Ok(got > 0)
    }
}

/// Whether what follows the stated end of a file's audio is padding or tags, rather than more audio.
fn is_trailer(bytes: &[u8]) -> bool {
    let is_tag = |bytes: &[u8]| match bytes {
        [b'I', b'D', b'3', ..]
        | [b'T', b'A', b'G', ..]
        | [b'A', b'P', b'E', b'T', b'A', b'G', ..] => true,
        // Any chunk of under 16 MB. Audio is hardly ever loud enough for four letters and then silent.
        [a, b, c, d, _, _, _, 0, ..] => {
            [a, b, c, d].iter().all(|&&byte| byte.is_ascii_alphanumeric() || b" _".contains(&byte))
        }
        _ => false,
    };
    let is_padding = (bytes.len() as u64) < BLOCK_FRAMES && bytes.iter().all(|&byte| byte == 0);
    is_padding || is_tag(bytes) || bytes.strip_prefix(&[0]).is_some_and(is_tag)
}

fn array<const N: usize>(stream: &mut impl Read) -> Result<[u8; N]> {
    let mut bytes = [0; N];
    match stream.read_exact(&mut bytes) {
        Err(error) if error.kind() == io::ErrorKind::UnexpectedEof => {
            bail!("it is cut off before its audio starts")
        }
        read => read.map(|()| bytes).map_err(Error::new),
    }
}

/// Up to eight little-endian bytes.
fn number(bytes: &[u8]) -> u64 {
    bytes.iter().rev().fold(0, |number, &byte| number << 8 | u64::from(byte))
}
