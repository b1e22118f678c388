//! Runs every Daisy image on the model. `cargo xtask test board` builds them and runs this.

mod audio;
mod budgets;
mod controls;
mod estimate;
mod rig;
mod safety;
mod start;
mod storage;

use std::num::NonZero;
use std::process::ExitCode;
use std::sync::Mutex;
use std::thread;
use std::time::Instant;

use anyhow::{Result, ensure};
use diptych_model::Revision;

use rig::{BOARDS, Rig};

/// A name, and a check that gives what it measured.
type Check = (&'static str, fn(&Rig) -> Result<String>);

/// Each image's name ends with one of these.
const SEEDS: [(&str, Revision); 4] = [
    ("rev4", Revision::Rev4),
    ("rev5", Revision::Rev5),
    ("rev7", Revision::Rev7),
    ("seed3", Revision::Seed3),
];

const FOR_EVERY_IMAGE: &[Check] = &[
    ("boot", start::boots),
    ("clocks", start::clocks_are_in_range),
    ("memory map", start::memory_is_fenced),
    ("codec", start::codec_is_set_as_libdaisy_sets_it),
    ("on a Rev5", audio::plays_on_a_rev5),
    ("audio", audio::equals_a_render),
    ("audio during an erase", audio::is_unbroken_by_an_erase),
    ("ab over USB", audio::nulls_over_usb),
    ("knobs", controls::knobs_turn_their_parameters),
    ("footswitches and lights", controls::footswitches_bypass_and_choose_presets),
    ("power cuts", storage::a_save_survives_power_cuts),
];

/// These depend on neither the pins nor the codec, so the image with the most work stands for all.
const FOR_ONE_IMAGE: &[Check] = &[
    ("budget: start-up", budgets::start_up),
    ("budget: bypass", budgets::bypass),
    ("budget: switching", budgets::switching),
    ("budget: types", budgets::types),
    ("budget: factory presets", budgets::factory_presets),
    ("estimate: factory presets", estimate::factory_presets),
    ("estimate: modules", estimate::modules),
    ("estimate: random sounds", estimate::random_sounds),
    ("estimate: whether it fits", estimate::verdict),
    ("overload", safety::overload_passes_the_dry_sound),
    ("overload by a footswitch", safety::overload_keeps_the_last_good_sound),
    ("watchdog", safety::every_mishap_ends_in_playing),
    ("repeated faults", safety::a_second_fault_brings_the_default_sound),
    ("peak load", safety::the_peak_outlasts_opening_the_device),
    ("factory bank", storage::the_bank_comes_only_once),
];

fn main() -> Result<ExitCode> {
    let words: Vec<_> = std::env::args().skip(1).collect();
    let mut rigs = Vec::new();
    for board in &BOARDS {
        for (seed, revision) in SEEDS {
            rigs.push(Rig::new(board, seed, revision)?);
        }
    }
    let once = rigs.last().into_iter().flat_map(|rig| FOR_ONE_IMAGE.iter().map(move |c| (rig, c)));
    let each = rigs.iter().flat_map(|rig| FOR_EVERY_IMAGE.iter().map(move |check| (rig, check)));
    let jobs: Vec<_> = once
        .chain(each)
        .map(|(rig, (name, check))| (format!("{:22} {name}", rig.name), rig, check))
        .filter(|(title, ..)| words.iter().all(|word| title.contains(word)))
        .collect();
    ensure!(!jobs.is_empty(), "no image and check have all of {words:?} in their names");

    let queue = Mutex::new(jobs.iter());
    let next = || queue.lock().expect("no worker panics").next();
    let work = || {
        let mut failed = 0;
        while let Some((title, rig, check)) = next() {
            let start = Instant::now();
            let outcome = check(rig).unwrap_or_else(|error| {
                failed += 1;
                format!("FAILED: {error:#}")
            });
            println!("{title:48}{:3} s  {outcome}", start.elapsed().as_secs());
        }
        failed
    };
    let failed: usize = thread::scope(|scope| {
        let cores = thread::available_parallelism().map_or(1, NonZero::get);
        let workers: Vec<_> = (0..cores.min(8)).map(|_| scope.spawn(work)).collect();
        workers.into_iter().map(|worker| worker.join().expect("no worker panics")).sum()
    });
    println!("\nboard: {} passed, {failed} failed", jobs.len() - failed);
    Ok(if failed == 0 { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}
