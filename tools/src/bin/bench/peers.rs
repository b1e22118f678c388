//! The pairs that are timed, with like settings on both sides.

use diptych::asset::Kind;
use diptych_specimens::{a1, a2_network, response, wav};

use crate::RATE;

/// A control, and the values between which automation sweeps it.
pub type Sweep = (&'static str, [f32; 2]);

#[derive(Clone, Copy)]
pub enum Peer {
    /// A name in `juce.py`.
    Juce(&'static str),
    /// A plugin's URI, the controls that differ from its defaults, and the one that is automated.
    Lv2(&'static str, &'static [(&'static str, f32)], Sweep),
    /// `nam-rs`, on the row's file.
    Nam,
}

/// Makes a file's contents.
type Bytes = fn() -> Vec<u8>;

pub struct Row {
    pub work: &'static str,
    /// Our settings, any file that both sides play, and our parameter that is automated.
    pub words: &'static str,
    pub file: Option<(Kind, Bytes)>,
    pub sweep: Sweep,
    pub peers: &'static [(&'static str, Peer)],
    /// The most that our time should be, over theirs.
    pub target: f64,
}

const fn row(
    work: &'static str,
    words: &'static str,
    sweep: Sweep,
    peers: &'static [(&'static str, Peer)],
) -> Row {
    Row { work, words, file: None, sweep, peers, target: 0.6 }
}

const fn capture(work: &'static str, file: Bytes) -> Row {
    let row = row(work, "", ("amp.gain", [-6.0, 6.0]), &[("`nam-rs`", Peer::Nam)]);
    Row { file: Some((Kind::Capture, file)), target: 0.5, ..row }
}

macro_rules! calf {
    ($name:literal, $controls:expr, $sweep:expr) => {
        (
            "Calf",
            Peer::Lv2(concat!("http://calf.sourceforge.net/plugins/", $name), $controls, $sweep),
        )
    };
}

const DEPTH: Sweep = ("chorus.depth", [10.0, 60.0]);
const DECAY: Sweep = ("reverb.decay", [1.5, 2.5]);
const DRAGONFLY_HALL: &[(&str, Peer)] = &[(
    "Dragonfly hall",
    Peer::Lv2(
        "https://github.com/michaelwillis/dragonfly-reverb",
        &[("decay", 2.0)],
        ("decay", [1.5, 2.5]),
    ),
)];

/// Two shelves and three bells, each one biquad.
#[rustfmt::skip]
const LSP_BANDS: &[(&str, f32)] = &[
    ("ft_0", 5.0), ("fm_0", 6.0), ("f_0", 200.0), ("g_0", 1.585), ("q_0", 0.7),
    ("ft_1", 1.0), ("fm_1", 6.0), ("f_1", 400.0), ("g_1", 0.708), ("q_1", 1.0),
    ("ft_2", 1.0), ("fm_2", 6.0), ("f_2", 800.0), ("g_2", 1.413), ("q_2", 1.0),
    ("ft_3", 1.0), ("fm_3", 6.0), ("f_3", 1600.0), ("g_3", 0.708), ("q_3", 1.0),
    ("ft_4", 3.0), ("fm_4", 6.0), ("f_4", 3200.0), ("g_4", 1.585), ("q_4", 0.7),
];

pub const ROWS: &[Row] = &[
    Row {
        target: 0.25,
        ..row(
            "Chorus, 8 voices",
            "chorus.on chorus.voices=8",
            DEPTH,
            &[calf!(
                "MultiChorus",
                &[("voices", 8.0), ("min_delay", 10.0), ("mod_rate", 0.8), ("stereo", 90.0)],
                ("mod_depth", [1.0, 6.0])
            )],
        )
    },
    row("Chorus, 1 voice", "chorus.on chorus.voices=1", DEPTH, &[("JUCE", Peer::Juce("chorus"))]),
    row(
        "EQ, 5 active bands",
        "eq.on eq.band1.gain=4 eq.band2.gain=-3 eq.band3.gain=3 eq.band4.gain=-3 eq.band5.gain=4",
        ("eq.band3.gain", [1.0, 6.0]),
        &[
            ("JUCE", Peer::Juce("eq")),
            (
                "LSP",
                Peer::Lv2(
                    "http://lsp-plug.in/plugins/lv2/para_equalizer_x16_stereo",
                    LSP_BANDS,
                    ("g_2", [1.12, 2.0]),
                ),
            ),
        ],
    ),
    row(
        "Plate reverb",
        "reverb.on",
        DECAY,
        &[
            (
                "SWH plate",
                Peer::Lv2(
                    "http://plugin.org.uk/swh-plugins/plate",
                    &[("time", 2.0)],
                    ("time", [1.5, 2.5]),
                ),
            ),
            (
                "Dragonfly plate",
                Peer::Lv2("urn:dragonfly:plate", &[("decay", 2.0)], ("decay", [1.5, 2.5])),
            ),
        ],
    ),
    Row {
        target: 0.25,
        ..row("Concert reverb", "reverb.on reverb.model=concert", DECAY, DRAGONFLY_HALL)
    },
    Row {
        target: 0.25,
        ..row("Chamber reverb", "reverb.on reverb.model=chamber", DECAY, DRAGONFLY_HALL)
    },
    row(
        "Flanger",
        "flanger.on",
        ("flanger.depth", [40.0, 80.0]),
        &[calf!(
            "Flanger",
            &[("min_delay", 0.4), ("mod_depth", 3.2), ("mod_rate", 0.25), ("feedback", 0.5)],
            ("mod_depth", [1.6, 3.2])
        )],
    ),
    row(
        "Phaser, 6 stages",
        "phaser.on phaser.stages=6 phaser.feedback=50",
        ("phaser.feedback", [30.0, 60.0]),
        &[calf!(
            "Phaser",
            &[("base_freq", 800.0), ("mod_rate", 0.5), ("stereo", 90.0)],
            ("feedback", [0.3, 0.6])
        )],
    ),
    row(
        "Rotary",
        "rotary.on",
        ("rotary.mix", [50.0, 90.0]),
        &[calf!("RotarySpeaker", &[], ("mic_distance", [0.5, 0.9]))],
    ),
    row("Delay", "delay.on", ("delay.feedback", [20.0, 50.0]), &[("JUCE", Peer::Juce("delay"))]),
    row(
        "Compressor",
        "compressor.on",
        ("compressor.threshold", [-24.0, -12.0]),
        &[
            ("JUCE", Peer::Juce("compressor")),
            (
                "LSP",
                Peer::Lv2(
                    "http://lsp-plug.in/plugins/lv2/compressor_stereo",
                    &[("al", 0.126), ("at", 10.0), ("rt", 120.0)],
                    ("al", [0.063, 0.25]),
                ),
            ),
        ],
    ),
    row(
        "Drive",
        "drive.on",
        ("drive.gain", [12.0, 24.0]),
        &[calf!("Saturator", &[], ("drive", [3.0, 7.0]))],
    ),
    capture("Capture, A2 lite", || a2_network(3, 1).to_string().into()),
    capture("Capture, A2 full", || a2_network(8, 1).to_string().into()),
    capture("Capture, A1 standard", || a1(16, 1).to_string().into()),
    capture("Capture, A1 nano", || a1(4, 1).to_string().into()),
    Row {
        file: Some((Kind::Response, || wav(RATE, &[&response(1024, 1), &response(1024, 2)]))),
        ..row(
            "Response, 1,024 taps",
            "",
            ("cab.level", [-6.0, 0.0]),
            &[("JUCE", Peer::Juce("convolution"))],
        )
    },
];
