//! The rates and channels that Diptych can use, and the user's choice among a file's channels.

use std::ops::RangeInclusive;
use std::path::Path;
use std::str::FromStr;

use super::Spec;
use super::fault::{self, Fault};
use crate::{Error, Result, bail};

const RATES: RangeInclusive<u32> = 8_000..=192_000;

/// Which of a file's channels are left and right.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Pick(pub(super) Choice);

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Choice {
    /// All of a mono or stereo file. The user could have chosen.
    #[default]
    Unsaid,
    /// The same, where there is no way to choose.
    Unasked,
    /// Counted from 0.
    These([usize; 2]),
}

impl Pick {
    /// For a file that no `--channels` applies to.
    pub const UNASKED: Self = Self(Choice::Unasked);
}

impl FromStr for Pick {
    type Err = Error;

    /// Reads `3` or `3,4`, counted from 1.
    fn from_str(text: &str) -> Result<Self> {
        let (left, right) = text.split_once(',').unwrap_or((text, text));
        match [left, right].map(|number| number.trim().parse::<usize>()) {
            [Ok(left @ 1..), Ok(right @ 1..)] => Ok(Self(Choice::These([left - 1, right - 1]))),
            _ => bail!("it takes one channel's number or two, counted from 1: `3` or `3,4`"),
        }
    }
}

/// The channels that are left and right, if Diptych can use the audio.
pub(super) fn sides(spec: Spec, pick: Choice, path: Option<&Path>) -> fault::Result<[usize; 2]> {
    let Spec { rate, channels, .. } = spec;
    let many = format!("it has {channels} channels, and Diptych takes mono or stereo");
    Err(Fault::Other(match pick {
        _ if channels == 0 || rate == 0 => return Err(Fault::Damaged),
        _ if !RATES.contains(&rate) => format!(
            "its sample rate is {rate} Hz, and Diptych takes {} to {} Hz; {}",
            RATES.start(),
            RATES.end(),
            fault::conversion(path, "-ar 48000 ")
        ),
        Choice::These(sides) => match sides[0].max(sides[1]) + 1 {
            highest if highest <= channels => return Ok(sides),
            highest => format!("it has no channel {highest}, since its last is {channels}"),
        },
        _ if channels <= 2 => return Ok([0, channels - 1]),
        Choice::Unsaid => format!("{many}; pick them, as with `--channels 1,2` or `--channels 3`"),
        Choice::Unasked => format!("{many}; {}", fault::conversion(path, "-ac 2 ")),
    }))
}
