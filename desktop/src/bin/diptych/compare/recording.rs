//! The two files, read from start to end as often as it takes, a window at a time.

use std::fs::File;
use std::ops::Range;
use std::path::Path;
use std::thread;

use diptych::audio_file::{self, Pick, Reader, Spec};
use diptych::{Result, bail};

use super::Channels;

pub struct Recording<'a> {
    pub path: &'a Path,
    pub spec: Spec,
    file: File,
    pick: Pick,
}

impl<'a> Recording<'a> {
    pub fn open(path: &'a Path, pick: Pick) -> Result<Self> {
        let file = audio_file::seekable(path)?;
        let spec = Reader::from_file(&file, path, pick)?.spec();
        Ok(Self { path, spec, file, pick })
    }

    /// Starts again, and gives the left channel or both.
    pub fn rewind(&mut self, channels: usize) -> Result<Tape<'_>> {
        let reader = Reader::from_file(&self.file, self.path, self.pick)?;
        Ok(Tape { path: self.path, reader, kept: vec![Vec::new(); channels], end: 0 })
    }
}

/// A recording that only moves forwards.
pub struct Tape<'a> {
    path: &'a Path,
    reader: Reader,
    /// The last frames that were read.
    kept: Channels,
    /// How many have been read in all.
    end: usize,
}

impl Tape<'_> {
    /// As much of `span` as the recording has. It starts no earlier than the last one did.
    pub fn read(&mut self, span: Range<usize>) -> Result<Channels> {
        self.end += self.reader.read(span.start.saturating_sub(self.end), |_, _| {})?;
        let wanted = self.end.saturating_sub(span.start);
        for channel in &mut self.kept {
            channel.drain(..channel.len() - wanted);
        }
        let mut is_sane = true;
        self.end += self.reader.read(span.end.saturating_sub(self.end), |left, right| {
            is_sane &= left.abs() < 1e6 && right.abs() < 1e6;
            self.kept.iter_mut().zip([left, right]).for_each(|(channel, x)| channel.push(x));
        })?;
        if !is_sane {
            bail!("{} has samples that are NaN, infinite or absurdly large", self.path.display());
        }
        Ok(self
            .kept
            .iter()
            .map(|channel| channel[..span.len().min(channel.len())].to_vec())
            .collect())
    }
}

/// Does A's work and B's at once.
pub fn both<T: Send>(
    a: impl FnOnce() -> Result<T> + Send,
    b: impl FnOnce() -> Result<T>,
) -> Result<[T; 2]> {
    thread::scope(|scope| {
        let (a, b) = (scope.spawn(a), b());
        Ok([a.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))?, b?])
    })
}
