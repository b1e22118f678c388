//! MP3's frames. Symphonia decodes them, but its own reader stops at the first of joined files.

use symphonia::core::codecs::audio::well_known::CODEC_ID_MP3;

use super::codecs::Decoder;
use super::fault::{Fault, Result};
use super::input::Input;
use super::kind::Kind;
use super::source::{Next, Part, Source};
use super::{Spec, big};

/// The frames by which every decoder's output is late.
const DECODER_DELAY: u64 = 529;

/// A frame's header.
#[derive(Clone, Copy)]
struct Header {
    rate: u32,
    channels: usize,
    bytes: usize,
}

impl Header {
    fn parse(bytes: &[u8]) -> Option<Self> {
        const KILOBITS: [[usize; 14]; 2] = [
            [8, 16, 24, 32, 40, 48, 56, 64, 80, 96, 112, 128, 144, 160],
            [32, 40, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320],
        ];
        let &[0xff, version, speeds, mode, ..] = bytes else { return None };
        // Layer 3 of MPEG 1, 2 and 2.5.
        let halvings = [0xfa, 0xf2, 0xe2].iter().position(|&known| known == version & 0xfe)?;
        let rate = [44_100, 48_000, 32_000].get(usize::from(speeds >> 2 & 3))? >> halvings;
        let kilobits =
            KILOBITS[usize::from(halvings == 0)].get(usize::from(speeds >> 4).checked_sub(1)?)?;
        let header = Self { rate, channels: if mode >> 6 == 3 { 1 } else { 2 }, bytes: 0 };
        let bytes = header.frames() * kilobits * 125 / rate as usize + usize::from(speeds >> 1 & 1);
        Some(Self { bytes, ..header })
    }

    fn is_mpeg_1(self) -> bool {
        self.rate >= 32_000
    }

    fn frames(self) -> usize {
        if self.is_mpeg_1() { 1152 } else { 576 }
    }

    fn goes_with(self, other: Self) -> bool {
        (self.rate, self.channels) == (other.rate, other.channels)
    }

    /// The summary, from its name on, that an encoder left in this frame in place of audio.
    fn summary(self, frame: &[u8]) -> Option<&[u8]> {
        let side_bytes = [[9, 17], [17, 32]][usize::from(self.is_mpeg_1())][self.channels - 1];
        let named = |at: usize, name: &[u8]| {
            let is_blank = frame.get(6..at)?.iter().all(|&byte| byte == 0);
            frame.get(at..).filter(|rest| is_blank && rest.starts_with(name))
        };
        let at = 4 + side_bytes;
        named(at, b"Xing").or_else(|| named(at, b"Info")).or_else(|| named(36, b"VBRI"))
    }
}

/// Whether these bytes start with three frames in a row, or with fewer that end the file.
pub(super) fn starts(mut bytes: &[u8]) -> bool {
    let Some(first) = Header::parse(bytes) else { return false };
    (0..3).all(|_| {
        let header = Header::parse(bytes).filter(|header| header.goes_with(first));
        let frame = header.and_then(|header| bytes.split_off(..header.bytes));
        frame.is_some() || bytes.is_empty() || bytes.starts_with(b"TAG")
    })
}

struct Mp3 {
    first: Header,
    decoder: Decoder,
    /// The MP3 frames that are left, if the summary gives them.
    left: Option<u64>,
}

pub(super) fn open(input: &mut Input) -> Result<Part> {
    let first = Header::parse(input.peek(4)?).ok_or(Fault::Damaged)?;
    let summary = first.summary(input.peek(first.bytes)?).map(lames_note);
    if summary.is_some() {
        input.skip(first.bytes as u64)?;
    }
    let (left, delay, padding) = summary.flatten().unwrap_or_default();
    let frames = left.map(|count| (count * first.frames() as u64).saturating_sub(delay + padding));
    let spec = Spec { rate: first.rate, channels: first.channels, frames };
    let decoder = Decoder::new(CODEC_ID_MP3, spec, first.frames())?;
    Ok(Part { delay, padded: true, ..Part::new(spec, Mp3 { first, decoder, left }) })
}

/// The count of MP3 frames, the delay and the padding, from the summary of LAME or FFmpeg.
fn lames_note(summary: &[u8]) -> Option<(Option<u64>, u64, u64)> {
    // Each flag stands for a field, and the count is the first.
    let flags = *summary.get(7)?;
    let fields = [4, 4, 100, 4].iter().enumerate().filter(|(bit, _)| flags >> bit & 1 != 0);
    let note = summary.get(8 + fields.map(|(_, bytes)| bytes).sum::<usize>()..)?;
    let gaps = big(note.get(21..24)?);
    let count = Some(big(&summary[8..12])).filter(|&count| flags & 1 != 0 && count > 0);
    matches!(&note[..4], b"LAME" | b"Lavf" | b"Lavc").then(|| {
        (count, (gaps >> 12) + DECODER_DELAY, (gaps & 0xfff).saturating_sub(DECODER_DELAY))
    })
}

impl Source for Mp3 {
    fn next(&mut self, input: &mut Input, samples: &mut Vec<f64>) -> Result<Next> {
        if self.left == Some(0) {
            return Ok(Next::End);
        }
        if Header::parse(input.peek(4)?).is_none() {
            Kind::next(input, u64::MAX)?;
        }
        let header = Header::parse(input.peek(4)?).filter(|next| next.goes_with(self.first));
        let Some(header) = header else { return Ok(Next::End) };
        let frame = input.peek(header.bytes)?;
        if frame.len() < header.bytes || header.summary(frame).is_some() {
            return Ok(Next::End);
        }
        self.decoder.decode(input.bytes(header.bytes)?, header.frames(), samples)?;
        self.left = self.left.map(|left| left - 1);
        Ok(Next::Samples)
    }
}
