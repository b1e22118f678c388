//! Bulk data that a module plays: an amp's capture, or a cabinet's impulse response.
//!
//! An asset is a list of 32-bit words, which the `diptych` crate prepares from a user's file and
//! `docs/formats.md` describes. A sound holds only its [`Id`], and the engine finds the words in the
//! [`Library`] that it has been lent.

#[doc(hidden)]
pub mod layout;
pub(crate) mod shelf;

use core::fmt;
use core::num::NonZeroU64;

/// Finds an asset's words. The audio thread calls it when a module starts, so it must not allocate,
/// lock or do I/O.
pub type Library = fn(Id) -> Option<&'static [u32]>;

/// What an asset is for. A sound has at most one of each.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Kind {
    /// One or two neural networks, for the amp.
    Capture,
    /// An impulse response, for the cab.
    Response,
}

impl Kind {
    pub(crate) const ALL: [Self; 2] = [Self::Capture, Self::Response];

    /// Every kind.
    pub fn all() -> impl ExactSizeIterator<Item = Self> + Clone {
        Self::ALL.into_iter()
    }

    /// Its name in files.
    pub const fn id(self) -> &'static str {
        match self {
            Self::Capture => "capture",
            Self::Response => "response",
        }
    }
}

/// An asset's name: the 64-bit FNV-1a hash of its words' little-endian bytes. It shows as 16 hex digits.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Id(NonZeroU64);

impl Id {
    /// The name of these words.
    pub fn of(words: &[u32]) -> Self {
        words.iter().fold(Hash::EMPTY, |hash, word| hash.and(&word.to_le_bytes())).id()
    }

    /// `None` for 0, which names no asset.
    pub fn from_bits(bits: u64) -> Option<Self> {
        NonZeroU64::new(bits).map(Self)
    }

    /// Never 0.
    pub fn to_bits(self) -> u64 {
        self.0.get()
    }
}

impl fmt::Display for Id {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:016x}", self.0)
    }
}

impl fmt::Debug for Id {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

/// An [`Id`] that is worked out a piece at a time.
#[derive(Clone, Copy)]
pub(crate) struct Hash(u64);

impl Hash {
    pub const EMPTY: Self = Self(0xcbf2_9ce4_8422_2325);

    pub fn and(self, bytes: &[u8]) -> Self {
        let next = |hash: u64, &byte| (hash ^ u64::from(byte)).wrapping_mul(0x0100_0000_01b3);
        Self(bytes.iter().fold(self.0, next))
    }

    pub fn id(self) -> Id {
        Id(NonZeroU64::new(self.0).unwrap_or(NonZeroU64::MIN))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_hash_is_fnv_1a() {
        assert_eq!(Hash::EMPTY.and(b"foo").and(b"bar").id().to_bits(), 0x8594_4171_f739_67e8);
        assert_eq!(Id::of(&[u32::from_le_bytes(*b"foob")]), Hash::EMPTY.and(b"foob").id());
    }
}
