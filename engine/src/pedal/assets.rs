//! Assets in NOR flash, after the preset store, and their way from there to the engine's shelf.
//!
//! A place is a label and then the asset. The label's seal is broken before the place is erased, and is
//! written last, once the asset has been read back with the right hash. So a power cut or a pulled cable
//! leaves the place as it was or empty. The computer chooses places, since it can see what the presets use.

use embedded_storage_async::nor_flash::NorFlash;

use super::{Board, Core, SECTOR_BYTES, STORE_BYTES};
use crate::Settings;
use crate::asset::Hash;
use crate::asset::layout::{FAST_CAPTURE, FAST_RESPONSE};
use crate::asset::shelf::{self, LABEL_WORDS, PLACE_WORDS, PLACES};
use crate::link::{Held, PIECE_BYTES, Piece, Refusal};

/// The flash that a pedal needs for assets, after its [`STORE_BYTES`].
pub const ASSET_BYTES: usize = 4 * shelf::WORDS;
/// The samples that it needs for them at the end of the engine's slow memory.
pub const ASSET_SAMPLES: usize = shelf::WORDS;
/// What it needs beyond the engine's fast memory to play a small capture and a response of 1,024 taps in
/// stereo at speed.
pub const ASSET_FAST_SAMPLES: usize = FAST_CAPTURE + FAST_RESPONSE;

const SEAL: u32 = u32::from_le_bytes(*b"DpAs");
const LABEL_BYTES: usize = 4 * LABEL_WORDS;
const MOST_BYTES: usize = 4 * PLACE_WORDS - LABEL_BYTES;
/// What goes to the shelf at a time, and in each scan until all is there.
const STEP_WORDS: usize = 32;

#[derive(Default)]
pub(super) struct Assets {
    /// Whether the board has room for them.
    present: bool,
    held: [Held; PLACES],
    /// A bit for each place whose asset has yet to go to the shelf.
    waiting: u32,
    /// The place that is on its way there, its words so far, and their hash.
    moving: Option<(usize, usize, Hash)>,
    /// The place that is being written, and its bytes so far.
    arriving: Option<(usize, usize)>,
}

fn address(place: usize, offset: usize) -> u32 {
    (STORE_BYTES + 4 * PLACE_WORDS * place + offset) as u32
}

fn label(held: &Held) -> [u32; LABEL_WORDS] {
    [held.id as u32, (held.id >> 32) as u32, held.bytes / 4, SEAL]
}

impl<B: Board, F: NorFlash> Core<B, F> {
    /// Reads the labels. The engine's memory holds anything at power-up, so each place on the shelf is emptied.
    pub(super) async fn mount_assets(&mut self) {
        self.assets.present =
            B::HAS_ASSETS && self.board.with_audio(|audio| audio.engine.make_shelf());
        for place in 0..if self.assets.present { PLACES } else { 0 } {
            self.shelve(place, 0, &[0; LABEL_WORDS]);
            let mut label = [0; LABEL_WORDS];
            if self.read_asset(place, 0, bytemuck::cast_slice_mut(&mut label)).await.is_ok()
                && let [low, high, words, SEAL] = label
                && words as usize <= MOST_BYTES / 4
            {
                let id = u64::from(high) << 32 | u64::from(low);
                self.assets.held[place] = Held { id, bytes: 4 * words, damaged: false };
                self.assets.waiting |= 1 << place;
            }
        }
    }

    /// Called at every scan, so that a change of preset seldom has to wait for its assets.
    pub(super) async fn shelve_some(&mut self) {
        if self.assets.waiting != 0 {
            self.shelve_step(self.assets.waiting.trailing_zeros() as usize).await;
        }
    }

    /// Makes a sound's assets ready to play.
    pub(super) async fn shelve_for(&mut self, ids: impl Iterator<Item = u64>) {
        for id in ids {
            for place in 0..PLACES {
                if self.assets.held[place].id == id {
                    self.shelve_whole(place).await;
                }
            }
        }
    }

    /// What each place holds, once all of them have been checked.
    pub(super) async fn list_assets(&mut self) -> Result<[Held; PLACES], Refusal> {
        self.place(0)?;
        for place in 0..PLACES {
            self.shelve_whole(place).await;
        }
        Ok(self.assets.held)
    }

    /// Takes the next piece of an asset. The first empties the place.
    pub(super) async fn put_asset(
        &mut self,
        place: u8,
        offset: u32,
        piece: &[u8],
    ) -> Result<(), Refusal> {
        let (place, offset) = (self.place(place)?, offset as usize);
        if offset == 0 {
            let held = self.assets.held[place];
            if !held.damaged && ids_of(self.sound.settings()).any(|id| id == held.id) {
                return Err(Refusal::Storage);
            }
            (self.assets.held[place], self.assets.moving) = (Held::default(), None);
            self.assets.waiting &= !(1 << place);
            self.shelve(place, 0, &[0; LABEL_WORDS]);
            self.write_asset(place, LABEL_BYTES - 4, &[0; 4]).await?;
        } else if self.assets.arriving != Some((place, offset)) || offset + piece.len() > MOST_BYTES
        {
            return Err(Refusal::Malformed);
        }
        self.assets.arriving = None;
        let (start, end) = (LABEL_BYTES + offset, LABEL_BYTES + offset + piece.len());
        let sector = if offset == 0 { 0 } else { start.next_multiple_of(SECTOR_BYTES) };
        if sector < end {
            let (from, to) = (address(place, sector), address(place, sector + SECTOR_BYTES));
            self.store.flash().erase(from, to).await.or(Err(Refusal::Storage))?;
        }
        self.write_asset(place, start, piece).await?;
        self.assets.arriving = Some((place, offset + piece.len()));
        Ok(())
    }

    /// Seals what has arrived, if it reads back with this hash.
    pub(super) async fn keep_asset(&mut self, id: u64) -> Result<(), Refusal> {
        let (place, bytes) = self.assets.arriving.take().ok_or(Refusal::Malformed)?;
        self.assets.held[place] = Held { id, bytes: bytes as u32, damaged: false };
        self.assets.waiting |= 1 << place;
        self.shelve_whole(place).await;
        let held = core::mem::take(&mut self.assets.held[place]);
        if held.damaged {
            return Err(Refusal::Storage);
        }
        self.write_asset(place, 0, bytemuck::cast_slice(&label(&held))).await?;
        self.assets.held[place] = held;
        Ok(())
    }

    pub(super) async fn get_asset(
        &mut self,
        place: u8,
        offset: u32,
        piece: &mut Piece,
    ) -> Result<(), Refusal> {
        let (place, offset) = (self.place(place)?, offset as usize);
        let left = self.assets.held[place].bytes().checked_sub(offset).ok_or(Refusal::Malformed)?;
        piece.resize(left.min(PIECE_BYTES), 0).or(Err(Refusal::Malformed))?;
        self.read_asset(place, LABEL_BYTES + offset, piece).await
    }

    fn place(&self, place: u8) -> Result<usize, Refusal> {
        Some(usize::from(place))
            .filter(|&place| self.assets.present && place < PLACES)
            .ok_or(Refusal::NoSuchSlot)
    }

    async fn shelve_whole(&mut self, place: usize) {
        while self.assets.waiting & 1 << place != 0 {
            self.shelve_step(place).await;
        }
    }

    /// The engine sees an asset only once it has its label, which a damaged one never gets.
    async fn shelve_step(&mut self, place: usize) {
        let moving = self.assets.moving.take().filter(|&(moving, ..)| moving == place);
        let ((_, done, hash), held) =
            (moving.unwrap_or((place, 0, Hash::EMPTY)), self.assets.held[place]);
        let words = &mut [0; STEP_WORDS][..STEP_WORDS.min(held.bytes() / 4 - done)];
        let read =
            self.read_asset(place, LABEL_BYTES + 4 * done, bytemuck::cast_slice_mut(words)).await;
        let hash = hash.and(bytemuck::cast_slice(words));
        self.shelve(place, LABEL_WORDS + done, words);
        if read.is_ok() && words.len() == STEP_WORDS {
            self.assets.moving = Some((place, done + STEP_WORDS, hash));
            return;
        }
        self.assets.waiting &= !(1 << place);
        if read.is_ok() && Some(hash.id()) == held.id() {
            self.shelve(place, 0, &label(&held));
        } else {
            self.assets.held[place].damaged = true;
        }
    }

    fn shelve(&mut self, place: usize, start: usize, words: &[u32]) {
        let start = place * PLACE_WORDS + start;
        self.board.with_audio(|audio| {
            audio.engine.shelf()[start..][..words.len()].copy_from_slice(words)
        });
    }

    async fn read_asset(
        &mut self,
        place: usize,
        offset: usize,
        bytes: &mut [u8],
    ) -> Result<(), Refusal> {
        self.store.flash().read(address(place, offset), bytes).await.or(Err(Refusal::Storage))
    }

    async fn write_asset(
        &mut self,
        place: usize,
        offset: usize,
        bytes: &[u8],
    ) -> Result<(), Refusal> {
        self.store.flash().write(address(place, offset), bytes).await.or(Err(Refusal::Storage))
    }
}

pub(super) fn ids_of(settings: &Settings) -> impl Iterator<Item = u64> + use<> {
    settings.assets().map(|(_, id)| id.to_bits())
}
