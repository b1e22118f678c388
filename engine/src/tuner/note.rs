//! From a frequency to the nearest note of the equal-tempered scale.

/// A note, and how far a sound is from it.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Note {
    /// MIDI's number: 69 is the A above middle C.
    pub number: u8,
    /// From -50 to 50. Above 0 the sound is sharp.
    pub cents: f64,
}

impl Note {
    /// The note nearest to `hz`, when the A above middle C is at `reference_hz`.
    pub fn nearest(hz: f64, reference_hz: f64) -> Self {
        let semitones = 69.0 + 12.0 * libm::log2(hz / reference_hz);
        let number = (semitones + 0.5) as u8;
        Self { number, cents: 100.0 * (semitones - f64::from(number)) }
    }

    /// Such as `E` or `F#`.
    pub fn name(self) -> &'static str {
        const NAMES: [&str; 12] = ["C", "C#", "D", "D#", "E", "F", "F#", "G", "G#", "A", "A#", "B"];
        NAMES[usize::from(self.number % 12)]
    }

    /// Middle C starts octave 4.
    pub fn octave(self) -> i8 {
        (self.number / 12).cast_signed() - 1
    }
}
