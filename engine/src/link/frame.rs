//! Framing: `0, COBS(version, sequence, message, CRC-32), 0`.
//!
//! COBS leaves no zero inside a frame, so a receiver finds the next frame after any damage. The
//! leading zero ends whatever a sender that was cut off left behind.

use crc::{CRC_32_ISO_HDLC, Crc};
use postcard::ser_flavors::{Cobs, Slice, crc::CrcModifier};
use serde::{Deserialize, Serialize};

use super::VERSION;

/// The longest frame on the wire. It holds the largest message with room to spare.
pub const MAX_FRAME_BYTES: usize = 5632;

pub(super) static CRC: Crc<u32> = Crc::<u32>::new(&CRC_32_ISO_HDLC);

/// Why bytes gave no message.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FrameError {
    /// The frame is too long or too short, or fails its checksum.
    Damaged,
    /// The frame is whole, and from this other version of the link.
    Version(u8),
    /// The frame is whole, but doesn't hold a message of the expected kind.
    Malformed,
}

/// Writes a message's frame into `buffer`, and returns its length.
pub fn encode(
    sequence: u16,
    message: &impl Serialize,
    buffer: &mut [u8],
) -> Result<usize, FrameError> {
    let (start, buffer) = buffer.split_first_mut().ok_or(FrameError::Malformed)?;
    *start = 0;
    let contents = (VERSION, sequence.to_le_bytes(), message);
    Cobs::try_new(Slice::new(buffer))
        .and_then(|cobs| {
            postcard::serialize_with_flavor(&contents, CrcModifier::new(cobs, CRC.digest()))
        })
        .map(|frame: &mut [u8]| 1 + frame.len())
        .map_err(|_| FrameError::Malformed)
}

/// A frame that passed its checksum.
#[derive(Debug)]
pub struct Frame<'a> {
    /// The request's number, which its reply repeats.
    pub sequence: u16,
    /// With the number, this tells a request that was sent again from a new one.
    pub checksum: u32,
    version: u8,
    body: &'a [u8],
}

impl<'a> Frame<'a> {
    fn check(stuffed: &'a mut [u8]) -> Option<Self> {
        let length = cobs::decode_in_place(stuffed).ok()?;
        let (contents, checksum) = stuffed.get(..length)?.split_last_chunk()?;
        let (&[version, low, high], body) = contents.split_first_chunk()?;
        let (sequence, checksum) = (u16::from_le_bytes([low, high]), u32::from_le_bytes(*checksum));
        (CRC.checksum(contents) == checksum).then_some(Self { sequence, checksum, version, body })
    }

    /// The message in this frame.
    pub fn message<T: Deserialize<'a>>(&self) -> Result<T, FrameError> {
        if self.version != VERSION {
            return Err(FrameError::Version(self.version));
        }
        match postcard::take_from_bytes(self.body) {
            Ok((message, [])) => Ok(message),
            _ => Err(FrameError::Malformed),
        }
    }
}

/// Gathers received bytes into frames.
pub struct Deframer {
    buffer: [u8; MAX_FRAME_BYTES],
    /// Counts past the buffer's end, which marks the frame as too long.
    length: usize,
}

impl Default for Deframer {
    fn default() -> Self {
        Self { buffer: [0; MAX_FRAME_BYTES], length: 0 }
    }
}

impl Deframer {
    /// Takes bytes from the front of `input` until a frame ends. `None` means that all were taken
    /// and more are needed.
    pub fn feed(&mut self, input: &mut &[u8]) -> Option<Result<Frame<'_>, FrameError>> {
        loop {
            let end = input.iter().position(|&byte| byte == 0);
            let (piece, rest) = input.split_at(end.unwrap_or(input.len()));
            *input = rest.get(1..).unwrap_or_default();

            let length = self.length.saturating_add(piece.len());
            if let Some(space) = self.buffer.get_mut(self.length..length) {
                space.copy_from_slice(piece);
            }
            self.length = length;
            end?;
            if length > 0 {
                self.length = 0;
                return Some(
                    self.buffer.get_mut(..length).and_then(Frame::check).ok_or(FrameError::Damaged),
                );
            }
        }
    }
}
