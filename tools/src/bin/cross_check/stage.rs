//! Whole performances: a MIDI file, jumps in the song, routes and trails.

use diptych::midi_file::MidiFile;
use diptych::null::{Performance, Step};
use diptych::riff::riff;
use diptych::route;
use diptych::score::Score;
use diptych_engine::{Beats, Cue, Event, Param, Preset, Settings, TICK};
use fastrand::Rng;

use crate::cases::Case;

fn preset(name: &str) -> Settings {
    Preset::find(name).expect("it is a factory preset").settings()
}

/// A file of one track, at 96 ticks to a beat. Each message comes this many ticks after the last.
fn midi_file(messages: &[(u8, Vec<u8>)]) -> Vec<u8> {
    let mut track: Vec<_> =
        messages.iter().flat_map(|(ticks, bytes)| [&[*ticks], &bytes[..]].concat()).collect();
    track.extend([96, 0xff, 0x2f, 0]);
    let length = (track.len() as u32).to_be_bytes();
    [b"MThd\0\0\0\x06\0\0\0\x01\0\x60MTrk", &length[..], &track].concat()
}

/// Every slot has trails but the wah, and each change comes while the last sound's still ring.
fn midi_performance() -> Case {
    let program = |number| (20, vec![0xc0, number]);
    let sweep = || (0..16).map(|step| (3, vec![0xb0, 11, (step * 37) % 120]));
    let mut messages = vec![(0, vec![0xff, 0x51, 3, 0x07, 0xa1, 0x20])];
    for number in 0..5 {
        messages.extend(sweep().chain([program(number)]));
        if number == 1 {
            // From 120 BPM to 96.
            messages.push((7, vec![0xff, 0x51, 3, 0x09, 0x89, 0x68]));
        }
    }
    messages.extend(
        [[0xb0, 64, 127], [0x90, 69, 100], [0x80, 69, 0], [0xb0, 120, 0]].map(|m| (25, m.into())),
    );

    let names =
        ["Dotted Eighths", "Swell Into Space", "Expression Wah", "Tape Echo", "Fading Bell"];
    let score = Score {
        settings: preset("Dub Pedal"),
        slots: (1..).zip(names.map(preset)).collect(),
        midi: MidiFile::from_bytes(&midi_file(&messages)).expect("the file is whole"),
        ..Score::default()
    };
    let performance = score.performance(riff(48_000));
    let presets = performance.steps.iter().filter(|(_, step)| matches!(step.cue(), Cue::Preset(_)));
    assert_eq!(presets.count(), names.len(), "every program change falls within the riff");
    Case { name: "a MIDI file".into(), performance, budget: None }
}

/// Seeded presets, jumps, bypasses and expression, at any frame.
fn random_performance(seed: u64) -> Case {
    let (mut rng, rate) = (Rng::with_seed(seed), [48_000, 44_100][seed as usize % 2]);
    let any_preset = |rng: &mut Rng| {
        let mut settings = rng.choice(Preset::all()).expect("there are some").settings();
        settings.set(Param::named("trails_in_bypass"), 1);
        settings.set(Param::named("song_lock"), rng.i32(0..3));
        settings
    };
    let mut performance = Performance::new(riff(rate), any_preset(&mut rng));
    performance.audio.left.truncate(2 * rate as usize);
    performance.audio.right.truncate(2 * rate as usize);
    for _ in 0..40 {
        let set = |id, count| Step::from(Event::Set(Param::named(id), count));
        let step = match rng.u8(..12) {
            0..3 => Step::preset(any_preset(&mut rng)),
            3..5 => Cue::Play(Beats::from_bits(rng.i64(-1 << 34..1 << 42))).into(),
            5 => Cue::Stop.into(),
            6 => set("bypass", rng.i32(0..2)),
            7 => set("input.channels", rng.i32(0..4)),
            8 => set("tempo", rng.i32(6000..20_000)),
            9 => Step::routes(*any_preset(&mut rng).routes()),
            _ => set("expression", rng.i32(0..=1000)),
        };
        performance.steps.push((rng.usize(..2 * rate as usize), step));
    }
    performance.steps.sort_by_key(|(frame, _)| *frame);
    Case { name: format!("a performance, seed {seed}"), performance, budget: None }
}

/// Each source that costs anything, to rows that make the chorus work out its clocks, voices and mix.
fn eight_routes() -> Case {
    let mut settings = Settings::default();
    for text in [
        "lfo1:chorus.depth:20",
        "lfo2:chorus.wet:-30",
        "envelope:chorus.frequency:30",
        "random:chorus.voice1.delay:10",
        "pitch:chorus.dry:-30",
        "note:chorus.voice2.delay:20",
        "expression:chorus.stereo_phase:50",
        "macro1:output.gain:-10",
    ] {
        let route = route::parse(text).expect("it is a route");
        route::add(settings.routes_mut(), route).expect("there is room");
    }
    let mut performance = Performance::new(riff(48_000), settings);
    for (tick, frame) in (0..performance.audio.frames()).step_by(TICK).enumerate() {
        let count = (tick as i32 % 2000 - 1000).abs();
        let moves = ["expression", "macro1"].map(|id| Event::Set(Param::named(id), count));
        performance.steps.extend(moves.map(|event| (frame, event.into())));
    }
    Case { name: "default chorus, eight moving routes".into(), performance, budget: Some(1_000.0) }
}

pub fn cases() -> Vec<Case> {
    [midi_performance(), eight_routes()].into_iter().chain((0..6).map(random_performance)).collect()
}
