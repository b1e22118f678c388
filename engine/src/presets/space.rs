//! Presets of the delay and the reverb.

use super::{Preset, off, on, pick, set};

const DELAY_KNOBS: &[&str] =
    &["delay.time", "delay.feedback", "delay.wet", "delay.tone", "delay.dry", "output.gain"];
const REVERB_KNOBS: &[&str] = &[
    "reverb.decay",
    "reverb.wet",
    "reverb.damping",
    "reverb.predelay",
    "reverb.size",
    "reverb.modulation",
];

#[rustfmt::skip]
pub(super) const DELAY: &[Preset] = &[
    Preset::new(
        "Slapback",
        "One quick echo, for rockabilly.",
        DELAY_KNOBS,
        &[
            off("chorus.on"), on("delay.on"), on("delay.trails"), set("delay.time", 105.0), set("delay.feedback", 0.0),
            set("delay.wet", 55.0),
        ],
    ),
    Preset::new(
        "Dotted Eighths",
        "Echoes that fall between the notes, at the song's tempo.",
        DELAY_KNOBS,
        &[
            off("chorus.on"), on("compressor.on"), set("compressor.makeup", 2.0), on("delay.on"), on("delay.trails"),
            pick("delay.sync", "1/8d"), set("delay.feedback", 40.0), set("delay.tone", 5000.0),
            set("delay.wet", 50.0),
        ],
    ),
    Preset::new(
        "Dark Ping-Pong",
        "Long repeats that cross sides and lose their top.",
        DELAY_KNOBS,
        &[
            off("chorus.on"), on("delay.on"), on("delay.trails"), set("delay.time", 420.0), set("delay.feedback", 60.0),
            set("delay.tone", 2200.0), on("delay.ping_pong"), set("delay.wet", 45.0),
        ],
    ),
];

#[rustfmt::skip]
pub(super) const REVERB: &[Preset] = &[
    Preset::new(
        "Studio Plate",
        "A bright, even plate.",
        REVERB_KNOBS,
        &[
            off("chorus.on"), on("reverb.on"), on("reverb.trails"), set("reverb.decay", 2.2),
            set("reverb.predelay", 20.0), set("reverb.damping", 20.0), set("reverb.wet", 35.0),
        ],
    ),
    Preset::new(
        "Concert Hall",
        "Early reflections and a long, warm tail.",
        REVERB_KNOBS,
        &[
            off("chorus.on"), on("reverb.on"), on("reverb.trails"), pick("reverb.type", "hall"), set("reverb.decay", 3.2),
            set("reverb.predelay", 25.0), set("reverb.size", 130.0), set("reverb.damping", 40.0),
            set("reverb.wet", 30.0),
        ],
    ),
    Preset::new(
        "Small Room",
        "Air around a close sound.",
        REVERB_KNOBS,
        &[
            off("chorus.on"), on("reverb.on"), on("reverb.trails"), pick("reverb.type", "room"), set("reverb.decay", 0.6),
            set("reverb.predelay", 4.0), set("reverb.size", 70.0), set("reverb.damping", 45.0),
            set("reverb.wet", 45.0),
        ],
    ),
    Preset::new(
        "Diffuse Wash",
        "A colourless haze that builds behind the playing.",
        REVERB_KNOBS,
        &[
            off("chorus.on"), on("reverb.on"), on("reverb.trails"), pick("reverb.type", "diffuse"),
            set("reverb.decay", 5.0), set("reverb.size", 140.0), set("reverb.predelay", 40.0),
            set("reverb.wet", 45.0),
        ],
    ),
    Preset::new(
        "Shimmer Cloud",
        "An octave up and a chorus melt into a twelve-second plate.",
        REVERB_KNOBS,
        &[
            on("pitch.on"), set("pitch.dry", 90.0), set("pitch.voice1.semitones", 12.0),
            set("pitch.voice1.cents", 0.0), set("pitch.voice1.level", 35.0),
            set("pitch.voice2.level", 0.0), on("reverb.on"), on("reverb.trails"), set("reverb.decay", 12.0),
            set("reverb.size", 150.0), set("reverb.modulation", 90.0), set("reverb.damping", 15.0),
            set("reverb.dry", 70.0), set("reverb.wet", 30.0), set("output.gain", 1.5),
        ],
    ),
];
