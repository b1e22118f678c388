//! The audio in WAV, RF64 and W64, even where its stated length is wrong. It never seeks.

use symphonia::core::codecs::audio::well_known as codec;

use super::codecs::Decoder;
use super::fault::Result;
use super::input::Input;
use super::kind::Kind;
use super::source::{Next, Part, Source};
use super::wav_header::{Coding, Header, Layout};
use super::{Spec, little};

/// About how many bytes are decoded at a time.
const PIECE: usize = 1 << 14;
/// More zeros than this after the stated end are audio.
const LONGEST_PADDING: usize = 4095;

struct Wav {
    layout: Layout,
    /// For all but integers and floats.
    decoder: Option<Decoder>,
    /// The bytes that are decoded at a time.
    piece: usize,
    /// Bytes of audio still to come. `None` reads to the end of the stream.
    remaining: Option<u64>,
    /// The header says that nothing follows the audio, as a stale header also would.
    ends_file: bool,
    end: u64,
}

pub(super) fn open(input: &mut Input) -> Result<Part> {
    let Header { layout, tags, size, frames: fact, end } = Header::read(input)?;
    let blocks = PIECE.div_ceil(layout.block);
    let (codec, blocks) = match layout.coding {
        Coding::Integer | Coding::Float => (None, blocks),
        Coding::ALaw => (Some(codec::CODEC_ID_PCM_ALAW), blocks),
        Coding::MuLaw => (Some(codec::CODEC_ID_PCM_MULAW), blocks),
        Coding::MicrosoftAdpcm => (Some(codec::CODEC_ID_ADPCM_MS), 1),
        Coding::ImaAdpcm => (Some(codec::CODEC_ID_ADPCM_IMA_WAV), 1),
    };
    let piece = blocks * layout.block;
    let decoder =
        codec.map(|codec| Decoder::new(codec, layout.spec, layout.frames(piece as u64) as usize));

    // Only `fact` says how much of ADPCM's last block is audio. It is believed if it is that close.
    let stored = size.filter(|&size| size > 0).map(|size| layout.frames(size));
    let excess = stored.zip(fact).and_then(|(stored, fact)| stored.checked_sub(fact));
    let padded =
        excess.is_some_and(|excess| (1..layout.frames(layout.block as u64)).contains(&excess));
    let spec = Spec { frames: if padded { fact } else { stored }, ..layout.spec };

    let tags_at = size.map(|size| input.position() + size);
    let ends_file = size == Some(0) || tags_at.is_some_and(|at| end <= at + 1);
    let wav = Wav { layout, decoder: decoder.transpose()?, piece, remaining: size, ends_file, end };
    Ok(Part { tags, padded, tags_at, ..Part::new(spec, wav) })
}

impl Source for Wav {
    fn next(&mut self, input: &mut Input, samples: &mut Vec<f64>) -> Result<Next> {
        if self.remaining == Some(0) && self.ends_file && !is_trailer(input.peek(PIECE)?) {
            // The recorder stopped before it wrote the true length.
            self.remaining = None;
        }
        let wanted = self.remaining.unwrap_or(u64::MAX).min(self.piece as u64);
        let got = input.peek(wanted as usize)?.len();
        if got == 0 {
            input.skip(self.end.saturating_sub(input.position()))?;
            return Ok(Next::End);
        }
        self.remaining = self.remaining.map(|remaining| remaining - got as u64);

        let (Layout { spec, coding, block }, bytes) = (self.layout, input.bytes(got)?);
        let count = self.layout.frames(got as u64) as usize * spec.channels;
        match (&mut self.decoder, coding, block / spec.channels) {
            (Some(decoder), ..) => {
                let mut whole = bytes.to_vec();
                whole.resize(self.piece, 0);
                decoder.decode(&whole, self.layout.frames(self.piece as u64) as usize, samples)?;
            }
            (_, Coding::Float, 4) => convert(bytes, samples, |x| f32::from_le_bytes(x).into()),
            (_, Coding::Float, _) => convert(bytes, samples, f64::from_le_bytes),
            (.., 1) => convert(bytes, samples, |[x]| integer([x ^ 0x80])),
            (.., 2) => convert(bytes, samples, integer::<2>),
            (.., 3) => convert(bytes, samples, integer::<3>),
            _ => convert(bytes, samples, integer::<4>),
        }
        samples.truncate(count);
        Ok(Next::Samples)
    }
}

fn convert<const N: usize>(bytes: &[u8], samples: &mut Vec<f64>, each: impl Fn([u8; N]) -> f64) {
    samples.extend(bytes.as_chunks().0.iter().copied().map(each));
}

fn integer<const N: usize>(bytes: [u8; N]) -> f64 {
    f64::from((little(&bytes) << (32 - 8 * N)) as i32) / -f64::from(i32::MIN)
}

/// Whether what follows the stated end of a file's audio is padding, tags or another file, rather
/// than more audio.
fn is_trailer(bytes: &[u8]) -> bool {
    let is_tag = |bytes: &[u8]| match bytes {
        [b'I', b'D', b'3', ..]
        | [b'T', b'A', b'G', ..]
        | [b'A', b'P', b'E', b'T', b'A', b'G', ..] => true,
        _ if Kind::of(bytes).is_some() => true,
        // Any chunk of under 16 MB. Audio is hardly ever loud enough for four letters and then silent.
        [a, b, c, d, _, _, _, 0, ..] => {
            [a, b, c, d].iter().all(|&&byte| byte.is_ascii_alphanumeric() || b" _".contains(&byte))
        }
        _ => false,
    };
    let is_padding = bytes.len() <= LONGEST_PADDING && bytes.iter().all(|&byte| byte == 0);
    is_padding || is_tag(bytes) || bytes.strip_prefix(&[0]).is_some_and(is_tag)
}
