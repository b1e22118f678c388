//! Presets of the delay and the reverb.

use super::{Preset, off, on, pick, route, set};
use crate::table::Source;

const DELAY_KNOBS: &[&str] =
    &["delay.time", "delay.feedback", "delay.wet", "delay.tone", "delay.dry", "output.gain"];
const ECHO_KNOBS: &[&str] = &[
    "delay.time",
    "delay.feedback",
    "delay.wet",
    "delay.modulation",
    "delay.low_cut",
    "output.gain",
];
const SPRING_KNOBS: &[&str] = &[
    "reverb.decay",
    "reverb.wet",
    "reverb.damping",
    "reverb.low_cut",
    "reverb.size",
    "output.gain",
];
const SHIMMER_KNOBS: &[&str] = &[
    "reverb.decay",
    "reverb.wet",
    "reverb.shimmer",
    "reverb.freeze",
    "reverb.damping",
    "reverb.low_cut",
];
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
    Preset::new(
        "Tape Echo",
        "Worn tape: each repeat is warmer and less steady than the last.",
        ECHO_KNOBS,
        &[
            off("chorus.on"), on("delay.on"), on("delay.trails"), pick("delay.character", "tape"),
            set("delay.time", 310.0), set("delay.feedback", 50.0), set("delay.modulation", 35.0),
            set("delay.low_cut", 110.0), set("delay.wet", 45.0),
        ],
    ),
    Preset::new(
        "Analog Echo",
        "Dark bucket-brigade repeats that sit behind the note.",
        ECHO_KNOBS,
        &[
            off("chorus.on"), on("delay.on"), on("delay.trails"), pick("delay.character", "analog"),
            set("delay.time", 380.0), set("delay.feedback", 55.0), set("delay.modulation", 15.0),
            set("delay.wet", 45.0),
        ],
    ),
    Preset::new(
        "Ducked Lead",
        "Loud quarter-note echoes that wait for the gaps.",
        &["delay.duck", "delay.feedback", "delay.wet", "delay.tone", "delay.sync", "output.gain"],
        &[
            off("chorus.on"), on("delay.on"), on("delay.trails"), pick("delay.sync", "1/4"),
            set("delay.feedback", 45.0), set("delay.duck", 65.0), set("delay.tone", 6000.0),
            set("delay.wet", 70.0),
        ],
    ),
    Preset::new(
        "Dub Pedal",
        "Thin tape echoes into a spring. The expression pedal speeds the tape and feeds it back.",
        ECHO_KNOBS,
        &[
            off("chorus.on"), on("delay.on"), on("delay.trails"), pick("delay.character", "tape"),
            set("delay.time", 450.0), set("delay.feedback", 55.0), set("delay.low_cut", 350.0),
            set("delay.wet", 55.0), on("reverb.on"), on("reverb.trails"),
            pick("reverb.model", "spring"), set("reverb.wet", 20.0),
        ],
    )
    .with_routes(&[
        route(Source::Expression, "delay.time", -14.0), route(Source::Expression, "delay.feedback", 40.0),
    ]),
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
    Preset::new(
        "Symphony Hall",
        "A smooth stereo hall that never rings.",
        REVERB_KNOBS,
        &[
            off("chorus.on"), on("reverb.on"), on("reverb.trails"), pick("reverb.model", "concert"),
            set("reverb.decay", 2.8), set("reverb.predelay", 15.0), set("reverb.low_cut", 70.0),
            set("reverb.wet", 35.0),
        ],
    ),
    Preset::new(
        "Stone Chamber",
        "Dense from the first moment, and bright.",
        REVERB_KNOBS,
        &[
            off("chorus.on"), on("reverb.on"), on("reverb.trails"), pick("reverb.model", "chamber"),
            set("reverb.decay", 1.3), set("reverb.predelay", 5.0), set("reverb.size", 85.0),
            set("reverb.damping", 15.0), set("reverb.wet", 40.0),
        ],
    ),
    Preset::new(
        "Amp Spring",
        "The tank in the bottom of a combo.",
        SPRING_KNOBS,
        &[
            off("chorus.on"), on("reverb.on"), on("reverb.trails"), pick("reverb.model", "spring"),
            set("reverb.decay", 2.2), set("reverb.predelay", 25.0), set("reverb.low_cut", 180.0),
            set("reverb.wet", 35.0),
        ],
    ),
    Preset::new(
        "Surf Spring",
        "Dripping wet, and then through a tremolo.",
        SPRING_KNOBS,
        &[
            off("chorus.on"), on("reverb.on"), on("reverb.trails"), pick("reverb.model", "spring"),
            set("reverb.decay", 3.2), set("reverb.predelay", 30.0), set("reverb.size", 125.0),
            set("reverb.damping", 10.0), set("reverb.low_cut", 250.0), set("reverb.wet", 60.0),
            on("tremolo.on"), set("tremolo.slot", 29.0), set("tremolo.rate", 6.2),
            set("tremolo.depth", 35.0),
        ],
    ),
    Preset::new(
        "Octave Halo",
        "The tail climbs by octaves as it fades.",
        SHIMMER_KNOBS,
        &[
            off("chorus.on"), on("reverb.on"), on("reverb.trails"), pick("reverb.model", "concert"),
            set("reverb.decay", 6.0), set("reverb.shimmer", 55.0), set("reverb.low_cut", 150.0),
            set("reverb.dry", 85.0), set("reverb.wet", 28.0),
        ],
    ),
    Preset::new(
        "Frozen Pad",
        "Play a chord, switch Freeze on, and play over it.",
        SHIMMER_KNOBS,
        &[
            off("chorus.on"), on("reverb.on"), on("reverb.trails"), pick("reverb.model", "concert"),
            set("reverb.decay", 9.0), set("reverb.size", 150.0), set("reverb.shimmer", 15.0),
            set("reverb.damping", 45.0), set("reverb.dry", 85.0), set("reverb.wet", 28.0),
        ],
    ),
    Preset::new(
        "Across the Stage",
        "The guitar on the left, one echo on the right, and the room between them.",
        &["reverb.dry_pan", "reverb.predelay_pan", "reverb.wet_pan", "reverb.predelay", "reverb.wet"],
        &[
            off("chorus.on"), on("reverb.on"), on("reverb.trails"), pick("reverb.model", "chamber"),
            set("reverb.decay", 1.5), set("reverb.predelay", 70.0), set("reverb.predelay_level", 65.0),
            set("reverb.dry_pan", -60.0), set("reverb.predelay_pan", 100.0),
            set("reverb.wet_pan", 25.0), set("reverb.wet", 35.0),
        ],
    ),
    Preset::new(
        "Swell Into Space",
        "A small hall that the expression pedal opens into an endless, shimmering one.",
        SHIMMER_KNOBS,
        &[
            off("chorus.on"), on("reverb.on"), on("reverb.trails"), pick("reverb.model", "concert"),
            set("reverb.decay", 1.6), set("reverb.wet", 22.0),
        ],
    )
    .with_routes(&[
        route(Source::Expression, "reverb.decay", 40.0), route(Source::Expression, "reverb.shimmer", 45.0),
        route(Source::Expression, "reverb.dry", -45.0),
    ]),
];
