//! What an effect hears of the keyboard.

/// The key that sounds.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Key {
    pub note: u8,
    pub velocity: u8,
    /// Whether it has just gone down, and was not merely uncovered by a later key's lifting.
    pub struck: bool,
}

impl Key {
    pub fn hz(self) -> f64 {
        440.0 * libm::exp2((f64::from(self.note) - 69.0) / 12.0)
    }
}
