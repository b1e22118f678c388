//! Where a pedal keeps its assets for the engine: a row of places at the end of the slow memory.
//!
//! A place is its asset's id in two words, the count of its words, a spare word, and then the words.
//! An empty one has the id 0.

use super::Id;
use crate::dsp::Sample;

#[cfg(feature = "link")]
pub(crate) const PLACES: usize = 32;
/// In whole sectors of flash. A stereo response at 192 kHz takes 20 and a little.
pub(crate) const PLACE_WORDS: usize = 21 * 1024;
pub(crate) const LABEL_WORDS: usize = 4;
#[cfg(feature = "embedded")]
pub(crate) const WORDS: usize = PLACES * PLACE_WORDS;

pub(crate) fn find(shelf: &[Sample], id: Id) -> Option<&[u32]> {
    let wanted = [id.to_bits() as u32, (id.to_bits() >> 32) as u32];
    let places = bytemuck::cast_slice::<_, u32>(shelf).as_chunks::<PLACE_WORDS>().0;
    let place = places.iter().find(|place| place[..2] == wanted)?;
    place[LABEL_WORDS..].get(..place[2] as usize)
}
