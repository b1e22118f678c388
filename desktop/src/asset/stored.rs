//! An asset as text, for a preset, a backup or a DAW's state.

use base64::Engine;
use base64::engine::general_purpose::STANDARD;

use super::{Asset, Id, Kind};

#[derive(Clone, Debug, Default)]
pub struct Stored {
    /// For a person, and to name it if the data is lost.
    pub name: String,
    pub id: String,
    /// Its words' little-endian bytes, in base64.
    pub data: String,
}

impl Stored {
    pub fn of(id: Id) -> Self {
        let asset = Asset::enter(id);
        let data = match asset.words() {
            Some(words) => STANDARD.encode(bytes_of(words)),
            None => asset.0.damaged.get().cloned().unwrap_or_default(),
        };
        Self { name: asset.name(), id: id.to_string(), data }
    }

    /// The id, the data and the name, with a space between them.
    pub fn to_line(&self) -> String {
        format!("{} {} {}", self.id, self.data, self.name)
    }

    pub fn from_line(line: &str) -> Self {
        let mut parts = line.splitn(3, ' ').map(str::to_owned);
        let [id, data, name] = std::array::from_fn(|_| parts.next().unwrap_or_default());
        Self { name, id, data }
    }

    /// Takes it into the library. One that is damaged or has no data is still named.
    pub fn open(&self, kind: Kind) -> Id {
        let data: String = self.data.split_whitespace().collect();
        let stated = u64::from_str_radix(self.id.trim(), 16).ok().and_then(Id::from_bits);
        let words = STANDARD.decode(&data).ok().and_then(|bytes| words_of(&bytes));
        let words = words.filter(|words| stated.is_none_or(|id| id == Id::of(words)));
        if let Some(asset) = words.and_then(|words| Asset::keep(kind, words)) {
            return asset.id();
        }
        let letters = || self.name.chars().chain(data.chars()).map(u32::from).collect::<Vec<_>>();
        let asset = Asset::lost(stated.unwrap_or_else(|| Id::of(&letters())), &self.name);
        if !data.is_empty() {
            asset.0.damaged.get_or_init(|| data);
        }
        asset.id()
    }
}

impl Asset {
    /// Keeps the bytes that a pedal has in the place of its own.
    pub(crate) fn keep_damaged(self, bytes: &[u8]) {
        self.0.damaged.get_or_init(|| STANDARD.encode(bytes));
    }
}

pub(crate) fn bytes_of(words: &[u32]) -> Vec<u8> {
    words.iter().flat_map(|word| word.to_le_bytes()).collect()
}

pub(crate) fn words_of(bytes: &[u8]) -> Option<Vec<u32>> {
    let (words, rest) = bytes.as_chunks();
    rest.is_empty().then(|| words.iter().map(|&word| u32::from_le_bytes(word)).collect())
}
