//! What a render keeps of its take: the title, and the place on the timeline.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::ops::Range;

use super::little;
use super::wav_writer::chunk;

/// The most that is read of a chunk.
pub(super) const LONGEST: u64 = 1 << 16;

/// Places in broadcast WAV's `bext` chunk, from EBU Tech 3285.
const DESCRIPTION: Range<usize> = 0..256;
/// In frames since midnight.
const TIME: Range<usize> = 338..346;
/// The version, then the unique id and the loudness, which are true only of the take.
const OF_THE_TAKE: Range<usize> = 346..602;

/// A WAV's or a FLAC's title and time stamp.
#[derive(Clone, Debug, Default)]
pub struct Tags {
    /// In whatever encoding the file has.
    title: Vec<u8>,
    broadcast: Option<Vec<u8>>,
}

impl Tags {
    /// Takes what it can from a WAV's chunk.
    pub(super) fn read_chunk(&mut self, id: &[u8], body: &[u8]) {
        if id == b"bext" && body.len() >= TIME.end {
            let mut body = body.to_vec();
            body.resize(body.len().max(OF_THE_TAKE.end), 0);
            body[OF_THE_TAKE].fill(0);
            self.broadcast = Some(body);
        } else if let (b"LIST", Some(mut list)) = (id, body.strip_prefix(b"INFO")) {
            while let Some(header) = list.split_off(..8)
                && let Some(text) = list.split_off(..little(&header[4..]) as usize)
            {
                if header.starts_with(b"INAM") {
                    self.title = up_to_nul(text).to_vec();
                }
                list = list.strip_prefix(&[0]).unwrap_or(list);
            }
        }
    }

    /// Reads a WAV's chunks from `at` on, and leaves the file where it was.
    pub(super) fn read_chunks(&mut self, mut file: &File, mut at: u64) -> io::Result<()> {
        let (position, length) = (file.stream_position()?, file.metadata()?.len());
        // A header that is out of date is followed by audio, which could pass for endless chunks.
        for _ in 0..64 {
            let mut bytes = Vec::new();
            file.seek(SeekFrom::Start(at.min(length)))?;
            file.take(LONGEST).read_to_end(&mut bytes)?;
            let padding = usize::from(bytes.starts_with(&[0]));
            let Some((header, rest)) = bytes[padding..].split_at_checked(8) else { break };
            let size = little(&header[4..]);
            self.read_chunk(&header[..4], rest.get(..size as usize).unwrap_or(rest));
            at += padding as u64 + 8 + size;
        }
        file.seek(SeekFrom::Start(position)).map(drop)
    }

    /// Reads a FLAC's comments: the encoder's name, a count, and then each `NAME=value`.
    pub(super) fn read_comments(&mut self, mut block: &[u8]) {
        fn text<'a>(block: &mut &'a [u8]) -> Option<&'a [u8]> {
            let length = little(block.split_off(..4)?);
            block.split_off(..length as usize)
        }
        text(&mut block);
        block = block.get(4..).unwrap_or_default();
        while let Some(comment) = text(&mut block).map(String::from_utf8_lossy) {
            let (name, value) = comment.split_once('=').unwrap_or_default();
            match (name.to_uppercase().as_str(), value.parse::<u64>()) {
                ("TITLE", _) => self.title = value.into(),
                ("TIME_REFERENCE", Ok(frames)) => {
                    let mut body = vec![0; OF_THE_TAKE.end];
                    body[TIME].copy_from_slice(&frames.to_le_bytes());
                    self.broadcast = Some(body);
                }
                _ => {}
            }
        }
    }

    /// As a WAV's chunks, each of an even length.
    pub(super) fn chunks(&self) -> Vec<u8> {
        let even = |bytes: &[u8]| [bytes, &[0][..bytes.len() % 2]].concat();
        let broadcast = self.broadcast.as_ref().map(|body| chunk(b"bext", &[&even(body)]));
        let title = (!self.title.is_empty()).then(|| {
            let text = even(&[&self.title[..], &[0]].concat());
            chunk(b"LIST", &[b"INFO", &chunk(b"INAM", &[&text])])
        });
        broadcast.into_iter().chain(title).flatten().collect()
    }

    /// As a FLAC's comments.
    pub(super) fn comments(&self) -> impl Iterator<Item = (&'static str, String)> {
        let broadcast = self.broadcast.as_deref();
        let description = broadcast.map(|body| up_to_nul(&body[DESCRIPTION])).unwrap_or_default();
        let time = broadcast.map(|body| little(&body[TIME]).to_string()).unwrap_or_default();
        [("TITLE", text(&self.title)), ("DESCRIPTION", text(description)), ("TIME_REFERENCE", time)]
            .into_iter()
            .filter(|(_, value)| !value.is_empty())
    }
}

fn up_to_nul(bytes: &[u8]) -> &[u8] {
    bytes.split(|&byte| byte == 0).next().unwrap_or_default()
}

/// A WAV names no encoding. What isn't UTF-8 is most often Windows's Western one.
fn text(bytes: &[u8]) -> String {
    str::from_utf8(bytes)
        .map_or_else(|_| encoding_rs::WINDOWS_1252.decode(bytes).0.into(), str::to_owned)
}
