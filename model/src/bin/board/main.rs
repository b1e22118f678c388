//! Runs every Daisy image on the model. `cargo xtask test board` builds them and runs this.

mod assets;
mod audio;
mod budgets;
mod controls;
mod estimate;
mod midi;
mod rig;
mod safety;
mod start;
mod storage;
mod trails;
mod tuner;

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
    ("audio", audio::equals_a_render),
    ("knobs", controls::knobs_turn_their_parameters),
    ("footswitches and lights", controls::footswitches_bypass_and_choose_presets),
];

/// These don't depend on the pins, so a mono board and a stereo one stand for all.
const FOR_EVERY_SEED: &[Check] = &[
    ("clocks", start::clocks_are_in_range),
    ("memory map", start::memory_is_fenced),
    ("codec", start::codec_is_set_as_libdaisy_sets_it),
    ("on a Rev5", audio::plays_on_a_rev5),
    ("audio during an erase", audio::is_unbroken_by_an_erase),
    ("ab over USB", audio::nulls_over_usb),
    ("power cuts", storage::a_save_survives_power_cuts),
];

/// These don't depend on the codec. Each comes with the boards that have what it checks.
const FOR_SOME_BOARDS: &[(Check, &[&str])] = &[
    (("toggles", controls::toggles_act_when_moved), &["terrarium", "hothouse", "funbox"]),
    (("encoder", controls::the_encoder_turns_and_clicks), &["pod"]),
    (("expression", controls::the_expression_pedal_is_calibrated), &["funbox"]),
    (("step and hold", controls::footswitches_step_and_hold), &["hothouse"]),
    (("MIDI over USB", midi::plays_over_usb), &["terrarium", "pod"]),
    (("MIDI at the jack", midi::plays_from_the_jack), &["funbox", "pod"]),
    (("MIDI during an erase", midi::nothing_is_lost_to_an_erase), &["funbox"]),
    (("MIDI clock", midi::a_clock_sets_the_tempo_and_spares_the_flash), &["pod"]),
    (("tuner", tuner::shows_flat_sharp_and_in_tune), &["terrarium", "pod"]),
];

/// These depend on neither the pins nor the codec, so the image with the most work stands for all.
const FOR_ONE_IMAGE: &[Check] = &[
    ("budget: start-up", budgets::start_up),
    ("budget: bypass", budgets::bypass),
    ("budget: switching", budgets::switching),
    ("budget: types", budgets::types),
    ("budget: factory presets", budgets::factory_presets),
    ("budget: capture and cab", budgets::capture_and_cab),
    ("budget: to a capture and back", budgets::to_a_capture_and_back),
    ("assets: at the jacks and over USB", assets::null_at_the_jacks_and_over_usb),
    ("assets: power cuts", assets::survive_power_cuts),
    ("estimate: assets", estimate::assets),
    ("estimate: factory presets", estimate::factory_presets),
    ("estimate: modules", estimate::modules),
    ("estimate: random sounds", estimate::random_sounds),
    ("estimate: whether it fits", estimate::verdict),
    ("estimate: routes", estimate::routes),
    ("trails: unbroken", trails::ring_as_an_unbroken_tail),
    ("trails: after a light sound", trails::give_way_after_a_light_sound),
    ("trails: after the heaviest", trails::give_way_after_the_heaviest),
    ("budget: tuner and MIDI", budgets::tuner_and_midi),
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
    let seeds = rigs.iter().filter(|rig| ["terrarium", "pod"].contains(&rig.board.name));
    let seeds = seeds.flat_map(|rig| FOR_EVERY_SEED.iter().map(move |check| (rig, check)));
    let boards = rigs.iter().filter(|rig| rig.revision == Revision::Rev7).flat_map(|rig| {
        let own = FOR_SOME_BOARDS.iter().filter(|(_, boards)| boards.contains(&rig.board.name));
        own.map(move |(check, _)| (rig, check))
    });
    let jobs: Vec<_> = once
        .chain(boards)
        .chain(seeds)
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
            println!("{title:58}{:3} s  {outcome}", start.elapsed().as_secs());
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
