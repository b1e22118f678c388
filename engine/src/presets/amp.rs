//! Presets of the amplifier and the cabinet, for a guitar that is plugged straight in.

use super::{Preset, off, on, pick, set};

const KNOBS: &[&str] =
    &["amp.gain", "amp.bass", "amp.middle", "amp.treble", "reverb.wet", "amp.level"];

#[rustfmt::skip]
pub(super) const PRESETS: &[Preset] = &[
    Preset::new(
        "Clean Combo",
        "A small clean amplifier, in a small room.",
        KNOBS,
        &[
            off("chorus.on"), on("amp.on"), set("amp.middle", 65.0), set("amp.level", -1.5), on("cab.on"),
            on("reverb.on"), on("reverb.trails"), pick("reverb.model", "chamber"),
            set("reverb.decay", 0.7), set("reverb.wet", 14.0),
        ],
    ),
    Preset::new(
        "Surf Twin",
        "Two bright speakers, and springs that drip.",
        KNOBS,
        &[
            off("chorus.on"), on("amp.on"), set("amp.gain", 3.0), set("amp.treble", 70.0),
            set("amp.level", -6.0), on("cab.on"), pick("cab.model", "twin"),
            on("reverb.on"), on("reverb.trails"), set("reverb.slot", 14.0),
            pick("reverb.model", "spring"), set("reverb.decay", 2.4), set("reverb.wet", 35.0),
        ],
    ),
    Preset::new(
        "Tremolo Combo",
        "A small amplifier that is turned up until it sags, with its tremolo and its springs.",
        KNOBS,
        &[
            off("chorus.on"), on("amp.on"), set("amp.gain", 12.0), set("amp.middle", 75.0),
            set("amp.level", -8.0), on("cab.on"),
            on("tremolo.on"), set("tremolo.rate", 5.2), set("tremolo.depth", 55.0),
            on("reverb.on"), on("reverb.trails"), pick("reverb.model", "spring"),
            set("reverb.decay", 1.6), set("reverb.wet", 18.0),
        ],
    ),
    Preset::new(
        "Glass Rig",
        "A compressor, a clean amplifier and a wide chorus, for arpeggios.",
        KNOBS,
        &[
            off("chorus.on"), on("compressor.on"), set("compressor.makeup", 3.0),
            on("amp.on"), set("amp.presence", 65.0), set("amp.level", -4.5),
            on("cab.on"), pick("cab.model", "twin"),
            on("ensemble.on"), pick("ensemble.model", "wide"),
            on("reverb.on"), on("reverb.trails"), set("reverb.wet", 18.0),
        ],
    ),
    Preset::new(
        "Blues Crunch",
        "It cleans up when you play softly.",
        KNOBS,
        &[
            off("chorus.on"), on("amp.on"), pick("amp.model", "crunch"), set("amp.gain", -4.0),
            set("amp.middle", 70.0), set("amp.level", 1.0), on("cab.on"),
            on("reverb.on"), on("reverb.trails"), pick("reverb.model", "spring"),
            set("reverb.decay", 1.4), set("reverb.wet", 12.0),
        ],
    ),
    Preset::new(
        "Stack Crunch",
        "A loud amplifier into four speakers, for rhythm.",
        KNOBS,
        &[
            off("chorus.on"), on("amp.on"), pick("amp.model", "crunch"), set("amp.gain", 10.0),
            set("amp.treble", 62.0), set("amp.presence", 60.0), set("amp.level", -2.0),
            on("cab.on"), pick("cab.model", "stack"),
            on("reverb.on"), on("reverb.trails"), pick("reverb.model", "chamber"),
            set("reverb.decay", 0.8), set("reverb.wet", 10.0),
        ],
    ),
    Preset::new(
        "Tight Lead",
        "High gain with a scooped middle, and a gate for the rests.",
        &["amp.gain", "amp.bass", "amp.middle", "amp.treble", "gate.threshold", "amp.level"],
        &[
            off("chorus.on"), on("gate.on"), on("amp.on"), pick("amp.model", "lead"),
            set("amp.gain", 8.0), set("amp.bass", 65.0), set("amp.middle", 25.0),
            set("amp.presence", 65.0), on("cab.on"), pick("cab.model", "stack"),
        ],
    ),
    Preset::new(
        "Stadium Lead",
        "Long sustain, with tape echoes and a plate behind it.",
        &["amp.gain", "amp.middle", "amp.treble", "delay.wet", "reverb.wet", "amp.level"],
        &[
            off("chorus.on"), on("amp.on"), pick("amp.model", "lead"), set("amp.gain", 5.0),
            set("amp.middle", 80.0), set("amp.level", -2.0), on("cab.on"), pick("cab.model", "stack"),
            on("delay.on"), on("delay.trails"), pick("delay.character", "tape"),
            set("delay.time", 420.0), set("delay.feedback", 30.0), set("delay.wet", 25.0),
            on("reverb.on"), on("reverb.trails"), set("reverb.wet", 16.0),
        ],
    ),
    Preset::new(
        "Bass Rig",
        "A round, even bass through large cones.",
        &["amp.gain", "amp.bass", "amp.middle", "amp.treble", "cab.mix", "amp.level"],
        &[
            off("chorus.on"), on("compressor.on"), set("compressor.makeup", 3.0),
            on("amp.on"), set("amp.gain", 4.0), set("amp.bass", 70.0), set("amp.middle", 80.0),
            set("amp.level", -6.0), on("cab.on"), pick("cab.model", "bass"),
        ],
    ),
];
