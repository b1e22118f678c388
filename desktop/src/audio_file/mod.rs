//! Audio files for the command line, read and written a block at a time.

mod codecs;
mod wav_reader;
mod wav_writer;

use std::fs::File;
use std::io::{self, BufReader, Cursor, Read, Seek};
use std::ops::RangeInclusive;
use std::path::Path;

use diptych_engine::{Sample, from_f32};
pub use wav_writer::{Format, Writer, write};

use crate::take::Audio;
use crate::{Context, Result, bail};

const RATES: RangeInclusive<u32> = 8_000..=192_000;

/// What a file says about its audio.
#[derive(Clone, Copy, Debug)]
pub struct Spec {
    pub rate: u32,
    pub channels: usize,
    /// `None` if the file doesn't say.
    pub frames: Option<u64>,
}

impl Spec {
    fn check(self) -> Result<Self> {
        let Self { rate, channels, .. } = self;
        if !(1..=2).contains(&channels) {
            bail!("it has {channels} channels, and Diptych takes mono or stereo");
        }
        if !RATES.contains(&rate) {
            bail!(
                "its sample rate is {rate} Hz, and Diptych takes {} to {} Hz",
                RATES.start(),
                RATES.end()
            );
        }
        Ok(self)
    }
}

trait Source {
    /// Replaces `samples` with the next few frames, interleaved, at a full scale of 1. Returns
    /// false at the end. A double holds any file's samples exactly.
    fn next(&mut self, samples: &mut Vec<f64>) -> Result<bool>;
}

/// Reads WAV, RF64, AIFF, CAF, FLAC, Ogg Vorbis and MP3, told apart by their contents.
pub struct Reader {
    subject: String,
    spec: Spec,
    source: Box<dyn Source>,
    samples: Vec<f64>,
    used: usize,
    frames_read: u64,
}

impl Reader {
    /// The path `-` is standard input.
    pub fn open(path: &Path) -> Result<Self> {
        let subject = format!("can't read {}", path.display());
        if path == Path::new("-") {
            return Self::from_stream(io::stdin(), subject);
        }
        let mut file = File::open(path).context(&subject)?;
        if !file.metadata().context(&subject)?.is_file() {
            return Self::from_stream(file, subject);
        }
        let start = first_bytes(&mut file)
            .and_then(|start| file.rewind().map(|()| start))
            .context(&subject)?;
        if start.is_empty() || wav_reader::recognises(&start) {
            return Self::from_stream(file, subject);
        }
        Self::new(codecs::open(Box::new(file)), subject)
    }

    /// Reads from a stream that can't seek. Errors start with `subject`.
    pub fn from_stream(
        mut stream: impl Read + Send + Sync + 'static,
        subject: String,
    ) -> Result<Self> {
        let start = first_bytes(&mut stream).context(&subject)?;
        if start.is_empty() {
            bail!("{subject}: it is empty");
        }
        let is_wav = wav_reader::recognises(&start);
        let stream = Cursor::new(start).chain(stream);
        if is_wav {
            Self::new(wav_reader::open(BufReader::new(stream)), subject)
        } else {
            Self::new(
                codecs::open(Box::new(symphonia::core::io::ReadOnlySource::new(stream))),
                subject,
            )
        }
    }

    fn new(opened: Result<(Spec, impl Source + 'static)>, subject: String) -> Result<Self> {
        let (spec, source) = opened.context(&subject)?;
        Ok(Self {
            subject,
            spec,
            source: Box::new(source),
            samples: Vec::new(),
            used: 0,
            frames_read: 0,
        })
    }

    pub fn spec(&self) -> Spec {
        self.spec
    }

    /// Gives `sink` up to `limit` frames, mono as two equal channels, and returns how many. Fewer
    /// than `limit` means the end.
    pub fn read(&mut self, limit: usize, mut sink: impl FnMut(f64, f64)) -> Result<usize> {
        let (channels, mut done) = (self.spec.channels, 0);
        while done < limit {
            if self.used == self.samples.len() {
                self.samples.clear();
                self.used = 0;
                if !self.source.next(&mut self.samples).context(&self.subject)? {
                    self.check_complete(self.frames_read + done as u64)?;
                    break;
                }
            }
            for frame in self.samples[self.used..].chunks_exact(channels).take(limit - done) {
                sink(frame[0], frame[channels - 1]);
                self.used += channels;
                done += 1;
            }
        }
        self.frames_read += done as u64;
        Ok(done)
    }

    fn check_complete(&self, frames: u64) -> Result<()> {
        match self.spec.frames {
            Some(promised) if frames < promised => {
                bail!(
                    "{}: it is cut off or damaged, with {frames} of its {promised} frames",
                    self.subject
                )
            }
            _ => Ok(()),
        }
    }

    /// Replaces `block`'s contents with up to `limit` frames.
    pub fn read_block(&mut self, limit: usize, block: &mut Audio) -> Result<usize> {
        block.rate = self.spec.rate;
        block.left.clear();
        block.right.clear();
        self.read(limit, |left, right| {
            block.left.push(to_sample(left));
            block.right.push(to_sample(right));
        })
    }
}

/// A whole file.
pub fn read(path: &Path) -> Result<Audio> {
    let mut audio = Audio::default();
    Reader::open(path)?.read_block(usize::MAX, &mut audio)?;
    Ok(audio)
}

fn first_bytes(stream: &mut impl Read) -> io::Result<Vec<u8>> {
    let mut start = Vec::new();
    stream.take(12).read_to_end(&mut start).map(|_| start)
}

/// Converts as the plugin does, but keeps the bits that a float would lose.
fn to_sample(value: f64) -> Sample {
    if value.abs() < 1.0 {
        Sample::from_bits((value * f64::from(Sample::ONE.to_bits())) as i32)
    } else {
        from_f32(value as f32)
    }
}
