//! The vector paths against the portable one. A processor would otherwise take only its widest.

extern crate std;

use super::{Engine, memory_need};
use crate::dsp::{Sample, vector::MOST_LANES};
use crate::presets::Preset;
use crate::table::{Module, Param, Settings};
use std::{vec, vec::Vec};

/// Noise that swells into an overload, in blocks of any size, with a glide to `second` on the way.
fn play([first, second]: [&Settings; 2], lanes: usize) -> [Vec<Sample>; 2] {
    const FRAMES: usize = 6_000;
    const RATE: u32 = 24_000;
    MOST_LANES.set(lanes);
    let (need, mut random) = (memory_need(RATE), fastrand::Rng::with_seed(1));
    let [fast, slow] = [need.fast, need.slow].map(|length| vec![Sample::ZERO; length]);
    let mut engine = Engine::new(RATE, fast, slow).unwrap();
    engine.load(first);
    let mut noise = |i| Sample::from_bits(random.i32(..) >> (9 - 10 * i / FRAMES));
    let [mut left, mut right] = [(); 2].map(|()| (0..FRAMES).map(&mut noise).collect::<Vec<_>>());
    let mut at = 0;
    while at < FRAMES {
        let end = FRAMES.min(at + random.usize(1..80));
        if (at..end).contains(&(FRAMES / 2)) {
            let glides = Param::all().filter(|param| param.choices().is_empty());
            glides.for_each(|param| engine.set(param, second.get(param)));
        }
        engine.process(&mut left[at..end], &mut right[at..end]);
        at = end;
    }
    [left, right]
}

fn assert_same(name: &str, settings: [&Settings; 2]) {
    let portable = play(settings, 1);
    for lanes in [8, 16] {
        assert!(play(settings, lanes) == portable, "{name} in {lanes} lanes");
    }
}

#[test]
fn all_paths_give_the_same_bits_in_any_span() {
    if !std::is_x86_feature_detected!("avx2") {
        return std::eprintln!("skipped: this processor has no AVX2");
    }
    if !std::is_x86_feature_detected!("avx512vbmi2") {
        std::eprintln!("skipped in 16 lanes: this processor has no AVX-512");
    }
    for preset in Preset::all() {
        assert_same(preset.name(), [&preset.settings(); 2]);
    }
    // A delay that is shorter than a tick takes its span in parts.
    let (mut short, time) = (Settings::default(), Param::named("delay.time"));
    short.set(Param::named("delay.on"), 1);
    short.set(time, time.min_count());
    assert_same(time.id(), [&short; 2]);
    let mut random = fastrand::Rng::with_seed(2);
    for module in Module::all().flat_map(|module| [module; 6]) {
        let [first, second] = [(); 2].map(|()| {
            let mut settings = Settings::default();
            for param in module.params() {
                settings.set(param, random.i32(param.min_count()..=param.max_count()));
            }
            settings.set(module.on(), 1);
            settings
        });
        assert_same(module.id(), [&first, &second]);
    }
}
