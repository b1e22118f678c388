//! From a user's file to an asset.

use std::fs;
use std::path::Path;

use diptych_engine::asset::layout::MARK;

use super::{Asset, Kind, capture, noun, response, stored};
use crate::{Context, Result, audio_file, bail, files};

const MOST_NAME_BYTES: usize = 120;

impl Asset {
    /// Reads a Neural Amp Modeler file of up to 8 MB, or an impulse response of up to 64 MB in any format
    /// that `diptych render` takes.
    pub fn read(kind: Kind, path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        let subject = format!("can't use {} as {}", path.display(), with_article(kind));
        let most: usize = if kind == Kind::Capture { 8 << 20 } else { 64 << 20 };
        let too_large =
            || crate::Error::new(format_args!("{subject}: it is over {} MB", most >> 20));
        if fs::metadata(path).is_ok_and(|file| file.len() > most as u64) {
            return Err(too_large());
        }
        let name = path.file_stem().unwrap_or_default().to_string_lossy();
        let mut words = heading(kind, &name);
        if kind == Kind::Capture {
            let bytes = files::read_up_to(path, most + 1)?;
            if bytes.len() > most {
                return Err(too_large());
            }
            capture::prepare(&bytes, &mut words).context(&subject)?;
        } else {
            if Self::kind_of(path) == Some(Kind::Capture) {
                bail!("{subject}: it is a capture");
            }
            response::prepare(response::read(path)?, &mut words).context(&subject)?;
        }
        let Some(asset) = Self::keep(kind, words) else {
            bail!("{subject}: its parts don't fit together")
        };
        if kind == Kind::Capture {
            capture::try_out(asset).context(&subject)?;
        }
        Ok(asset)
    }

    /// What a file is for, by its extension.
    pub fn kind_of(path: impl AsRef<Path>) -> Option<Kind> {
        let path = path.as_ref();
        if path.extension()?.eq_ignore_ascii_case("nam") {
            return Some(Kind::Capture);
        }
        audio_file::is_audio_name(path).then_some(Kind::Response)
    }
}

fn with_article(kind: Kind) -> String {
    format!("{} {}", if kind == Kind::Response { "an" } else { "a" }, noun(kind))
}

/// The words that every asset starts with.
fn heading(kind: Kind, name: &str) -> Vec<u32> {
    let name: String = name.chars().filter(|letter| !letter.is_control()).collect();
    let mut name = name.as_bytes()[..name.floor_char_boundary(MOST_NAME_BYTES)].to_vec();
    let mut words = vec![MARK, kind as u32, name.len() as u32];
    name.resize(name.len().next_multiple_of(4), 0);
    words.extend(stored::words_of(&name).unwrap_or_default());
    words
}
