//! Times the CLAP bundle beside free effects, and prints Markdown tables. `cargo xtask bench` runs it.
//!
//! Arguments: the bundle, a recording, a Python that has pedalboard, and optionally words that pick
//! rows by name.

mod contest;
mod instances;
mod juce;
mod lv2;
mod peers;

use std::path::{Path, PathBuf};

use cpu_time::ThreadTime;
use diptych::asset::{Asset, Kind};
use diptych::clap_host::{Layout, Plugin};
use diptych::{Error, Result, audio_file, value};
use diptych_engine::{Settings, to_f32};

use contest::Contest;
use peers::ROWS;

const RATE: u32 = 48_000;
const BLOCK: usize = 128;
/// Each round times every side once, so that a slow spell of the machine falls on both.
const ROUNDS: usize = 15;

type Stereo = [Vec<f32>; 2];

/// An instance with every module off but for `words`, which are `id=value`, and any asset.
fn instance(bundle: &Path, words: &str, asset: Option<(Kind, Asset)>) -> Result<Plugin> {
    let mut settings = Settings::default();
    for word in ["chorus.on=off"].into_iter().chain(words.split_whitespace()) {
        let (id, text) = word.split_once('=').unwrap_or((word, "on"));
        let param = value::find(id)?;
        settings.set(param, value::parse(param, text)?);
    }
    let mut plugin = Plugin::load(bundle)?;
    plugin.set_all(&settings);
    if let Some((kind, asset)) = asset {
        settings.play_asset(kind, asset.id());
        let state = plugin.state_of(&settings)?;
        plugin.load_state(&state)?;
    }
    plugin.activate(RATE, Layout::Stereo, BLOCK)?;
    Ok(plugin)
}

/// This thread's nanoseconds a frame over a copy of `audio`.
fn time(audio: &Stereo, play: impl FnOnce(&mut [f32], &mut [f32]) -> Result<()>) -> Result<f64> {
    let [mut left, mut right] = audio.clone();
    let start = ThreadTime::now();
    play(&mut left, &mut right)?;
    Ok(start.elapsed().as_secs_f64() * 1e9 / left.len() as f64)
}

fn time_plugin(plugin: &mut Plugin, audio: &Stereo) -> Result<f64> {
    time(audio, |left, right| plugin.play(left, right, &[], BLOCK))
}

/// The lower quartile, the median and the upper quartile.
fn quartiles(values: impl Iterator<Item = f64>) -> [f64; 3] {
    let mut values: Vec<_> = values.collect();
    values.sort_by(f64::total_cmp);
    [1, 2, 3].map(|quarter| values[values.len() * quarter / 4])
}

struct Ratio {
    low: f64,
    median: f64,
    high: f64,
}

impl std::fmt::Display for Ratio {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{:.2} ({:.2} to {:.2})", self.median, self.low, self.high)
    }
}

/// Runs the rounds, and returns both median times and the ratio of the first to the second.
fn compare(mut round: impl FnMut() -> Result<[f64; 2]>) -> Result<([f64; 2], Ratio)> {
    round()?;
    let rounds = (0..ROUNDS).map(|_| round()).collect::<Result<Vec<_>>>()?;
    let [low, median, high] = quartiles(rounds.iter().map(|[first, second]| first / second));
    let times = [0, 1].map(|side| quartiles(rounds.iter().map(|round| round[side]))[1]);
    Ok((times, Ratio { low, median, high }))
}

fn run() -> Result<()> {
    let arguments: Vec<_> = std::env::args().skip(1).collect();
    let [bundle, recording, python, words @ ..] = &arguments[..] else {
        return Err(Error::new("usage: bench BUNDLE RECORDING PYTHON [ROW]..."));
    };
    let [bundle, recording, python] = [bundle, recording, python].map(PathBuf::from);
    // The recording is played as if it were at 48 kHz, in whole blocks.
    let recording = audio_file::read(&recording)?;
    let frames = recording.left.len() / BLOCK * BLOCK;
    let audio =
        [recording.left, recording.right].map(|x| x[..frames].iter().map(|&x| to_f32(x)).collect());
    let picked = |name: &str| {
        words.is_empty() || words.iter().any(|word| name.to_lowercase().contains(word))
    };

    // First, while the process has no freed memory that instances could reuse.
    if picked("instances") {
        instances::report(&bundle, &audio)?;
    }
    let (juce, world) = (juce::Worker::start(&python, &audio)?, lv2::World::load()?);
    let folder = tempfile::tempdir().map_err(Error::new)?;
    let file = folder.path().join("asset.wav");
    let mut contest = Contest { bundle: &bundle, audio: &audio, juce, world, file: &file };
    let rows: Vec<_> = ROWS.iter().filter(|row| picked(row.work)).collect();
    contest.against_peers(&rows)?;
    contest.against_ourselves(&rows)
}

fn main() -> std::process::ExitCode {
    run().map_or_else(
        |error| {
            eprintln!("error: {error}");
            2.into()
        },
        |()| 0.into(),
    )
}
