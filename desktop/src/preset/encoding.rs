//! Turns a file's bytes into text, however an editor saved it.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::{Result, bail};

/// Decodes `bytes` and ends every line with `\n`.
///
/// Ids and values are ASCII, so taking another code page for Windows-1252 can misspell a name but
/// never changes the sound.
pub(super) fn decode(bytes: &[u8]) -> Result<String> {
    // A TOML file starts with an ASCII character, which shows UTF-16 that has no byte-order mark.
    let (encoding, mark) = Encoding::for_bom(bytes).unwrap_or(match bytes {
        [1..=127, 0, ..] => (UTF_16LE, 0),
        [0, 1..=127, ..] => (UTF_16BE, 0),
        _ if str::from_utf8(bytes).is_ok() => (UTF_8, 0),
        _ => (WINDOWS_1252, 0),
    });
    let (text, damaged) = encoding.decode_without_bom_handling(&bytes[mark..]);
    if damaged || text.contains('\0') {
        bail!("not text in UTF-8, UTF-16 or Windows-1252, so not a preset");
    }
    // Tools that add a second mark, and DOS's end-of-file character.
    let text = text.trim_start_matches('\u{feff}').trim_end_matches('\u{1a}');
    Ok(text.replace("\r\n", "\n").replace('\r', "\n"))
}
