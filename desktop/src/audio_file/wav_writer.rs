//! Stereo WAV output, which becomes RF64 when it outgrows 4 GiB.

use std::fs::{self, File};
use std::io::{Seek, Write};
use std::path::Path;

use diptych_engine::{Sample, to_f32};

use crate::files::Replacement;
use crate::take::Audio;
use crate::{Context, Result, bail};

/// How samples are stored. Integers are rounded, without dither.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
pub enum Format {
    /// 32-bit float, which keeps peaks over full scale
    F32,
    /// 32-bit integer, which keeps every bit of the engine's output up to full scale
    S32,
    /// 24-bit integer
    S24,
    /// 16-bit integer
    S16,
}

impl Format {
    fn bytes(self) -> u16 {
        match self {
            Self::F32 | Self::S32 => 4,
            Self::S24 => 3,
            Self::S16 => 2,
        }
    }
}

enum Target {
    File(Replacement),
    /// A pipe or a device, which is written in place and can't be given its length afterwards.
    Stream(Box<dyn Write>),
}

/// A WAV file that appears only when it is finished.
pub struct Writer {
    subject: String,
    target: Target,
    rate: u32,
    format: Format,
    frames: u64,
    clipped: u64,
    bytes: Vec<u8>,
}

impl Writer {
    /// The path `-` is standard output.
    pub fn create(path: &Path, rate: u32, format: Format) -> Result<Self> {
        let subject = format!("can't write {}", path.display());
        let extension = path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
        if ["aif", "aiff", "caf", "flac", "m4a", "mp3", "ogg", "opus"].contains(&extension.as_str())
        {
            bail!("{subject}: Diptych writes only WAV, so end the name with .wav");
        }
        let target = if path == Path::new("-") {
            Target::Stream(Box::new(std::io::stdout()))
        } else if fs::metadata(path).is_ok_and(|file| !file.is_file()) {
            Target::Stream(Box::new(File::options().write(true).open(path).context(&subject)?))
        } else {
            Target::File(Replacement::new(path)?)
        };
        let bytes = header(rate, format, None);
        let mut writer = Self { subject, target, rate, format, frames: 0, clipped: 0, bytes };
        writer.send().map(|()| writer)
    }

    /// The unfinished file, for a signal handler to remove.
    pub fn draft_path(&self) -> Option<&Path> {
        match &self.target {
            Target::File(replacement) => Some(replacement.draft_path()),
            Target::Stream(_) => None,
        }
    }

    pub fn write(&mut self, left: &[Sample], right: &[Sample]) -> Result<()> {
        let width = usize::from(self.format.bytes());
        let full_scale = 1_i64 << (8 * width - 1);
        for &sample in left.iter().zip(right).flat_map(|(left, right)| [left, right]) {
            let word = if self.format == Format::F32 {
                to_f32(sample).to_bits()
            } else {
                let half = 1 << (Sample::FRAC_NBITS - 1);
                let rounded =
                    (i64::from(sample.to_bits()) * full_scale + half) >> Sample::FRAC_NBITS;
                self.clipped += u64::from(rounded.abs() > full_scale);
                rounded.clamp(-full_scale, full_scale - 1) as u32
            };
            self.bytes.extend_from_slice(&word.to_le_bytes()[..width]);
        }
        self.frames += left.len() as u64;
        if self.bytes.len() >= 1 << 16 { self.send() } else { Ok(()) }
    }

    fn send(&mut self) -> Result<()> {
        let sent = match &mut self.target {
            Target::File(replacement) => replacement.file().write_all(&self.bytes),
            Target::Stream(stream) => stream.write_all(&self.bytes).and_then(|()| stream.flush()),
        };
        self.bytes.clear();
        sent.context(&self.subject)
    }

    /// Puts the file in place, and returns how many samples an integer format clipped.
    pub fn finish(mut self) -> Result<u64> {
        self.send()?;
        if let Target::File(replacement) = self.target {
            let (mut file, header) =
                (replacement.file(), header(self.rate, self.format, Some(self.frames)));
            file.rewind().and_then(|()| file.write_all(&header)).context(&self.subject)?;
            replacement.commit()?;
        }
        Ok(self.clipped)
    }
}

/// Writes a whole file of floats.
pub fn write(path: &Path, audio: &Audio) -> Result<()> {
    let mut writer = Writer::create(path, audio.rate, Format::F32)?;
    writer.write(&audio.left, &audio.right)?;
    writer.finish().map(drop)
}

/// The header has one size for any length: a `JUNK` chunk keeps the place of RF64's `ds64`.
fn header(rate: u32, format: Format, frames: Option<u64>) -> Vec<u8> {
    let chunk = |id: &[u8], body: &[&[u8]]| {
        let body = body.concat();
        [id, &(body.len() as u32).to_le_bytes(), &body].concat()
    };
    let short = |number: u64| u32::try_from(number).unwrap_or(u32::MAX).to_le_bytes();
    let (float, block) = (format == Format::F32, 2 * format.bytes());
    let mut description = chunk(
        b"fmt ",
        &[
            &[if float { 3 } else { 1 }, 0, 2, 0],
            &rate.to_le_bytes(),
            &(rate * u32::from(block)).to_le_bytes(),
            &block.to_le_bytes(),
            &(8 * format.bytes()).to_le_bytes(),
            if float { &[0, 0] } else { &[] },
        ],
    );
    let count = frames.unwrap_or(u64::MAX);
    if float {
        description.extend(chunk(b"fact", &[&short(count)]));
    }

    let data = count.saturating_mul(block.into());
    let file = data.saturating_add(4 + 36 + description.len() as u64 + 8);
    let (magic, sizes, data) = if frames.is_some() && file >= 0xffff_0000 {
        let sizes = chunk(
            b"ds64",
            &[&file.to_le_bytes(), &data.to_le_bytes(), &count.to_le_bytes(), &[0; 4]],
        );
        ([*b"RF64", [0xff; 4]], sizes, [0xff; 4])
    } else {
        ([*b"RIFF", short(file)], chunk(b"JUNK", &[&[0; 28]]), short(data))
    };
    [magic.as_flattened(), b"WAVE", &sizes, &description, b"data", &data].concat()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::audio_file::Reader;

    #[test]
    fn a_length_over_4_gib_reads_back() {
        let bytes = header(48_000, Format::F32, Some(1 << 30));
        assert_eq!(
            (&bytes[..4], bytes.len()),
            (&b"RF64"[..], header(48_000, Format::F32, None).len())
        );
        let reader = Reader::from_stream(std::io::Cursor::new(bytes), String::new()).unwrap();
        assert_eq!(reader.spec().frames, Some(1 << 30));
    }
}
