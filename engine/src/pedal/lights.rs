//! The lights' colours and blinks. Times are in milliseconds.

use crate::link::Colour;

pub(super) const RED: Colour = Colour { red: true, ..Colour::OFF };
pub(super) const GREEN: Colour = Colour { green: true, ..Colour::OFF };
pub(super) const BLUE: Colour = Colour { blue: true, ..Colour::OFF };
pub(super) const YELLOW: Colour = Colour { red: true, ..GREEN };

pub(super) fn lit(on: bool, colour: Colour) -> Colour {
    if on { colour } else { Colour::OFF }
}

/// Red, green, yellow, blue, magenta, cyan and white for slots 1 to 7, and round again.
pub(super) fn slot_colour(slot: u8) -> Colour {
    let bits = slot.saturating_sub(1) % 7 + 1;
    Colour { red: bits & 1 != 0, green: bits & 2 != 0, blue: bits & 4 != 0 }
}

/// Spells a slot's number over and over: a long blink for each ten, then a short one for each unit.
pub(super) fn slot_blinks(slot: u8, time: u32) -> bool {
    const GAP: u32 = 200;
    const LONG: u32 = GAP + 600;
    const SHORT: u32 = GAP + 120;
    const PAUSE: u32 = 900;
    let (tens, units) = (u32::from(slot / 10) * LONG, u32::from(slot % 10) * SHORT);
    match time % (tens + units + PAUSE) {
        time if time < tens => time % LONG >= GAP,
        time => time < tens + units && (time - tens) % SHORT >= GAP,
    }
}

/// A flash on every beat.
pub(super) fn beat_blinks(bpm: f64, time: u32) -> bool {
    time % ((60_000.0 / bpm) as u32).max(1) < 60
}

/// Red, five times a second.
pub(super) fn alarm(time: u32) -> Colour {
    lit(time % 200 < 100, RED)
}
