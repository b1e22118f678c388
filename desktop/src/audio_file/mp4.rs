//! Which of an M4A's frames are the audio. Symphonia gives the encoder's delay and padding too.

use std::fs::File;
use std::io::{Read, Seek, SeekFrom};

use super::fault::{Fault, Result};
use super::{big, find};

/// The span of a track that is played.
pub(super) struct Edit {
    pub delay: u64,
    frames: Option<u64>,
    /// How far off `frames` can be, since it is stored in coarser units.
    slack: u64,
}

impl Edit {
    /// The audio's length, given the whole track's.
    pub fn frames(&self, whole: Option<u64>) -> Option<u64> {
        let rest = whole?.saturating_sub(self.delay);
        let shorter = self.frames.filter(|frames| frames.saturating_add(self.slack) < rest);
        Some(shorter.unwrap_or(rest))
    }
}

/// The contents of the file's `moov` box, which describes its tracks.
pub(super) fn index(mut file: &File) -> Result<Vec<u8>> {
    let (mut at, length, mut index) = (0, file.metadata()?.len(), None);
    while length - at >= 16 {
        let mut header = [0; 16];
        file.seek(SeekFrom::Start(at))?;
        file.read_exact(&mut header)?;
        let Some((start, size)) = extent(&header, length - at) else { break };
        if &header[4..8] == b"moov" {
            let mut contents = Vec::new();
            file.seek(SeekFrom::Start(at + start))?;
            file.take((size - start).min(1 << 26)).read_to_end(&mut contents)?;
            if index.replace(contents).is_some() {
                return Err(Fault::Joined);
            }
        }
        at += size;
    }
    index.ok_or(Fault::CutOff)
}

/// Where a box's contents start and end, if it fits in `room`.
fn extent(header: &[u8], room: u64) -> Option<(u64, u64)> {
    let (start, end) = match big(header.get(..4)?) {
        0 => (8, room),
        1 => (16, big(header.get(8..16)?)),
        size => (8, size),
    };
    (start..=room).contains(&end).then_some((start, end))
}

/// The contents of each box in `bytes` that has this name.
fn boxes<'a>(mut bytes: &'a [u8], name: &'static [u8]) -> impl Iterator<Item = &'a [u8]> {
    let next = move || {
        let (start, end) = extent(bytes, bytes.len() as u64)?;
        let whole = bytes.split_off(..end as usize)?;
        Some((&whole[4..8] == name).then_some(&whole[start as usize..]))
    };
    std::iter::from_fn(next).flatten()
}

/// The number that follows the two dates in a header: a track's id, or the ticks in a second.
fn after_dates(header: &[u8]) -> Option<u64> {
    let at = if *header.first()? == 1 { 20 } else { 12 };
    header.get(at..at + 4).map(big).filter(|&number| number > 0)
}

pub(super) fn edit(index: &[u8], track: u32, rate: u32) -> Option<Edit> {
    apples_note(index).or_else(|| edit_list(index, track, rate))
}

/// Apple's encoders leave a text of hexadecimal numbers: zero, the delay, the padding and the length.
fn apples_note(index: &[u8]) -> Option<Edit> {
    let note = &index[find(index, b"iTunSMPB")? + 8..];
    let text = str::from_utf8(boxes(note, b"data").next()?.get(8..)?).ok()?;
    let mut numbers = text.split_whitespace().map(|word| u64::from_str_radix(word, 16).ok());
    let (delay, frames) = (numbers.nth(1)??, numbers.nth(1)??);
    Some(Edit { delay, frames: (frames > 0).then_some(frames), slack: 0 })
}

fn edit_list(index: &[u8], id: u32, rate: u32) -> Option<Edit> {
    let child = |bytes, name| boxes(bytes, name).next();
    let track = boxes(index, b"trak")
        .find(|&track| child(track, b"tkhd").and_then(after_dates) == Some(id.into()))?;
    let movie_ticks = after_dates(child(index, b"mvhd")?)?;
    let track_ticks = after_dates(child(child(track, b"mdia")?, b"mdhd")?)?;
    let frames = |ticks: u64, each_second: u64| ticks.saturating_mul(rate.into()) / each_second;

    // An entry is a length, a start and a speed. One that starts at -1 is a pause.
    let list = child(child(track, b"edts")?, b"elst")?;
    let width = if *list.first()? == 1 { 8 } else { 4 };
    let mut played = list.get(8..)?.chunks_exact(2 * width + 4).filter(|entry| entry[width] < 0x80);
    let entry = played.next()?;
    let length = Some(big(&entry[..width])).filter(|&ticks| ticks > 0 && played.next().is_none());
    Some(Edit {
        delay: frames(big(&entry[width..2 * width]), track_ticks),
        frames: length.map(|ticks| frames(ticks, movie_ticks)),
        slack: frames(1, movie_ticks),
    })
}
