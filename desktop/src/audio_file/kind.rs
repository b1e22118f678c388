//! Telling a format from its first bytes, and finding those among tags and rubbish.

use std::io;

use super::input::Input;
use super::{little, mp3};

/// Enough for three of MP3's longest frames.
pub(super) const SIGNATURE: usize = 4400;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind {
    Wav,
    W64,
    Aiff,
    Caf,
    Flac,
    Ogg,
    Mp3,
    Mp4,
    /// AAC with no container. It has too weak a signature to search for.
    Adts,
    /// A format that we don't read, and whose contents could pass for one that we do.
    Foreign(&'static str),
}

impl Kind {
    /// The format that certainly starts with these bytes.
    pub fn of(bytes: &[u8]) -> Option<Self> {
        Some(match (bytes.get(..4)?, bytes.get(4..8)?, bytes.get(8..12)?) {
            (b"RIFF" | b"RF64" | b"BW64", _, b"WAVE") => Self::Wav,
            (b"riff", b"\x2e\x91\xcf\x11", _) => Self::W64,
            (b"FORM", _, b"AIFF" | b"AIFC") => Self::Aiff,
            (b"caff", _, b"desc") => Self::Caf,
            (b"fLaC", [0 | 0x80, 0, 0, 34], _) => Self::Flac,
            (b"OggS", ..) if bytes.get(28..33) == Some(b"Speex") => Self::Foreign("Speex"),
            (b"OggS", [0, 2, ..], _) => Self::Ogg,
            (_, b"ftyp", _) => Self::Mp4,
            (b"RIFF", _, b"AVI ") => Self::Foreign("an AVI video"),
            (b"RIFX", _, b"WAVE") => Self::Foreign("a big-endian WAV"),
            (b"\x30\x26\xb2\x75", b"\x8e\x66\xcf\x11", _) => Self::Foreign("Windows Media"),
            _ if mp3::starts(bytes) => Self::Mp3,
            _ => return None,
        })
    }

    /// Moves to the start of a file's audio.
    pub fn first(input: &mut Input) -> io::Result<Option<Self>> {
        skip_tags(input)?;
        match input.peek(4)? {
            [0xff, 0xf0 | 0xf1 | 0xf8 | 0xf9, ..] => Ok(Some(Self::Adts)),
            b"\x1a\x45\xdf\xa3" => Ok(Some(Self::Foreign("WebM or Matroska"))),
            _ => Self::next(input, 1 << 20),
        }
    }

    /// Moves to the next audio, past any tags and up to `limit` bytes of anything else.
    pub fn next(input: &mut Input, limit: u64) -> io::Result<Option<Self>> {
        for _ in 0..limit {
            skip_tags(input)?;
            let kind = Self::of(input.peek(SIGNATURE)?);
            if kind.is_some() || !input.skip(1)? {
                return Ok(kind);
            }
        }
        Ok(None)
    }
}

/// Passes over the tags that give their length, since a picture in one could hold any bytes.
fn skip_tags(input: &mut Input) -> io::Result<()> {
    loop {
        let bytes = input.peek(32)?;
        let length = match *bytes {
            // ID3v2's length has seven bits to a byte.
            [b'I', b'D', b'3', 2..=4, 0, _, a, b, c, d, ..] if (a | b | c | d) < 0x80 => {
                10 + [a, b, c, d].iter().fold(0, |length, &byte| length << 7 | u64::from(byte))
            }
            // APE's header has a flag that its footer lacks.
            _ if bytes.len() == 32 && bytes.starts_with(b"APETAGEX") && bytes[23] & 0x20 != 0 => {
                32 + little(&bytes[12..16])
            }
            _ => return Ok(()),
        };
        input.skip(length)?;
    }
}
