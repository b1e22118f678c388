//! The engine's samples as a file's.

use diptych_engine::{Sample, to_f32};

/// How samples are stored.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
pub enum Format {
    /// 32-bit float, which keeps peaks over full scale
    F32,
    /// 32-bit integer, which keeps every bit of the engine's output up to full scale
    S32,
    /// 24-bit integer
    S24,
    /// 16-bit integer
    S16,
}

impl Format {
    pub(super) fn bytes(self) -> u16 {
        match self {
            Self::F32 | Self::S32 => 4,
            Self::S24 => 3,
            Self::S16 => 2,
        }
    }
}

pub(super) struct Quantiser {
    pub format: Format,
    /// It has one seed, so that a render always gives the same file.
    dither: Option<fastrand::Rng>,
    pub clipped: u64,
}

impl Quantiser {
    pub fn new(format: Format, dither: bool) -> Self {
        Self { format, dither: dither.then(|| fastrand::Rng::with_seed(0)), clipped: 0 }
    }

    /// The nearest integer, or a float's bits.
    pub fn word(&mut self, sample: Sample) -> i32 {
        /// One step of the file's samples, in the units of `exact`.
        const STEP: i64 = 1 << Sample::FRAC_NBITS;
        if self.format == Format::F32 {
            return to_f32(sample).to_bits() as i32;
        }
        let full_scale = 1_i64 << (8 * self.format.bytes() - 1);
        let exact = i64::from(sample.to_bits()) * full_scale;
        let round = |value: i64| (value + STEP / 2) >> Sample::FRAC_NBITS;
        self.clipped += u64::from(round(exact).abs() > full_scale);
        // Triangular noise of a step each way makes the error's mean and power independent of the signal.
        let noise = self.dither.as_mut().map_or(0, |rng| rng.i64(0..STEP) - rng.i64(0..STEP));
        round(exact + noise).clamp(-full_scale, full_scale - 1) as i32
    }
}
