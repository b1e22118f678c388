//! A stereo WAV's header, which becomes RF64's when the file outgrows 4 GiB.

use super::{Format, Tags};

/// The header has one size for any length: a `JUNK` chunk keeps the place of RF64's `ds64`.
pub(super) fn header(rate: u32, format: Format, tags: &Tags, frames: Option<u64>) -> Vec<u8> {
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
    description.extend(tags.chunks());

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

pub(super) fn chunk(id: &[u8], body: &[&[u8]]) -> Vec<u8> {
    let body = body.concat();
    [id, &(body.len() as u32).to_le_bytes(), &body].concat()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::audio_file::Reader;

    #[test]
    fn a_length_over_4_gib_reads_back() {
        let header = |frames| header(48_000, Format::F32, &Tags::default(), frames);
        let bytes = header(Some(1 << 30));
        assert_eq!((&bytes[..4], bytes.len()), (&b"RF64"[..], header(None).len()));
        let reader = Reader::from_stream(std::io::Cursor::new(bytes), String::new()).unwrap();
        assert_eq!(reader.spec().frames, Some(1 << 30));
    }
}
