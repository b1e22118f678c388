//! One knob, from a noisy converter to a position that moves only when a hand moves it.
//!
//! A knob sleeps until its smoothed reading leaves the place where it came to rest. It then follows
//! finely, and sleeps again once it stays put. Positions are fractions of the travel, and times are
//! scans of a millisecond.

/// Of the one-pole low-pass: a time constant of 24 ms.
const SMOOTHING: f32 = 1.0 / 24.0;
/// Noise of ±1 % has a deviation of 0.09 % after smoothing, far below this.
const MOVEMENT: f32 = 0.01;
/// The slack that keeps a waking knob from dithering between two values.
const BACKLASH: f32 = 0.002;
/// Real pots stop short of the rails.
const END_ZONE: f32 = 0.015;
const STAY_AWAKE: u16 = 500;
/// After power-up, the reading is left this long to settle.
const SETTLE: u16 = 150;

#[derive(Default)]
pub(super) struct Knob {
    age: u16,
    smoothed: f32,
    /// Where the knob was when it last counted as moving.
    anchor: f32,
    position: f32,
    awake_for: u16,
}

impl Knob {
    /// The new position, from 0 to 1, if the knob is being turned.
    pub(super) fn scan(&mut self, reading: u16) -> Option<f64> {
        let reading = f32::from(reading) / f32::from(u16::MAX);
        self.smoothed += (reading - self.smoothed) * if self.age == 0 { 1.0 } else { SMOOTHING };
        self.age = self.age.saturating_add(1);
        if self.age <= SETTLE {
            self.sleep();
        }
        if (self.smoothed - self.anchor).abs() > MOVEMENT {
            (self.anchor, self.awake_for) = (self.smoothed, STAY_AWAKE);
        }
        self.awake_for = self.awake_for.checked_sub(1)?;
        if self.awake_for == 0 {
            self.anchor = self.smoothed;
        }

        let position = self.position.max(self.smoothed - BACKLASH).min(self.smoothed + BACKLASH);
        let moved = core::mem::replace(&mut self.position, position) != position;
        moved.then(|| self.travel())
    }

    /// Its position, in the one scan in which its reading has settled.
    pub(super) fn first_position(&self) -> Option<f64> {
        (self.age == SETTLE).then(|| self.travel())
    }

    fn travel(&self) -> f64 {
        f64::from((self.position - END_ZONE) / (1.0 - 2.0 * END_ZONE)).clamp(0.0, 1.0)
    }

    /// Lets go of the parameter until the knob is next turned.
    pub(super) fn sleep(&mut self) {
        (self.anchor, self.position, self.awake_for) = (self.smoothed, self.smoothed, 0);
    }
}
