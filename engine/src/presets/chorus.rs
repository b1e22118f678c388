//! Presets of the chorus.

use super::{Preset, off, on, pick, route, set};
use crate::table::Source;

const CHORUS_KNOBS: &[&str] = &[
    "chorus.depth",
    "chorus.frequency",
    "chorus.wet",
    "chorus.dry",
    "chorus.voices",
    "output.gain",
];

#[rustfmt::skip]
pub(super) const PRESETS: &[Preset] = &[
    Preset::new(
        "Default",
        "Three gentle voices, wide and clean.",
        CHORUS_KNOBS,
        &[],
    ),
    Preset::new(
        "Empty",
        "Every module off: the input passes exactly.",
        &[],
        &[
            off("chorus.on"),
        ],
    ),
    Preset::new(
        "Reference",
        "The three default voices on 20 Hz sines, at a depth of 1 % and with no sensitivities.",
        CHORUS_KNOBS,
        &[
            set("chorus.frequency", 20.0), set("chorus.period", 50.0), set("chorus.duty", 10.0),
            set("chorus.depth", 1.0), set("chorus.slew", 5.0),
        ],
    ),
    Preset::new(
        "Textbook Chorus",
        "One voice at full gain on a 20 Hz sine, with no dry sound and no sensitivities: to measure against.",
        CHORUS_KNOBS,
        &[
            set("chorus.voices", 1.0), set("chorus.voice1.gain", 100.0), set("chorus.dry", 0.0),
            set("chorus.frequency", 20.0), set("chorus.depth", 1.0),
        ],
    ),
    Preset::new(
        "Tri-Chorus",
        "The studio rack sound: three voices a third of a cycle apart, left, centre and right.",
        CHORUS_KNOBS,
        &[
            on("chorus.coupled"), set("chorus.depth", 22.0), set("chorus.frequency", 0.55),
            set("chorus.stereo_phase", 0.0), set("chorus.voice1.delay", 7.0),
            set("chorus.voice1.gain", 55.0), set("chorus.voice1.pan", -100.0),
            set("chorus.voice2.delay", 9.0), set("chorus.voice2.gain", 40.0),
            set("chorus.voice3.delay", 11.0), set("chorus.voice3.gain", 55.0),
            set("chorus.voice3.pan", 100.0),
        ],
    ),
    Preset::new(
        "White Chorus",
        "Negative feedback flattens the comb, so the tone stays clear while the pitch shimmers.",
        CHORUS_KNOBS,
        &[
            set("chorus.voices", 1.0), set("chorus.depth", 25.0), set("chorus.frequency", 0.3),
            set("chorus.dry", 70.7), set("chorus.feedback", -70.7), set("chorus.voice1.delay", 9.0),
            set("chorus.voice1.gain", 100.0), set("output.gain", -4.0),
        ],
    ),
    Preset::new(
        "Vibrato",
        "Pitch movement alone, with no dry sound.",
        CHORUS_KNOBS,
        &[
            set("chorus.voices", 1.0), set("chorus.dry", 0.0), set("chorus.depth", 12.0),
            set("chorus.frequency", 5.5), set("chorus.stereo_phase", 0.0),
            set("chorus.voice1.delay", 4.0), set("chorus.voice1.gain", 100.0),
        ],
    ),
    Preset::new(
        "Doubler",
        "Two late, wandering copies, like a second and third take at the sides.",
        CHORUS_KNOBS,
        &[
            set("chorus.voices", 2.0), set("chorus.depth", 6.0), set("chorus.frequency", 1.3),
            set("chorus.dry", 80.0), set("chorus.drift", 15.0), set("chorus.voice1.delay", 24.0),
            set("chorus.voice1.gain", 60.0), set("chorus.voice1.pan", -100.0),
            set("chorus.voice1.sine", 0.0), set("chorus.voice1.random", 100.0),
            set("chorus.voice2.delay", 35.0), set("chorus.voice2.gain", 60.0),
            set("chorus.voice2.pan", 100.0), set("chorus.voice2.sine", 0.0),
            set("chorus.voice2.random", 100.0),
        ],
    ),
    Preset::new(
        "Eight Voices",
        "The whole choir, slow and thick.",
        CHORUS_KNOBS,
        &[
            set("chorus.voices", 8.0), set("chorus.depth", 11.0), set("chorus.frequency", 0.45),
            set("chorus.dry", 60.0), set("chorus.wet", 80.0), set("chorus.drift", 20.0),
            set("output.gain", -1.5),
        ],
    ),
    Preset::new(
        "Bucket Brigade",
        "One dark voice on a triangle, in opposite phase on the two sides, like an analogue pedal.",
        &["chorus.depth", "chorus.period", "chorus.wet", "chorus.high_cut", "chorus.dry", "output.gain"],
        &[
            set("chorus.voices", 1.0), set("chorus.depth", 40.0), set("chorus.period", 1900.0),
            set("chorus.stereo_phase", 180.0), set("chorus.high_cut", 4500.0),
            set("chorus.voice1.delay", 4.0), set("chorus.voice1.gain", 70.0),
            set("chorus.voice1.sine", 0.0), set("chorus.voice1.triangle", 100.0),
            set("output.gain", -0.5),
        ],
    ),
    Preset::new(
        "Still Water",
        "Width with no audible wobble: two opposed triangles, and the bass left dry.",
        &["chorus.depth", "chorus.period", "chorus.wet", "chorus.low_cut", "chorus.dry", "output.gain"],
        &[
            set("chorus.voices", 2.0), set("chorus.depth", 14.0), set("chorus.period", 4000.0),
            set("chorus.stereo_phase", 180.0), set("chorus.dry", 85.0), set("chorus.low_cut", 250.0),
            set("chorus.voice1.delay", 9.0), set("chorus.voice1.gain", 45.0),
            set("chorus.voice1.sine", 0.0), set("chorus.voice1.triangle", 100.0),
            set("chorus.voice2.delay", 9.0), set("chorus.voice2.gain", -25.0),
            set("chorus.voice2.sine", 0.0), set("chorus.voice2.triangle", 100.0),
            set("chorus.voice2.phase", 180.0),
        ],
    ),
    Preset::new(
        "String Machine",
        "A slow sweep with a fast shiver on top, and no dry sound, as in a 1970s ensemble.",
        CHORUS_KNOBS,
        &[
            set("chorus.dry", 0.0), set("chorus.depth", 35.0), set("chorus.frequency", 6.0),
            set("chorus.period", 1600.0), set("chorus.high_cut", 8000.0),
            set("chorus.voice1.delay", 6.0), set("chorus.voice1.gain", 48.0),
            set("chorus.voice1.sine", 10.0), set("chorus.voice1.triangle", 90.0),
            set("chorus.voice2.delay", 6.0), set("chorus.voice2.gain", 48.0),
            set("chorus.voice2.sine", 10.0), set("chorus.voice2.triangle", 90.0),
            set("chorus.voice3.delay", 6.0), set("chorus.voice3.gain", 48.0),
            set("chorus.voice3.sine", 10.0), set("chorus.voice3.triangle", 90.0),
        ],
    ),
    Preset::new(
        "Touch Chorus",
        "Envelope-driven: the harder you play, the faster it swirls.",
        &["chorus.sens.frequency.envelope", "chorus.depth", "chorus.frequency", "chorus.wet", "chorus.dry", "output.gain"],
        &[
            set("chorus.depth", 9.0), set("chorus.frequency", 1.1),
            set("chorus.sens.frequency.envelope", 100.0),
        ],
    ),
    Preset::new(
        "Blooming Chorus",
        "Envelope-driven the other way: calm on the attack, and livelier as the note fades.",
        &["chorus.sens.frequency.envelope", "chorus.depth", "chorus.frequency", "chorus.wet", "chorus.dry", "output.gain"],
        &[
            set("chorus.depth", 6.0), set("chorus.frequency", 3.0),
            set("chorus.sens.frequency.envelope", -100.0),
        ],
    ),
    Preset::new(
        "Note Follower",
        "Pitch-driven: the movement stands almost still at each new note and returns while it is held.",
        &["chorus.sens.frequency.pitch", "chorus.depth", "chorus.frequency", "chorus.wet", "chorus.dry", "output.gain"],
        &[
            set("chorus.depth", 8.0), set("chorus.frequency", 2.0),
            set("chorus.sens.frequency.pitch", -95.0),
        ],
    ),
    Preset::new(
        "Worn Tape",
        "Slow random wow on a dull, slightly driven copy.",
        CHORUS_KNOBS,
        &[
            on("drive.on"), set("drive.gain", 2.0), set("drive.level", -8.0),
            set("chorus.voices", 1.0), set("chorus.dry", 0.0), set("chorus.depth", 9.0),
            set("chorus.frequency", 2.2), set("chorus.stereo_phase", 0.0),
            set("chorus.high_cut", 5500.0), set("chorus.drift", 12.0),
            set("chorus.sens.frequency.random", 60.0), set("chorus.voice1.delay", 12.0),
            set("chorus.voice1.gain", 100.0), set("chorus.voice1.sine", 25.0),
            set("chorus.voice1.random", 75.0),
        ],
    ),
    Preset::new(
        "Pattern Tremolo",
        "Four voices chop in turn to the tempo, from side to side.",
        &["chorus.depth", "chorus.sync", "chorus.duty", "chorus.slew", "chorus.dry", "output.gain"],
        &[
            pick("chorus.mode", "tremolo"), set("chorus.voices", 4.0), set("chorus.depth", 100.0),
            set("chorus.dry", 25.0), pick("chorus.sync", "1/2"), set("chorus.duty", 200.0),
            set("chorus.slew", 25.0), set("chorus.stereo_phase", 0.0),
            set("chorus.voice1.delay", 0.0), set("chorus.voice1.gain", 100.0),
            set("chorus.voice1.sine", 0.0), set("chorus.voice1.pulse", 100.0),
            set("chorus.voice1.phase", 0.0), set("chorus.voice1.pan", -70.0),
            set("chorus.voice2.delay", 0.0), set("chorus.voice2.gain", 100.0),
            set("chorus.voice2.sine", 0.0), set("chorus.voice2.pulse", 100.0),
            set("chorus.voice2.phase", 90.0), set("chorus.voice2.pan", 30.0),
            set("chorus.voice3.delay", 0.0), set("chorus.voice3.gain", 100.0),
            set("chorus.voice3.sine", 0.0), set("chorus.voice3.pulse", 100.0),
            set("chorus.voice3.phase", 180.0), set("chorus.voice3.pan", -30.0),
            set("chorus.voice4.delay", 0.0), set("chorus.voice4.gain", 100.0),
            set("chorus.voice4.sine", 0.0), set("chorus.voice4.pulse", 100.0),
            set("chorus.voice4.phase", 270.0), set("chorus.voice4.pan", 70.0),
        ],
    ),
    Preset::new(
        "Glass Chorus",
        "For bright sources: the cleanest interpolation, and other delays on the right.",
        CHORUS_KNOBS,
        &[
            pick("chorus.interpolation", "sinc"), set("chorus.right_scale", 128.74),
            set("chorus.depth", 12.0), set("chorus.low_cut", 150.0), set("chorus.dry", 85.0),
        ],
    ),
    Preset::new(
        "Climbing Chorus",
        "Its speed follows the note that you play, octave for octave, and its depth gives way.",
        CHORUS_KNOBS,
        &[set("chorus.frequency", 0.25), set("chorus.depth", 24.0)],
    )
    .with_routes(&[
        route(Source::Note, "chorus.frequency", 37.6), route(Source::Note, "chorus.depth", -22.0),
    ]),
    Preset::new(
        "Dig-In Chorus",
        "Slow when you play softly, and four octaves faster when you dig in.",
        CHORUS_KNOBS,
        &[set("chorus.frequency", 0.15), set("chorus.depth", 20.0)],
    )
    .with_routes(&[
        route(Source::Envelope, "chorus.frequency", 45.0), route(Source::Envelope, "chorus.depth", -16.0),
    ]),
];
