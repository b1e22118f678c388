//! All that comes before the audio in WAV, RF64 and W64, with the faults that writers leave in it.

use super::fault::{Fault, Result};
use super::input::Input;
use super::{Spec, Tags, little, tags};

const PCM: u16 = 1;
const MICROSOFT_ADPCM: u16 = 2;
const FLOAT: u16 = 3;
const A_LAW: u16 = 6;
const MU_LAW: u16 = 7;
const IMA_ADPCM: u16 = 0x11;
const EXTENSIBLE: u16 = 0xfffe;

pub(super) struct Header {
    pub layout: Layout,
    pub tags: Tags,
    /// The audio's bytes. `None` if the writer couldn't know.
    pub size: Option<u64>,
    /// The frames, by the `fact` chunk.
    pub frames: Option<u64>,
    /// Where in the input the file says that it ends.
    pub end: u64,
}

#[derive(Clone, Copy)]
pub(super) struct Layout {
    pub spec: Spec,
    pub coding: Coding,
    /// The bytes that are decoded together: a frame, or ADPCM's block.
    pub block: usize,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Coding {
    /// The valid bits are the highest.
    Integer,
    Float,
    ALaw,
    MuLaw,
    MicrosoftAdpcm,
    ImaAdpcm,
}

impl Header {
    /// Leaves `input` at the audio.
    pub fn read(input: &mut Input) -> Result<Self> {
        // W64 has ids of 16 bytes that start as WAV's do, and lengths of 8 that count their header.
        let wide = input.peek(4)? == b"riff";
        let (id_bytes, header_bytes, counted) = if wide { (16, 24, 24) } else { (4, 8, 0) };
        let start = input.position();
        let length = little(&input.bytes(header_bytes + id_bytes)?[id_bytes..header_bytes]);
        let mut length = length.saturating_add(header_bytes as u64 - counted);
        let (mut layout, mut long_size, mut frames, mut tags) = (None, None, None, Tags::default());
        let size = loop {
            let header = input.bytes(header_bytes)?.to_vec();
            let size = little(&header[id_bytes..]).saturating_sub(counted);
            if header.starts_with(b"data") {
                break long_size.filter(|_| size == u64::from(u32::MAX)).unwrap_or(size);
            }
            let body = input.peek(size.min(tags::LONGEST) as usize)?.to_vec();
            if !input.skip(size)? {
                return Err(Fault::CutOff);
            }
            match &header[..4] {
                b"fmt " => layout = Some(Layout::parse(&body)?),
                b"fact" => frames = body.get(..4).map(little),
                b"ds64" if body.len() >= 16 => {
                    length = little(&body[..8]).saturating_add(8);
                    long_size = Some(little(&body[8..16]));
                }
                id => tags.read_chunk(id, &body),
            }
            // A chunk should be padded to 2 or 8 bytes, which some writers leave out.
            if !input.peek(1)?.first().is_some_and(u8::is_ascii_alphanumeric) {
                input.skip(size.wrapping_neg() % if wide { 8 } else { 2 })?;
            }
        };

        // Writers that can't go back leave a length near 2 or 4 GiB, or the largest there is.
        let is_placeholder = if wide || long_size.is_some() {
            size >= 1 << 62
        } else {
            (0x7fff_0000..=0x8000_0000).contains(&size) || size >= 0xffff_0000
        };
        let (size, end) = ((!is_placeholder).then_some(size), start.saturating_add(length));
        Ok(Self { layout: layout.ok_or(Fault::Damaged)?, tags, size, frames, end })
    }
}

impl Layout {
    fn parse(chunk: &[u8]) -> Result<Self> {
        let field = |at: usize| chunk.get(at..at + 2).map(little).ok_or(Fault::Damaged);
        let (channels, block, bits) =
            (field(2)? as usize, field(12)? as usize, field(14)? as usize);
        let spec = Spec { rate: little(&chunk[4..8]) as u32, channels, frames: None };
        let tag = field(if field(0)? == u64::from(EXTENSIBLE) { 24 } else { 0 })? as u16;
        let width = block.checked_div(channels).ok_or(Fault::Damaged)?.max(bits.div_ceil(8));
        let (coding, block) = match (tag, width, bits) {
            (PCM, 1..=4, 1..) => (Coding::Integer, width * channels),
            (FLOAT, 4 | 8, 1..) => (Coding::Float, width * channels),
            (A_LAW, ..) => (Coding::ALaw, channels),
            (MU_LAW, ..) => (Coding::MuLaw, channels),
            (MICROSOFT_ADPCM, 8.., 4) if channels <= 2 => (Coding::MicrosoftAdpcm, block),
            (IMA_ADPCM, 8.., 4) if channels <= 2 => (Coding::ImaAdpcm, block),
            (PCM, 8, 64) => return Err(Fault::Foreign("a WAV of 64-bit integers")),
            (PCM | FLOAT, ..) => return Err(Fault::Damaged),
            _ => return Err(Fault::Foreign("a rare kind of compressed WAV")),
        };
        Ok(Self { spec, coding, block })
    }

    /// The frames in this many bytes of audio.
    pub fn frames(self, bytes: u64) -> u64 {
        let (block, channels) = (self.block as u64, self.spec.channels as u64);
        // For each channel, ADPCM's block has a header with whole samples, and then 4 bits a sample.
        let in_block = |bytes: u64| match (self.coding, bytes / channels) {
            (Coding::MicrosoftAdpcm, 7..) => 2 + (bytes - 7 * channels) * 2 / channels,
            (Coding::ImaAdpcm, 4..) => 1 + (bytes - 4 * channels) * 2 / channels,
            _ => u64::from(bytes == block),
        };
        (bytes / block).saturating_mul(in_block(block)).saturating_add(in_block(bytes % block))
    }
}
