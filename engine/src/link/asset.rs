//! The messages that move an asset to a pedal's flash, and back.

use serde::{Deserialize, Serialize};

use crate::asset::Id;

/// The assets that a pedal can keep. Their places are numbered from 0.
pub const ASSET_PLACES: usize = crate::asset::shelf::PLACES;
/// The most bytes of an asset in one message.
pub const PIECE_BYTES: usize = 1024;

pub type Piece = heapless::Vec<u8, PIECE_BYTES>;

/// What one place holds.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Held {
    /// 0 in an empty place.
    pub(crate) id: u64,
    pub(crate) bytes: u32,
    pub(crate) damaged: bool,
}

impl Held {
    /// `None` in an empty place.
    pub fn id(&self) -> Option<Id> {
        Id::from_bits(self.id)
    }

    pub fn bytes(&self) -> usize {
        self.bytes as usize
    }

    /// Whether its bytes no longer have that hash. Then it isn't played.
    pub fn is_damaged(&self) -> bool {
        self.damaged
    }
}
