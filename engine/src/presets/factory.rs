//! The factory presets' sounds.

use super::{Preset, off, on, pick, set};

const CHORUS_KNOBS: &[&str] = &[
    "chorus.depth",
    "chorus.frequency",
    "chorus.wet",
    "chorus.dry",
    "chorus.voices",
    "output.gain",
];

pub(super) static PRESETS: &[Preset] = &[
    Preset::new("Default", "Three gentle voices, wide and clean.", CHORUS_KNOBS, &[]),
    Preset::new("Empty", "Every module off: the input passes exactly.", &[], &[off("chorus.on")]),
    Preset::new(
        "Tri-chorus",
        "Three coupled voices a third of a cycle apart.",
        CHORUS_KNOBS,
        &[on("chorus.coupled"), set("chorus.depth", 20.0), pick("chorus.sync", "1/1")],
    ),
];
