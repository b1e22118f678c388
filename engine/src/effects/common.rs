//! Rows and sums that several effects share.

use crate::controls::{Lfo, Row};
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

/// The time that a loop with this delay and gain takes to empty from an overload.
pub(super) fn loop_seconds(delay_seconds: f64, feedback: f64) -> f64 {
    const RANGE_DB: f64 = 170.0;
    // A pass that starts just over the last bit still has to end.
    let passes = if feedback == 0.0 { 0.0 } else { libm::ceil(RANGE_DB / -to_db(feedback.abs())) };
    delay_seconds * (1.0 + passes)
}
