//! Turns a file's bytes into text, however an editor saved it.

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};

use crate::{Result, bail};

/// Decodes `bytes` and ends every line with `\n`.
pub(crate) fn decode(bytes: &[u8]) -> Result<String> {
    // A TOML file starts with an ASCII character, which shows UTF-16 that has no byte-order mark.
    let (encoding, mark) = Encoding::for_bom(bytes).unwrap_or_else(|| match bytes {
        [1..=127, 0, ..] => (UTF_16LE, 0),
        [0, 1..=127, ..] => (UTF_16BE, 0),
        _ => (code_page(bytes), 0),
    });
    let (text, damaged) = encoding.decode_without_bom_handling(&bytes[mark..]);
    // A stray byte in UTF-8 stays as U+FFFD: plain to see in a name, and an error anywhere else.
    if damaged && encoding != UTF_8 || text.contains('\0') {
        bail!("not text in UTF-8, UTF-16 or a Windows code page, so not a preset");
    }
    // Tools that add a second mark, and DOS's end-of-file character.
    let text = text.trim_start_matches('\u{feff}').trim_end_matches('\u{1a}');
    Ok(text.replace("\r\n", "\n").replace('\r', "\n"))
}

/// UTF-8 if nearly all of the text is, and else the likeliest code page. Ids and numbers are ASCII,
/// so a wrong guess can misspell a name but never changes the sound.
fn code_page(bytes: &[u8]) -> &'static Encoding {
    let (mut valid, mut invalid) = (0, 0);
    for chunk in bytes.utf8_chunks() {
        valid += chunk.valid().chars().filter(|letter| !letter.is_ascii()).count();
        invalid += chunk.invalid().len();
    }
    if valid >= 3 * invalid {
        return UTF_8;
    }
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(bytes, true);
    detector.guess(None, Utf8Detection::Deny)
}
