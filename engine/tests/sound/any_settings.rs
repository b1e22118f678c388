//! Properties that hold for any settings, on seeded random ones. In the dev profile an overflow
//! anywhere in the engine panics, and so fails these.

use crate::measure::peak;
use crate::rig::*;
use assert_no_alloc::assert_no_alloc;
use diptych_engine::{
    Beats, Clock, Cue, Event, Module, Offset, Param, Preset, Route, Sample, Settings, Source,
};
use fastrand::Rng;
use std::sync::LazyLock;

/// How many seeds each test tries. `DIPTYCH_SEEDS` multiplies it for a longer search.
fn seeds(count: u64) -> impl Iterator<Item = (u64, Rng)> {
    let times = std::env::var("DIPTYCH_SEEDS").map_or(1, |text| text.parse().unwrap());
    (0..count * times).map(|seed| (seed, Rng::with_seed(seed)))
}

/// Often an end of the range.
pub fn any_count(random: &mut Rng, param: Param) -> i32 {
    match random.u8(..5) {
        0 => param.min_count(),
        1 => param.max_count(),
        2 => param.default_count(),
        _ => param.from_normalized(random.f64()),
    }
}

fn any_settings(random: &mut Rng) -> Settings {
    let mut settings = Settings::default();
    for param in Param::all().filter(|param| param.module().is_some() || *param == Param::TEMPO) {
        settings.set(param, any_count(random, param));
    }
    for _ in 0..random.usize(..12) {
        let (source, target) = (random.choice(Source::all()), random.choice(Param::all()));
        if let Some(route) =
            Route::new(source.unwrap(), target.unwrap(), 200.0 * random.f64() - 100.0)
        {
            let _full = settings.routes_mut().set(route);
        }
    }
    settings
}

fn any_event(random: &mut Rng) -> Event {
    let (param, note) = (random.choice(Param::all()).unwrap(), random.u8(..));
    let module = random.choice(Module::all()).unwrap();
    match random.u8(..12) {
        0 => Event::NoteOn { note, velocity: random.u8(..) },
        1 => Event::AllNotesOff,
        2 => Event::Set(module.on(), random.i32(0..2)),
        3 => Event::Set(param, random.i32(..)),
        _ => Event::Set(param, any_count(random, param)),
    }
}

fn any_cue(random: &mut Rng) -> Cue<'static> {
    static PRESETS: LazyLock<Vec<Settings>> = LazyLock::new(|| {
        let wild = (0..50).map(|seed| any_settings(&mut Rng::with_seed(seed)));
        Preset::all().iter().map(Preset::settings).chain(wild).collect()
    });
    match random.u16(..400) {
        0 => Cue::Preset(random.choice(&*PRESETS).unwrap()),
        1..4 => Cue::Stop,
        4..12 => Cue::Play(Beats::from_bits(random.i64(..))),
        12..100 => Cue::Offset(
            random.choice(Param::all()).unwrap(),
            Offset::from_bits(random.i32(..) >> random.u8(..8)),
        ),
        100..102 => Cue::Routes(random.choice(&*PRESETS).unwrap().routes()),
        102..106 => Cue::Sustain(random.bool()),
        106 => Cue::Hush,
        107 => Cue::EndTrails,
        108..114 => {
            let param =
                Param::named(random.choice(["bypass", "trails_in_bypass", "song_lock"]).unwrap());
            Event::Set(param, any_count(random, param)).into()
        }
        _ => any_event(random).into(),
    }
}

/// Stretches of the worst that an input can do: rails, squares at any pitch, noise and silence.
fn any_input(random: &mut Rng, length: usize) -> Vec<Sample> {
    let mut input = vec![Sample::ZERO; length];
    for stretch in input.chunks_mut(length / 6 + 1) {
        let (kind, half_period, quiet) = (random.u8(..5), 1 << random.u8(..11), random.u8(..28));
        for (n, x) in stretch.iter_mut().enumerate() {
            *x = match kind {
                0 | 1 => [Sample::MAX, Sample::MIN][n / half_period % 2],
                2 => Sample::from_bits(random.i32(..)),
                3 => Sample::from_bits(random.i32(..) >> quiet),
                _ => Sample::ZERO,
            };
        }
    }
    input
}

struct Take {
    rate: u32,
    settings: Settings,
    input: [Vec<Sample>; 2],
    events: Vec<(usize, Cue<'static>)>,
}

impl Take {
    fn new(random: &mut Rng) -> Self {
        const LENGTH: usize = 24_000;
        let rate = random
            .choice([1000, 8000, 11_025, 44_100, 48_000, 48_000, 96_000, 192_000, 768_000])
            .unwrap();
        let mut events: Vec<_> =
            (0..400).map(|_| (random.usize(..LENGTH), any_cue(random))).collect();
        events.sort_by_key(|event| event.0);
        let input = [any_input(random, LENGTH), any_input(random, LENGTH)];
        Self { rate, settings: any_settings(random), input, events }
    }

    fn play(&self, rig: &mut Rig, mut block: impl FnMut() -> usize) -> ([Vec<Sample>; 2], Clock) {
        let ([mut left, mut right], mut at) = (self.input.clone(), 0);
        let end = [(left.len(), Event::AllNotesOff.into())];
        assert_no_alloc(|| {
            for &(until, event) in self.events.iter().chain(&end) {
                while at < until {
                    let end = until.min(at + block());
                    rig.0.process(&mut left[at..end], &mut right[at..end]);
                    std::hint::black_box(rig.0.meters());
                    at = end;
                }
                rig.0.cue(event);
            }
        });
        ([left, right], rig.0.clock())
    }
}

#[test]
fn any_block_size_gives_the_same_bits_and_nothing_allocates() {
    for (seed, mut random) in seeds(40) {
        let take = Take::new(&mut random);
        let new = || Rig::new(take.rate, &take.settings);
        let wanted = take.play(&mut new(), || 4096);
        for size in [1, 33] {
            assert!(take.play(&mut new(), || size) == wanted, "seed {seed}, blocks of {size}");
        }
        assert!(
            take.play(&mut new(), || random.usize(..100)) == wanted,
            "seed {seed}, random blocks"
        );
    }
}

#[test]
fn a_reset_or_a_new_rate_is_as_a_new_engine() {
    for (seed, mut random) in seeds(20) {
        let (before, take) = (Take::new(&mut random), Take::new(&mut random));
        let wanted = take.play(&mut Rig::new(take.rate, &take.settings), || 64);
        let mut rig = Rig::new(take.rate.max(before.rate), &before.settings);
        before.play(&mut rig, || 64);
        rig.0.set_rate(take.rate).unwrap();
        for _ in 0..2 {
            rig.0.load(&take.settings);
            assert!(take.play(&mut rig, || 64) == wanted, "seed {seed}");
            rig.0.reset();
        }
    }
}

/// After the reported tail there must be exact zeros.
pub fn assert_tail_ends(rate: u32, settings: &Settings, input: &[Sample]) {
    let Some(seconds) = settings.tail_seconds() else { return };
    let mut rig = Rig::new(rate, settings);
    rig.0.apply(Event::NoteOn { note: 60, velocity: 127 });
    rig.0.process(&mut input.to_vec(), &mut input.to_vec());
    rig.0.apply(Event::AllNotesOff);
    let mut remaining = frames(rate, seconds);
    while remaining > 0 {
        let length = remaining.min(4096);
        rig.0.process(&mut [Sample::ZERO; 4096][..length], &mut [Sample::ZERO; 4096]);
        remaining -= length;
    }
    let after = peak(&rig.play(&silence(rate, 2.1)).concat());
    assert!(after == 0.0, "{after} after {seconds} s at {rate} Hz: {settings:?}");
}

#[test]
fn every_module_s_tail_ends_in_exact_zeros_on_time() {
    for (_, mut random) in seeds(12) {
        for module in Module::all() {
            let mut settings = sound("");
            module.params().for_each(|param| settings.set(param, any_count(&mut random, param)));
            settings.set(module.on(), 1);
            let long = settings.tail_seconds().is_some_and(|seconds| seconds > 30.0);
            let rate =
                if long { 8000 } else { random.choice([8000, 44_100, 48_000, 192_000]).unwrap() };
            let mut input = any_input(&mut random, rate as usize / 2);
            input.extend([Sample::MAX; 40]);
            assert_tail_ends(rate, &settings, &input);
        }
    }
}

#[test]
fn a_faint_last_echo_is_within_the_tail() {
    for tenths in 0..100 {
        let words = format!("delay time=400 wet=100 feedback={}", f64::from(tenths) / 10.0);
        assert_tail_ends(8000, &sound(&words), &[Sample::MAX; 100]);
    }
}

/// The highest and narrowest bands are the ones that could circle in their own rounding.
#[test]
fn every_band_s_tail_ends() {
    for (_, mut random) in seeds(400) {
        let mut settings = sound("eq");
        for param in Param::all().filter(|param| param.id().starts_with("eq.band1.")) {
            settings.set(param, any_count(&mut random, param));
        }
        let rate = random.choice([8000, 48_000]).unwrap();
        assert_tail_ends(rate, &settings, &any_input(&mut random, 2000));
    }
}

#[test]
fn whole_chains_end_in_exact_zeros_on_time() {
    for (_, mut random) in seeds(6) {
        let mut settings = any_settings(&mut random);
        settings.set(Param::named("synth.gate"), 0);
        settings.set(Param::named("chorus.output"), 0);
        assert_tail_ends(8000, &settings, &any_input(&mut random, 8000));
    }
}
