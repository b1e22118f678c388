//! How a panel shows an effect. Firmware links none of it.

use super::Meters;
use crate::controls::Controls;

/// The picture that shows best what a module does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Picture {
    /// The output's spectrum, for a module that has no picture of its own.
    Spectrum,
    /// The wave that it makes.
    Wave,
    /// Its output level against its input's, from [`dynamics_db`](crate::curves::dynamics_db), and
    /// its [gain](crate::Module::gain_db) over time.
    #[non_exhaustive]
    Levels {
        /// The lowest input level that is worth drawing.
        floor_db: i8,
        /// The least and the most gain that are.
        gain_db: [i8; 2],
        /// Whether it is there to turn the sound up as well as down.
        rides: bool,
    },
    /// An output sample against its input, from [`curves::drive`](crate::curves::drive).
    Transfer,
    /// Its bands and their response, from [`eq_db`](crate::curves::eq_db).
    Bands,
    /// Its response as it sweeps.
    Sweep,
    /// The tones that it makes of one.
    Tones,
    /// Its voices as they move, from the [`Meters`].
    Voices,
    /// The level of a steady sound as it pulses.
    Throb,
    /// What follows a click, over [`echo_seconds`](crate::curves::echo_seconds).
    Echoes,
    /// Its response to a quiet sound, which stands still.
    Response,
}

#[derive(Clone, Copy)]
pub(crate) struct Look {
    pub colour: u32,
    /// Ids, without the module's. With none, its first four numbers lead.
    pub leading: &'static [&'static str],
    pub picture: Picture,
    pub dynamics: Option<Dynamics>,
    /// The time that shows its echoes' pattern.
    pub echo_seconds: Option<fn(Controls) -> f64>,
}

/// What [`Picture::Levels`] is drawn from.
#[derive(Clone, Copy)]
pub(crate) struct Dynamics {
    /// The gain for a steady level, both in dB.
    pub curve: fn(Controls, f64) -> f64,
    pub meter: fn(&Meters) -> f32,
}

impl Look {
    pub const PLAIN: Self = Self::new(0x4fd1c5, Picture::Spectrum);

    pub const fn new(colour: u32, picture: Picture) -> Self {
        Self { colour, leading: &[], picture, dynamics: None, echo_seconds: None }
    }

    /// The few rows that a player reaches for.
    pub const fn leading(self, leading: &'static [&'static str]) -> Self {
        Self { leading, ..self }
    }

    pub const fn dynamics(
        self,
        curve: fn(Controls, f64) -> f64,
        meter: fn(&Meters) -> f32,
    ) -> Self {
        Self { dynamics: Some(Dynamics { curve, meter }), ..self }
    }

    pub const fn echo_seconds(self, seconds: fn(Controls) -> f64) -> Self {
        Self { echo_seconds: Some(seconds), ..self }
    }
}
