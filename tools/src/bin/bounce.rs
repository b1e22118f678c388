//! `bounce FOLDER`: every factory preset through both bundles in that folder, against the engine.
//!
//! It prints a hash of each bounce, so that the output of two systems can be compared.

use std::path::PathBuf;
use std::process::ExitCode;

use diptych::null::{Audio, Performance};
use diptych_engine::{Beats, Cue, Param, Preset};
use diptych_tools::host::{Block, Format, Pace, Stereo, Track};

const RATE: u32 = 48_000;
/// No multiple of the engine's tick.
const BLOCK: usize = 500;

/// FNV-1a, over whole samples.
fn hash(audio: &Stereo) -> u64 {
    let mix = |hash: u64, x: &f32| (hash ^ u64::from(x.to_bits())).wrapping_mul(0x100_0000_01B3);
    audio.iter().flatten().fold(0xCBF2_9CE4_8422_2325, mix)
}

fn main() -> ExitCode {
    let Some(bundles) = std::env::args_os().nth(1).map(PathBuf::from) else {
        eprintln!("usage: bounce FOLDER, which holds Diptych.clap and Diptych.vst3");
        return ExitCode::from(2);
    };
    let [left, right] = diptych::riff::riff(RATE).to_f32();
    let mut outcome = ExitCode::SUCCESS;
    for format in Format::BOTH {
        let mut track = Track::load(&bundles, format);
        for preset in Preset::all() {
            let mut settings = preset.settings();
            track.set_all(&settings);
            track.activate(RATE, Pace::Offline);
            let audio = [left.clone(), right.clone()];
            let bounce = track.play(Block { audio, ..Block::default() }, BLOCK);

            settings.set(Param::TEMPO, Param::TEMPO.count(120.0));
            let audio = Audio::from_f32(RATE, &left, &right);
            let mut performance = Performance::new(audio, settings);
            performance.steps.push((0, Cue::Play(Beats::ZERO).into()));
            let wanted = performance.render().unwrap().to_f32();
            println!("{format:?} {:016x} {}", hash(&bounce), preset.name());
            if bounce != wanted {
                eprintln!("{} in {format:?} differs from the engine", preset.name());
                outcome = ExitCode::FAILURE;
            }
        }
    }
    outcome
}
