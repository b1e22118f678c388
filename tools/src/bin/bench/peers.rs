//! The pairs that are timed, with like settings on both sides.

#[derive(Clone, Copy)]
pub enum Peer {
    /// A name in `juce.py`.
    Juce(&'static str),
    /// A plugin's URI, and the controls that differ from its defaults.
    Lv2(&'static str, &'static [(&'static str, f32)]),
}

pub struct Row {
    pub work: &'static str,
    /// Our settings.
    pub words: &'static str,
    pub peer_name: &'static str,
    pub peer: Peer,
    /// The most that our time should be, over theirs.
    pub target: f64,
}

macro_rules! calf {
    ($name:literal, $controls:expr) => {
        Peer::Lv2(concat!("http://calf.sourceforge.net/plugins/", $name), $controls)
    };
}

const DRAGONFLY_HALL: Peer =
    Peer::Lv2("https://github.com/michaelwillis/dragonfly-reverb", &[("decay", 2.0)]);

pub const ROWS: &[Row] = &[
    Row {
        work: "Chorus, 8 voices",
        words: "chorus.on chorus.voices=8",
        peer_name: "Calf MultiChorus",
        peer: calf!(
            "MultiChorus",
            &[("voices", 8.0), ("min_delay", 10.0), ("mod_rate", 0.8), ("stereo", 90.0)]
        ),
        target: 0.5,
    },
    Row {
        work: "Chorus, 1 voice",
        words: "chorus.on chorus.voices=1",
        peer_name: "JUCE",
        peer: Peer::Juce("chorus"),
        target: 1.0,
    },
    Row {
        work: "EQ, 5 active bands",
        words: "eq.on eq.band1.gain=4 eq.band2.gain=-3 eq.band3.gain=3 eq.band4.gain=-3 eq.band5.gain=4",
        peer_name: "JUCE",
        peer: Peer::Juce("eq"),
        target: 0.8,
    },
    Row {
        work: "Plate reverb",
        words: "reverb.on",
        peer_name: "SWH plate",
        peer: Peer::Lv2("http://plugin.org.uk/swh-plugins/plate", &[("time", 2.0)]),
        target: 0.8,
    },
    Row {
        work: "Concert reverb",
        words: "reverb.on reverb.model=concert",
        peer_name: "Dragonfly hall",
        peer: DRAGONFLY_HALL,
        target: 0.25,
    },
    Row {
        work: "Chamber reverb",
        words: "reverb.on reverb.model=chamber",
        peer_name: "Dragonfly hall",
        peer: DRAGONFLY_HALL,
        target: 0.25,
    },
    Row {
        work: "Flanger",
        words: "flanger.on",
        peer_name: "Calf",
        peer: calf!(
            "Flanger",
            &[("min_delay", 0.4), ("mod_depth", 3.2), ("mod_rate", 0.25), ("feedback", 0.5)]
        ),
        target: 0.8,
    },
    Row {
        work: "Phaser, 6 stages",
        words: "phaser.on phaser.stages=6 phaser.feedback=50",
        peer_name: "Calf",
        peer: calf!("Phaser", &[("base_freq", 800.0), ("mod_rate", 0.5), ("stereo", 90.0)]),
        target: 0.8,
    },
    Row {
        work: "Rotary",
        words: "rotary.on",
        peer_name: "Calf",
        peer: calf!("RotarySpeaker", &[]),
        target: 0.8,
    },
    Row {
        work: "Delay",
        words: "delay.on",
        peer_name: "JUCE",
        peer: Peer::Juce("delay"),
        target: 0.8,
    },
    Row {
        work: "Compressor",
        words: "compressor.on",
        peer_name: "JUCE",
        peer: Peer::Juce("compressor"),
        target: 1.0,
    },
    Row {
        work: "Drive",
        words: "drive.on",
        peer_name: "Calf Saturator",
        peer: calf!("Saturator", &[]),
        target: 1.0,
    },
];
