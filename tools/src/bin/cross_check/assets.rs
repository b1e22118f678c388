//! Captures and responses of each size, at their own rates and at others.

use diptych::asset::Kind;
use diptych::null::Step;
use diptych::value;
use diptych_engine::{Param, Sample, Settings};
use diptych_specimens::{A1_SIZES, a1, a2};
use diptych_tools::specimens::{play, response};

use crate::cases::{Case, only};

fn sound(kind: Kind, file: impl AsRef<[u8]>, words: &str) -> Settings {
    let mut settings = only([]);
    play(&mut settings, kind, file);
    for (id, text) in words.split_whitespace().filter_map(|word| word.split_once('=')) {
        let param = Param::named(id);
        settings.set(param, value::parse(param, text).expect("it is in range"));
    }
    settings
}

pub fn cases() -> Vec<Case> {
    let a2 = |seed, words| sound(Kind::Capture, a2(seed).to_string(), words);
    let cab = |rate, channels, words: &str| sound(Kind::Response, response(rate, channels), words);
    let mut cases = vec![
        Case { budget: Some(5_000.0), ..Case::new("A2 lite", 48_000, 1.0, a2(1, "")) },
        Case::new("A2 full", 48_000, 0.2, a2(1, "amp.size=full amp.normalize=off")),
    ];
    for (name, channels) in A1_SIZES {
        cases.push(Case::new(
            format!("A1 {name}"),
            48_000,
            0.2,
            sound(Kind::Capture, a1(channels, 1).to_string(), ""),
        ));
    }
    for (rate, channels) in
        [48_000, 44_100, 192_000].into_iter().flat_map(|rate| [(rate, 1), (rate, 2)])
    {
        let name = format!("1,024 taps of {channels} at {rate} Hz");
        cases.push(Case {
            budget: Some(1_800.0),
            ..Case::new(name, 48_000, 0.3, cab(rate, channels, ""))
        });
    }
    for length in [256, 512, 2048] {
        let settings = cab(48_000, 2, &format!("cab.length={length} cab.normalize=off"));
        cases.push(Case::new(format!("{length} taps"), 48_000, 0.3, settings));
    }
    let both = |seed| {
        let mut settings = a2(seed, "amp.bass=70 amp.presence=20 cab.length=512 reverb.on=on");
        play(&mut settings, Kind::Response, response(44_100 + seed as u32, 2));
        settings
    };
    for rate in [8_000, 44_100, 48_000, 96_000, 192_000] {
        let mut case =
            Case::new(format!("a new rig, overloaded, at {rate} Hz"), rate, 0.3, both(1));
        for id in ["amp.gain", "amp.treble"] {
            let param = Param::named(id);
            case.automate(param, &[param.default_count(), param.max_count(), param.min_count()]);
        }
        let (performance, mut dice) = (&mut case.performance, fastrand::Rng::with_seed(1));
        let middle = performance.audio.frames() / 2;
        performance.audio.left[middle / 2..][..200].fill_with(|| Sample::from_bits(dice.i32(..)));
        performance.steps.push((middle + 5, Step::preset(both(2))));
        performance.steps.sort_by_key(|(frame, _)| *frame);
        cases.push(case);
    }
    cases
}
