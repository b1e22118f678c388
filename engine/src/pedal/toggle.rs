//! One toggle switch, from bouncing contacts to moves.

/// The scans for which it must stay in a place.
const DEBOUNCE: u8 = 20;

#[derive(Default)]
pub(super) struct Toggle {
    place: Option<u8>,
    seen: Option<u8>,
    seen_for: u8,
}

impl Toggle {
    /// The place that it has just moved to. Where it is at power-up is no move.
    pub(super) fn scan(&mut self, place: Option<u8>) -> Option<u8> {
        let stays = core::mem::replace(&mut self.seen, place) == place;
        self.seen_for = if stays { self.seen_for.saturating_add(1) } else { 0 };
        if self.seen_for != DEBOUNCE {
            return None;
        }
        let old = core::mem::replace(&mut self.place, place)?;
        place.filter(|&place| place != old)
    }
}
