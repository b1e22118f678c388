//! Presets of the flanger, phaser, rotary speaker, tremolo, wah and pitch shifter.

use super::{Preset, off, on, pick, route, set};
use crate::table::Source;

const FLANGER_KNOBS: &[&str] = &[
    "flanger.rate",
    "flanger.depth",
    "flanger.delay",
    "flanger.feedback",
    "flanger.wet",
    "output.gain",
];
const PHASER_KNOBS: &[&str] = &[
    "phaser.rate",
    "phaser.depth",
    "phaser.frequency",
    "phaser.feedback",
    "phaser.mix",
    "output.gain",
];
const ROTARY_KNOBS: &[&str] = &[
    "rotary.speed",
    "rotary.doppler",
    "rotary.throb",
    "rotary.balance",
    "rotary.width",
    "rotary.mix",
];
const TREMOLO_KNOBS: &[&str] =
    &["tremolo.rate", "tremolo.depth", "tremolo.shape", "tremolo.mode", "output.gain"];
const WAH_KNOBS: &[&str] =
    &["wah.pedal", "wah.sensitivity", "wah.rate", "wah.q", "wah.high", "wah.mix"];
const PITCH_KNOBS: &[&str] = &[
    "pitch.voice1.semitones",
    "pitch.voice2.semitones",
    "pitch.voice1.level",
    "pitch.voice2.level",
    "pitch.dry",
    "pitch.window",
];

#[rustfmt::skip]
pub(super) const MODULATION: &[Preset] = &[
    Preset::new(
        "Jet Flanger",
        "A slow, resonant sweep over light distortion.",
        FLANGER_KNOBS,
        &[
            off("chorus.on"), on("drive.on"), pick("drive.type", "distortion"),
            set("drive.gain", 18.0), set("drive.level", -16.0), on("flanger.on"),
            set("flanger.delay", 3.0), set("flanger.depth", 92.0), set("flanger.rate", 0.12),
            pick("flanger.shape", "triangle"), set("flanger.feedback", 80.0),
            set("flanger.stereo_phase", 20.0), set("flanger.wet", 50.0), set("output.gain", 2.0),
        ],
    ),
    Preset::new(
        "Hollow Flanger",
        "Negative feedback on a short delay: reedy and quick.",
        FLANGER_KNOBS,
        &[
            off("chorus.on"), on("flanger.on"), set("flanger.delay", 1.0),
            set("flanger.depth", 70.0), set("flanger.rate", 0.6), set("flanger.feedback", -65.0),
        ],
    ),
    Preset::new(
        "Script Phaser",
        "Four stages and no feedback: the smooth 1970s swirl.",
        PHASER_KNOBS,
        &[
            off("chorus.on"), on("phaser.on"), set("phaser.frequency", 650.0),
            set("phaser.rate", 0.6), set("phaser.depth", 60.0), set("phaser.stereo_phase", 0.0),
            set("output.gain", 3.0),
        ],
    ),
    Preset::new(
        "Deep Phaser",
        "Ten stages with feedback, circling between the speakers.",
        PHASER_KNOBS,
        &[
            off("chorus.on"), on("phaser.on"), set("phaser.stages", 10.0),
            set("phaser.frequency", 1000.0), set("phaser.rate", 0.15), set("phaser.depth", 80.0),
            set("phaser.feedback", 60.0), set("phaser.stereo_phase", 120.0), set("output.gain", 2.5),
        ],
    ),
    Preset::new(
        "Rotary Slow",
        "A spinning cabinet at chorale speed, in a small room.",
        ROTARY_KNOBS,
        &[
            off("chorus.on"), on("rotary.on"), on("reverb.on"), on("reverb.trails"), pick("reverb.type", "room"),
            set("reverb.decay", 0.7), set("reverb.wet", 14.0),
        ],
    ),
    Preset::new(
        "Rotary Fast",
        "The cabinet at full tilt, with its amplifier pushed.",
        ROTARY_KNOBS,
        &[
            off("chorus.on"), on("drive.on"), set("drive.gain", 12.0), set("drive.level", -16.0),
            set("drive.bias", 20.0), on("rotary.on"), pick("rotary.speed", "fast"),
            set("rotary.throb", 65.0), set("output.gain", 1.5),
        ],
    ),
    Preset::new(
        "Amp Tremolo",
        "A round pulse into a splashy reverb, as in a valve combo.",
        TREMOLO_KNOBS,
        &[
            off("chorus.on"), on("tremolo.on"), set("tremolo.rate", 5.5), set("tremolo.depth", 60.0),
            on("reverb.on"), on("reverb.trails"), set("reverb.decay", 1.8), set("reverb.bandwidth", 4500.0),
            set("reverb.wet", 22.0), set("output.gain", 1.5),
        ],
    ),
    Preset::new(
        "Chopper",
        "Hard sixteenth notes at the song's tempo.",
        TREMOLO_KNOBS,
        &[
            off("chorus.on"), on("tremolo.on"), pick("tremolo.shape", "square"),
            pick("tremolo.sync", "1/16"), set("tremolo.depth", 100.0), set("output.gain", 1.5),
        ],
    ),
    Preset::new(
        "Auto-Pan",
        "The sound crosses the stage and comes back once in two beats.",
        TREMOLO_KNOBS,
        &[
            off("chorus.on"), on("tremolo.on"), pick("tremolo.mode", "pan"),
            pick("tremolo.sync", "1/2"), set("tremolo.depth", 90.0), set("output.gain", -1.0),
        ],
    ),
    Preset::new(
        "Ring Bells",
        "A ring modulator turns notes into clanging metal.",
        TREMOLO_KNOBS,
        &[
            off("chorus.on"), on("tremolo.on"), pick("tremolo.mode", "ring"),
            set("tremolo.rate", 523.25), set("tremolo.depth", 85.0), on("reverb.on"), on("reverb.trails"),
            set("reverb.decay", 2.5), set("output.gain", 2.0),
        ],
    ),
    Preset::new(
        "Two Amps",
        "Each half of a quarter-note wave opens its own side.",
        &["tremolo.depth", "tremolo.sync", "tremolo.shape", "output.gain"],
        &[
            off("chorus.on"), on("tremolo.on"), on("tremolo.lobes"), pick("tremolo.sync", "1/4"),
            set("tremolo.depth", 75.0), set("output.gain", 2.5),
        ],
    ),
    Preset::new(
        "Breathing Phaser",
        "A second, slower wave speeds the sweep up and lets it go.",
        &["phaser.rate", "lfo1.rate", "phaser.depth", "phaser.feedback", "phaser.mix"],
        &[off("chorus.on"), on("phaser.on"), set("phaser.rate", 0.8), set("lfo1.rate", 0.11), set("output.gain", 2.0)],
    )
    .with_routes(&[route(Source::Lfo1, "phaser.rate", 20.0)]),
];

#[rustfmt::skip]
pub(super) const WAH: &[Preset] = &[
    Preset::new(
        "Auto-Wah",
        "A funk filter that opens with the strength of the pick.",
        WAH_KNOBS,
        &[
            off("chorus.on"), on("wah.on"), pick("wah.mode", "envelope"),
            set("wah.sensitivity", 40.0), set("wah.low", 250.0), set("wah.high", 2400.0),
            set("wah.q", 6.0), set("wah.mix", 75.0), set("output.gain", 5.0),
        ],
    ),
    Preset::new(
        "Wah Pedal",
        "A wah to play by automation or a knob, into a little overdrive.",
        WAH_KNOBS,
        &[
            off("chorus.on"), on("wah.on"), pick("wah.mode", "pedal"), set("wah.pedal", 35.0),
            on("drive.on"), set("drive.gain", 12.0), set("drive.level", -12.0),
        ],
    ),
    Preset::new(
        "Expression Wah",
        "A wah under your foot: an expression pedal, or CC 11.",
        WAH_KNOBS,
        &[off("chorus.on"), on("wah.on"), pick("wah.mode", "pedal"), set("wah.pedal", 20.0)],
    )
    .with_routes(&[route(Source::Expression, "wah.pedal", 80.0)]),
];

#[rustfmt::skip]
pub(super) const PITCH: &[Preset] = &[
    Preset::new(
        "Twelve-String",
        "A thin octave above and a slightly detuned unison, like paired strings.",
        PITCH_KNOBS,
        &[
            off("chorus.on"), on("pitch.on"), set("pitch.dry", 80.0), set("pitch.window", 50.0),
            set("pitch.voice1.semitones", 12.0), set("pitch.voice1.cents", 4.0),
            set("pitch.voice1.level", 40.0), set("pitch.voice1.pan", -30.0),
            set("pitch.voice2.cents", -7.0), set("pitch.voice2.level", 40.0),
            set("pitch.voice2.pan", 30.0), on("eq.on"), set("eq.band5.gain", 3.0),
        ],
    ),
    Preset::new(
        "Octaver",
        "One and two octaves below, darkened, under the dry note.",
        PITCH_KNOBS,
        &[
            off("chorus.on"), on("pitch.on"), set("pitch.dry", 70.0), set("pitch.window", 30.0),
            set("pitch.voice1.semitones", -12.0), set("pitch.voice1.cents", 0.0),
            set("pitch.voice1.level", 65.0), set("pitch.voice2.semitones", -24.0),
            set("pitch.voice2.cents", 0.0), set("pitch.voice2.level", 25.0),
        ],
    ),
    Preset::new(
        "Micro Detune",
        "A few cents up on the left and down on the right: width that never sweeps.",
        &["pitch.voice1.cents", "pitch.voice2.cents", "pitch.wet", "pitch.dry", "pitch.window"],
        &[
            off("chorus.on"), on("pitch.on"), set("pitch.voice1.cents", 9.0),
            set("pitch.voice1.level", 70.0), set("pitch.voice1.pan", -100.0),
            set("pitch.voice2.cents", -9.0), set("pitch.voice2.level", 70.0),
            set("pitch.voice2.pan", 100.0),
        ],
    ),
    Preset::new(
        "Fifths",
        "A fifth above and a fourth below make a power chord of any note.",
        PITCH_KNOBS,
        &[
            off("chorus.on"), on("pitch.on"), set("pitch.voice1.semitones", 7.0),
            set("pitch.voice1.cents", 0.0), set("pitch.voice1.pan", -40.0),
            set("pitch.voice2.semitones", -5.0), set("pitch.voice2.cents", 0.0),
            set("pitch.voice2.pan", 40.0),
        ],
    ),
];
