//! Rows and sums that several effects share.

use crate::controls::{Lfo, Row, Tick};
use crate::dsp::{Detector, Prototype, Rate, Response, to_db};

pub(super) const SHAPE: Row =
    Row::choice(("shape", "Shape"), Lfo::SHAPES, 0).help("The wave that moves it.");

pub(super) const STEREO_PHASE: Row =
    Row::number(("stereo_phase", "Stereo Phase"), "deg", [0.0, 180.0, 90.0])
        .glides_slowly()
        .help("How far the right channel's movement leads the left's.");

pub(super) const DETECTOR: Row =
    Row::choice(("detector", "Detector"), Detector::KINDS, Detector::RMS)
        .help("How the level is measured: peaks, the mean over 1.3 ms, or the power over 10 ms.");

pub(super) const LINK: Row = Row::switch(("link", "Link"), true)
    .glides()
    .since(2)
    .help("Gives both channels the louder one's gain. Off, each has its own.");

/// A high-pass that is out of circuit at the bottom of its range.
pub(super) const LOW_CUT: Row = Row::hz(("low_cut", "Low Cut"), [20.0, 1000.0, 20.0]).since(2);

pub(super) const TONE: Row = Row::hz(("tone", "Tone"), [500.0, 20_000.0, 20_000.0]);

pub(super) const TRAILS: Row = Row::switch(("trails", "Trails"), false)
    .since(2)
    .help("Switched off, or left behind by a new preset, it takes no more input and rings out.");

pub(super) const fn rate(default: f64) -> Row {
    Row::rate(("rate", "Rate"), [0.01, 20.0, default]).help("The speed of the sweep.")
}

pub(super) const fn dry(default: f64) -> Row {
    Row::percent(("dry", "Dry"), default).help("The level of the unchanged sound.")
}

pub(super) const fn wet(default: f64) -> Row {
    Row::percent(("wet", "Wet"), default).help("The level of the effect.")
}

pub(super) const fn mix(default: f64) -> Row {
    Row::percent(("mix", "Mix"), default).help("From the unchanged sound to the effect alone.")
}

/// The time that a swept module's square or saw takes over a jump.
pub(super) const SWEEP_EDGE_SECONDS: f64 = 0.04;

const TONE_SHAPE: Prototype = Prototype::low_pass(Prototype::BUTTERWORTH);

/// A tone control's low-pass, which is out of circuit at the top of its range.
pub(super) fn tone(rate: Rate, hz: f64) -> Option<Response> {
    (hz < TONE.max).then(|| TONE_SHAPE.at(rate, hz))
}

pub(super) fn tone_seconds(hz: f64) -> f64 {
    if hz < TONE.max { TONE_SHAPE.tail_seconds(hz) } else { 0.0 }
}

const LOW_CUT_SHAPE: Prototype = Prototype::high_pass(Prototype::BUTTERWORTH);

pub(super) fn low_cut(rate: Rate, hz: f64) -> Option<Response> {
    (hz > LOW_CUT.min).then(|| LOW_CUT_SHAPE.at(rate, hz))
}

pub(super) fn low_cut_seconds(hz: f64) -> f64 {
    if hz > LOW_CUT.min { LOW_CUT_SHAPE.tail_seconds(hz) } else { 0.0 }
}

/// Each channel's next state. Channels that are alike, as linked ones are, share the work.
#[inline(always)]
pub(super) fn both<S: Copy + PartialEq>(
    sides: [S; 2],
    levels: [f64; 2],
    follow: impl Fn(S, f64) -> S,
) -> [S; 2] {
    let left = follow(sides[0], levels[0]);
    let alike = levels[0] == levels[1] && sides[0] == sides[1];
    [left, if alike { left } else { follow(sides[1], levels[1]) }]
}

/// The ticks for which a module that rides the level, and has been switched on in the middle of a
/// sound, finds that sound's level faster than it is set to. It comes to its gain from below.
#[derive(Clone, Copy, Default)]
pub(super) struct Warmup(u16);

impl Warmup {
    const SECONDS: f64 = 0.06;
    pub const LAG_SECONDS: f64 = 0.01;

    /// Returns the share of it that is left, while it lasts.
    #[inline]
    pub fn tick(&mut self, rate: Rate, tick: &Tick) -> Option<f64> {
        if tick.first && tick.clock.frames != 0 {
            self.0 = (Self::SECONDS / rate.tick()) as u16 + 1;
        } else if !tick.unsteady {
            self.0 = self.0.saturating_sub(1);
        }
        (self.0 > 0).then(|| (f64::from(self.0) * rate.tick() / Self::SECONDS).min(1.0))
    }
}

/// The time that a loop with this delay and gain takes to empty from an overload.
pub(super) fn loop_seconds(delay_seconds: f64, feedback: f64) -> f64 {
    const RANGE_DB: f64 = 170.0;
    // A pass that starts just over the last bit still has to end.
    let passes = if feedback == 0.0 { 0.0 } else { libm::ceil(RANGE_DB / -to_db(feedback.abs())) };
    delay_seconds * (1.0 + passes)
}
