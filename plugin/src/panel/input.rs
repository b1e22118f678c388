//! What the panel hears in the track's input: a side with no sound, and its level.

mod leveller;

use diptych_engine::Param;

pub(super) use self::leveller::Leveller;
use crate::tap::{Frame, Monitor, Reading};

pub(super) const GAIN: Param = Param::named("input.gain");
pub(super) const CHANNELS: Param = Param::named("input.channels");

/// A peak over -50 dBFS is playing, and a side that stays 36 dB under it has only noise or crosstalk.
const PLAYING: f32 = 0.003;
const BLEED: f32 = 0.016;
/// A second's worth.
const FEWEST_READINGS: usize = (Monitor::READINGS as f32 / Monitor::READING_SECONDS) as usize;

fn choice(channels: i32) -> &'static str {
    CHANNELS.choices()[channels as usize]
}

/// A frame as the chain gets it, before the input gain.
pub(super) fn fed(frame: &Frame, channels: i32) -> [f32; 2] {
    let [left, right] = frame.input.map(|x| if x.is_finite() { x } else { 0.0 });
    match choice(channels) {
        "left" => [left; 2],
        "right" => [right; 2],
        "sum" => [(left + right) / 2.0; 2],
        _ => [left, right],
    }
}

/// The count of [`CHANNELS`] for the one side that has had sound lately, if `channels` doesn't
/// already feed that to both.
pub(super) fn lone_side(monitor: &Monitor, channels: i32) -> Option<i32> {
    let peaks = |side: usize| monitor.readings().iter().map(move |it: &Reading| it.input[side]);
    let top = |side| peaks(side).fold(0.0, f32::max);
    let is_lone = |side| {
        peaks(side).filter(|&peak| peak > PLAYING).count() >= FEWEST_READINGS
            && top(1 - side) < BLEED * top(side)
    };
    let name = ["left", "right"][(0..2).find(|&side| is_lone(side))?];
    let side = (0..=CHANNELS.max_count()).find(|&count| choice(count) == name);
    side.filter(|_| ![name, "sum"].contains(&choice(channels)))
}
