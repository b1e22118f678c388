//! FLAC, read a frame at a time so that whatever follows the last one does no harm.

use std::io::Read;

use flac_codec::decode::FlacSampleReader;

use super::fault::{Fault, Result};
use super::input::Input;
use super::source::{Next, Part, Source};
use super::{Spec, Tags, big};

/// The signature, a block's header, and the stream's description.
const DESCRIPTION: usize = 4 + 4 + 34;
const LAST_BLOCK: u8 = 0x80;
const COMMENTS: u8 = 4;

struct Flac {
    /// The start of a file that has no other blocks and no length.
    description: Vec<u8>,
    /// The value of a sample's lowest bit.
    step: f64,
    channels: usize,
    left: Option<u64>,
}

pub(super) fn open(input: &mut Input) -> Result<Part> {
    let mut description = input.bytes(DESCRIPTION)?.to_vec();
    let (mut block, mut tags) = (description[4], Tags::default());
    while block & LAST_BLOCK == 0 {
        let header = input.bytes(4)?;
        let length = big(&header[1..]) as usize;
        block = header[0];
        let body = input.bytes(length)?;
        if block & !LAST_BLOCK == COMMENTS {
            tags.read_comments(body);
        }
    }

    // 20 bits of rate, 3 of channels, 5 of sample size and 36 of length.
    let fields = big(&description[18..26]);
    let (bits, frames) = ((fields >> 36 & 31) as i32 + 1, fields & ((1 << 36) - 1));
    let channels = (fields >> 41 & 7) as usize + 1;
    description[4] = LAST_BLOCK;
    description[18..26].copy_from_slice(&(fields - frames).to_be_bytes());
    let frames = (frames > 0).then_some(frames);
    let source = Flac { description, step: 2_f64.powi(1 - bits), channels, left: frames };
    Ok(Part { tags, ..Part::new(Spec { rate: (fields >> 44) as u32, channels, frames }, source) })
}

impl Source for Flac {
    fn next(&mut self, input: &mut Input, samples: &mut Vec<f64>) -> Result<Next> {
        if !matches!(input.peek(2)?, [0xff, 0xf8 | 0xf9]) {
            return Ok(Next::End);
        }
        let decoded = FlacSampleReader::new(self.description.as_slice().chain(input)).and_then(
            |mut frame| {
                samples
                    .extend(frame.fill_buf()?.iter().map(|&sample| f64::from(sample) * self.step));
                Ok((samples.len() / self.channels) as u64)
            },
        );
        match decoded {
            // What follows a whole file only looked like a frame.
            Ok(0) | Err(_) if self.left == Some(0) => Ok(Next::End),
            Ok(0) => Err(Fault::CutOff),
            decoded => {
                let frames = decoded?;
                self.left = self.left.map(|left| left.saturating_sub(frames));
                Ok(Next::Samples)
            }
        }
    }
}
