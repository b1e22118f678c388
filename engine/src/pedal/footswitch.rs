//! One footswitch, from bouncing contacts to presses, and taps to a tempo. Times are in scans of a
//! millisecond.

/// The contacts must hold a new state this long.
const DEBOUNCE: u8 = 8;
const LONG_PRESS: u32 = 600;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Gesture {
    /// The switch has just gone down.
    Down,
    /// It came up before the press was long.
    Short,
    /// It has now been down for a long press.
    Long,
    /// It came up after that.
    Up,
}

pub(super) struct Footswitch {
    down: bool,
    /// For how long the contacts have disagreed with `down`.
    disagreed: u8,
    held: u32,
}

impl Default for Footswitch {
    /// As after a long press, so that a foot on the switch at power-up does nothing.
    fn default() -> Self {
        Self { down: true, disagreed: 0, held: LONG_PRESS }
    }
}

impl Footswitch {
    pub(super) fn scan(&mut self, closed: bool) -> Option<Gesture> {
        self.disagreed = if closed == self.down { 0 } else { self.disagreed + 1 };
        if self.disagreed == DEBOUNCE {
            let short = core::mem::take(&mut self.held) < LONG_PRESS;
            (self.down, self.disagreed) = (closed, 0);
            let up = if short { Gesture::Short } else { Gesture::Up };
            return Some(if closed { Gesture::Down } else { up });
        }
        self.held = self.held.saturating_add(self.down.into());
        (self.down && self.held == LONG_PRESS).then_some(Gesture::Long)
    }

    pub(super) fn went_down_within(&self, time: u32) -> bool {
        self.down && self.held <= time
    }

    /// Makes this press neither short nor long.
    pub(super) fn ignore_press(&mut self) {
        self.held = LONG_PRESS;
    }
}

/// The mean of the last few steady taps.
#[derive(Default)]
pub(super) struct TapTempo {
    last_tap: Option<u32>,
    beats: heapless::HistoryBuf<u32, 4>,
}

impl TapTempo {
    /// From 300 BPM to 30, with a little slack.
    const BEAT: core::ops::RangeInclusive<u32> = 180..=2200;

    /// Takes a tap at time `now`, and gives the tempo in BPM from the second tap on.
    pub(super) fn tap(&mut self, now: u32) -> Option<f64> {
        let beat = now.wrapping_sub(self.last_tap.replace(now)?);
        // A beat a quarter longer or shorter than the last starts a new tempo.
        if self.beats.recent().is_some_and(|&last| beat.abs_diff(last) > last / 4) {
            self.beats.clear();
        }
        if !Self::BEAT.contains(&beat) {
            return None;
        }
        self.beats.write(beat);
        Some(60_000.0 * self.beats.len() as f64 / f64::from(self.beats.iter().sum::<u32>()))
    }

    /// The time since the last tap, or since power-up.
    pub(super) fn since_tap(&self, now: u32) -> u32 {
        now.wrapping_sub(self.last_tap.unwrap_or(0))
    }
}
