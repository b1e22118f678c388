//! Presets of the drive, the equaliser, the dynamics and the synth.

use super::{Preset, off, on, pick, set};

const DRIVE_KNOBS: &[&str] =
    &["drive.gain", "drive.tone", "drive.level", "drive.bias", "drive.mix", "output.gain"];
const SYNTH_KNOBS: &[&str] = &[
    "synth.timbre",
    "synth.frequency",
    "synth.attack",
    "synth.release",
    "synth.level",
    "synth.method",
];

#[rustfmt::skip]
pub(super) const DRIVE: &[Preset] = &[
    Preset::new(
        "Edge of Breakup",
        "Clean when you play softly, and gritty when you dig in.",
        DRIVE_KNOBS,
        &[
            off("chorus.on"), on("drive.on"), set("drive.gain", 9.0), set("drive.bias", 25.0),
            set("drive.tone", 7000.0), set("drive.level", -13.0),
        ],
    ),
    Preset::new(
        "Mid-Hump Overdrive",
        "The bass is trimmed before the clipping and the middle pushed, for leads.",
        DRIVE_KNOBS,
        &[
            off("chorus.on"), on("eq.on"), set("eq.slot", 11.0),
            pick("eq.band1.type", "low_shelf_6db"), set("eq.band1.frequency", 250.0),
            set("eq.band1.gain", -10.0), set("eq.band3.gain", 5.0), set("eq.band3.q", 0.7),
            on("drive.on"), set("drive.gain", 22.0), set("drive.tone", 4200.0),
            set("drive.level", -18.0),
        ],
    ),
    Preset::new(
        "Scooped Distortion",
        "Gated high gain with the middle cut and a speaker's roll-off.",
        DRIVE_KNOBS,
        &[
            off("chorus.on"), on("gate.on"), set("gate.threshold", -58.0), on("drive.on"),
            pick("drive.type", "distortion"), set("drive.gain", 38.0), set("drive.level", -18.0),
            on("eq.on"), set("eq.band1.frequency", 130.0), set("eq.band1.gain", 4.0),
            set("eq.band3.frequency", 650.0), set("eq.band3.gain", -8.0), set("eq.band3.q", 0.8),
            pick("eq.band5.type", "high_cut"), set("eq.band5.frequency", 5000.0),
            set("eq.band5.q", 1.1), set("output.gain", 2.0),
        ],
    ),
    Preset::new(
        "Velvet Fuzz",
        "Thick, lopsided fuzz with a soft top.",
        DRIVE_KNOBS,
        &[
            off("chorus.on"), on("gate.on"), set("gate.threshold", -62.0), on("drive.on"),
            pick("drive.type", "fuzz"), set("drive.gain", 28.0), set("drive.bias", 15.0),
            set("drive.tone", 3200.0), set("drive.level", -18.0), set("output.gain", 1.5),
        ],
    ),
    Preset::new(
        "Broken Radio",
        "Hard clipping in a telephone's bandwidth.",
        DRIVE_KNOBS,
        &[
            off("chorus.on"), on("drive.on"), pick("drive.type", "hard"), set("drive.gain", 26.0),
            set("drive.level", -16.0), on("eq.on"), pick("eq.band1.type", "low_cut"),
            set("eq.band1.frequency", 450.0), set("eq.band4.gain", 6.0),
            pick("eq.band5.type", "high_cut"), set("eq.band5.frequency", 2800.0),
            set("eq.band5.q", 2.0), set("output.gain", -3.0),
        ],
    ),
];

#[rustfmt::skip]
pub(super) const DYNAMICS: &[Preset] = &[
    Preset::new(
        "Country Squash",
        "Fast, deep compression that makes picked notes pop.",
        &["compressor.threshold", "compressor.ratio", "compressor.attack", "compressor.release", "compressor.makeup", "compressor.mix"],
        &[
            off("chorus.on"), on("compressor.on"), set("compressor.threshold", -34.0),
            set("compressor.ratio", 8.0), set("compressor.attack", 4.0),
            set("compressor.release", 90.0), set("compressor.makeup", 12.0), on("limiter.on"),
            set("limiter.ceiling", -1.0),
        ],
    ),
    Preset::new(
        "Acoustic Polish",
        "Less boom, more air, gentle compression and a touch of room.",
        &["eq.band2.gain", "eq.band5.gain", "compressor.threshold", "reverb.wet", "reverb.decay", "output.gain"],
        &[
            off("chorus.on"), on("compressor.on"), set("compressor.threshold", -24.0),
            set("compressor.ratio", 2.0), set("compressor.makeup", 2.0), on("eq.on"),
            pick("eq.band1.type", "low_cut"), set("eq.band1.frequency", 70.0),
            set("eq.band1.q", 0.7), set("eq.band2.frequency", 240.0), set("eq.band2.gain", -3.0),
            set("eq.band5.frequency", 7000.0), set("eq.band5.gain", 4.0), on("reverb.on"), on("reverb.trails"),
            pick("reverb.type", "room"), set("reverb.decay", 0.9), set("reverb.wet", 20.0),
            set("output.gain", 2.0),
        ],
    ),
    Preset::new(
        "Leveller",
        "Holds soft and loud playing at one level, with a limiter for the peaks.",
        &["agc.target", "agc.boost", "agc.time", "agc.floor", "limiter.ceiling"],
        &[
            off("chorus.on"), on("agc.on"), set("agc.floor", -65.0), set("agc.target", -20.0),
            set("agc.boost", 6.0), set("agc.time", 250.0), on("limiter.on"),
            set("limiter.ceiling", -3.0),
        ],
    ),
    Preset::new(
        "Dual Mono",
        "A gate and a compressor for each side, for two separate instruments.",
        &["compressor.threshold", "compressor.ratio", "compressor.makeup", "gate.threshold"],
        &[
            off("chorus.on"), on("gate.on"), set("gate.threshold", -60.0), off("gate.link"),
            on("compressor.on"), set("compressor.threshold", -22.0), set("compressor.ratio", 3.0),
            set("compressor.makeup", 2.0), off("compressor.link"),
        ],
    ),
];

#[rustfmt::skip]
pub(super) const SYNTH: &[Preset] = &[
    Preset::new(
        "Saw Keys",
        "Play MIDI notes: a filtered saw through the chorus and a plate.",
        SYNTH_KNOBS,
        &[
            on("synth.on"), pick("synth.method", "subtractive"), set("synth.timbre", 65.0),
            set("synth.decay", 900.0), set("synth.sustain", 45.0), set("synth.release", 350.0),
            on("reverb.on"), on("reverb.trails"),
        ],
    ),
    Preset::new(
        "FM Bell Keys",
        "Play MIDI notes: a struck bell with echoes.",
        SYNTH_KNOBS,
        &[
            off("chorus.on"), on("synth.on"), pick("synth.method", "fm"), set("synth.ratio", 3.5),
            set("synth.timbre", 30.0), set("synth.attack", 1.0), set("synth.decay", 2500.0),
            set("synth.sustain", 0.0), set("synth.release", 1500.0), on("delay.on"), on("delay.trails"),
            pick("delay.sync", "1/8d"), set("delay.tone", 4000.0), set("delay.wet", 25.0),
        ],
    ),
    Preset::new(
        "Fading Bell",
        "An FM bell that dulls as it dies, for a keyboard.",
        SYNTH_KNOBS,
        &[
            off("chorus.on"), on("synth.on"), pick("synth.method", "fm"), set("synth.ratio", 3.5),
            set("synth.timbre", 45.0), set("synth.timbre_envelope", 100.0), set("synth.attack", 1.0),
            set("synth.decay", 4000.0), set("synth.sustain", 0.0), set("synth.release", 3000.0),
            on("reverb.on"), on("reverb.trails"), pick("reverb.model", "concert"),
        ],
    ),
    Preset::new(
        "Drawbar Organ",
        "Five drawbars through the rotary speaker, for a keyboard.",
        &["synth.partial2", "synth.partial3", "synth.partial4", "synth.partial8", "rotary.speed", "synth.level"],
        &[
            off("chorus.on"), on("synth.on"), pick("synth.method", "additive"),
            set("synth.timbre", 90.0), set("synth.partial4", 60.0), set("synth.partial5", 0.0),
            set("synth.partial6", 0.0), set("synth.partial7", 0.0), set("synth.partial8", 50.0),
            set("synth.release", 30.0), set("synth.level", -6.0), on("rotary.on"),
        ],
    ),
];
