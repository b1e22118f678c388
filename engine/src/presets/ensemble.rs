//! Presets of the ensemble.

use super::{Preset, off, on, pick, set};

const KNOBS: &[&str] = &[
    "ensemble.depth",
    "ensemble.rate",
    "ensemble.wet",
    "ensemble.model",
    "ensemble.hiss",
    "output.gain",
];

#[rustfmt::skip]
pub(super) const PRESETS: &[Preset] = &[
    Preset::new(
        "Polysynth I",
        "The first chorus button of an eighties polysynth: slow, warm and wide.",
        KNOBS,
        &[off("chorus.on"), on("ensemble.on"), set("output.gain", -2.0)],
    ),
    Preset::new(
        "Polysynth II",
        "Its second button: the same sweep, faster and thicker.",
        KNOBS,
        &[off("chorus.on"), on("ensemble.on"), pick("ensemble.model", "synth_2"), set("output.gain", -2.0)],
    ),
    Preset::new(
        "Polysynth Both",
        "Both buttons down: a quick, shallow flutter.",
        KNOBS,
        &[off("chorus.on"), on("ensemble.on"), pick("ensemble.model", "synth_both"), set("output.gain", -2.0)],
    ),
    Preset::new(
        "Compact Chorus",
        "The small blue pedal, with both knobs at noon.",
        KNOBS,
        &[off("chorus.on"), on("ensemble.on"), pick("ensemble.model", "stomp")],
    ),
    Preset::new(
        "Seasick Stomp",
        "The same pedal, fast and at full depth.",
        KNOBS,
        &[
            off("chorus.on"), on("ensemble.on"), pick("ensemble.model", "stomp"),
            set("ensemble.rate", 300.0), set("ensemble.depth", 200.0),
        ],
    ),
    Preset::new(
        "String Ensemble",
        "A seventies string machine's three lines, with no dry sound, in a chamber.",
        KNOBS,
        &[
            off("chorus.on"), on("ensemble.on"), pick("ensemble.model", "strings"), on("reverb.on"),
            on("reverb.trails"), pick("reverb.model", "chamber"), set("reverb.wet", 20.0),
        ],
    ),
    Preset::new(
        "Studio Wide",
        "Width with no sweep to hear, which folds away in mono.",
        KNOBS,
        &[off("chorus.on"), on("ensemble.on"), pick("ensemble.model", "wide")],
    ),
];
