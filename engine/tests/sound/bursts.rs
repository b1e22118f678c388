//! No way from one sound to another is much louder than both.

use crate::measure::*;
use crate::rig::*;
use diptych_engine::{Kind, Module, Param, Preset, Settings};
use std::f64::consts::TAU;

const LEVELS: [f64; 4] = [0.005, 0.07, 0.7, 3.0];
const CHANGE_AT: usize = 9655;

/// It swells in, so that a sound's own level isn't that of an attack.
fn input(level: f64, seconds: f64) -> Vec<f64> {
    signal(RATE, seconds, |t| level * (15.0 * t).min(1.571).sin().powi(2) * (TAU * 196.0 * t).sin())
}

struct Sound {
    name: String,
    settings: Settings,
    peaks: [f64; LEVELS.len()],
}

impl Sound {
    /// A trail adds to the new sound, so there are none here.
    fn new(
        name: impl Into<String>,
        mut settings: Settings,
        input: impl Fn(f64) -> Vec<f64>,
    ) -> Self {
        Module::all().filter_map(Module::trails).for_each(|trails| settings.set(trails, 0));
        let own = |level| peak(&Rig::new(RATE, &settings).play(&input(level)).concat());
        Self { name: name.into(), peaks: LEVELS.map(own), settings }
    }

    fn of(words: &str) -> Self {
        Self::new(words, sound(words), |level| input(level, 1.5))
    }
}

/// The worst of the changes, in dB over the louder sound's peak. Each is tried at its levels.
fn assert_no_burst<'a>(changes: impl Iterator<Item = (&'a Sound, &'a Sound, usize)>, what: &str) {
    let (inputs, mut rig) = (LEVELS.map(|level| input(level, 0.33)), Rig::new(RATE, &sound("")));
    let mut bursts: Vec<_> = changes
        .map(|(from, to, level)| {
            rig.0.load(&from.settings);
            rig.0.reset();
            let output =
                rig.play_changing(&inputs[level], CHANGE_AT, |rig| rig.0.load(&to.settings));
            let found = peak(&output[0][CHANGE_AT..]).max(peak(&output[1][CHANGE_AT..]));
            // Under a filter that takes the note 60 dB down, a fade itself is louder than either sound.
            let own = from.peaks[level].max(to.peaks[level]).max(LEVELS[level] / 1000.0);
            (db(found / own), &from.name, &to.name, LEVELS[level])
        })
        .collect();
    bursts.sort_by(|a, b| b.0.total_cmp(&a.0));
    assert!(
        bursts[0].0 < 3.0,
        "{what}: {:.1?}",
        &bursts[..bursts.partition_point(|b| b.0 >= 3.0).min(14)]
    );
    println!("the worst burst in dB, {what}: {:.2}", bursts[0].0);
}

fn pairs(sounds: &[Sound]) -> impl Iterator<Item = (&Sound, &Sound, usize)> {
    let pairs = sounds.iter().flat_map(move |from| sounds.iter().map(move |to| (from, to)));
    pairs.flat_map(|(from, to)| (0..LEVELS.len()).map(move |level| (from, to, level)))
}

/// Each module far quieter than its input, with no dry sound, and some far louder.
const EXTREMES: [&str; 22] = [
    "gate threshold=0 ratio=2",
    "compressor threshold=-50 ratio=20 makeup=24",
    "compressor threshold=-60 ratio=20 attack=200",
    "wah mode=pedal pedal=100 q=10",
    "pitch dry=0 wet=10",
    "drive type=fuzz gain=28 level=-30",
    "drive gain=40 level=6",
    "amp model=lead gain=24 level=-30",
    "amp gain=12 level=6",
    "cab low_cut=1000",
    "eq band1.type=low_cut band1.frequency=2000",
    "eq band2.frequency=196 band2.gain=15",
    "phaser mix=100",
    "flanger dry=0 wet=10 feedback=0",
    "chorus dry=0 wet=10",
    "ensemble dry=0 wet=10",
    "rotary balance=100",
    "tremolo depth=100",
    "delay dry=0 wet=10 time=20 feedback=0",
    "reverb dry=0 wet=3 decay=0.5",
    "agc target=-40 time=2000 floor=-90",
    "limiter ceiling=-24",
];

#[test]
fn a_new_type_of_any_module_makes_none() {
    let mut groups = Vec::new();
    for words in EXTREMES.into_iter().chain(Module::all().map(Module::id)) {
        let module = Module::find(words.split(' ').next().unwrap()).unwrap();
        for param in module.params().filter(|param| param.kind() == Kind::Choice) {
            let choice = |count| {
                let mut settings = sound(words);
                settings.set(param, count);
                Sound::new(format!("{words}, {param:?} {count}"), settings, |level| {
                    input(level, 1.5)
                })
            };
            groups.push((0..=param.max_count().min(5)).map(choice).collect::<Vec<_>>());
        }
    }
    let neighbours = groups.iter().flat_map(|group| group.windows(2)).flat_map(pairs);
    assert_no_burst(neighbours, "a new type");
}

#[test]
fn switching_any_modules_or_gains_makes_none() {
    let gains =
        ["", "output.gain=-30", "input.gain=-24 output.gain=24", "input.gain=20 output.gain=-20"];
    let loud = "drive level=-36 chorus dry=10 wet=0 output.gain=24";
    let bypassed = format!("{loud} bypass=1");
    let sounds = EXTREMES.into_iter().chain(gains).chain([loud, &bypassed]);
    let sounds: Vec<_> = sounds.map(Sound::of).collect();
    assert_no_burst(pairs(&sounds), "switches");
}

#[test]
fn moving_any_module_past_another_makes_none() {
    let mut moves = Vec::new();
    for (n, first) in EXTREMES.iter().enumerate() {
        for second in EXTREMES[n + 1..].iter().filter(|second| second[..3] != first[..3]) {
            moves.push(["", "slot=1"].map(|slot| Sound::of(&format!("{first} {second} {slot}"))));
        }
    }
    let both_ways = moves.iter().flat_map(|[a, b]| [(a, b), (b, a)]);
    assert_no_burst(both_ways.flat_map(|(a, b)| (0..4).map(move |level| (a, b, level))), "moves");
}

#[test]
fn a_change_between_any_two_factory_presets_makes_none() {
    // A chorus or a reverb may cancel a sine once it has filled, so its level counts from the attack.
    let struck = |level| sine(RATE, 2.0, 196.0, level);
    let presets =
        Preset::all().iter().map(|preset| Sound::new(preset.name(), preset.settings(), struck));
    let presets: Vec<_> = presets.collect();
    // The levels go round, so each preset meets every level in both directions.
    let changes = pairs(&presets)
        .enumerate()
        .filter(|(n, change)| (n / 4 + n / 4 / presets.len()) % 4 == change.2);
    assert_no_burst(changes.map(|(_, change)| change), "presets");
}

/// Modules that keep their dry sound leave no hole in it.
#[test]
fn the_dry_sound_carries_on_through_a_change_of_echoes() {
    let (from, to) = (sound("delay wet=0"), sound("reverb wet=0 pitch dry=100 wet=0 slot=30"));
    let mut rig = Rig::new(RATE, &from);
    let [output, _] = rig.play_changing(&[0.5; 9600], 1000, |rig| rig.0.load(&to));
    assert_near(span(&output).0, 0.5, 1e-6, "the least");

    let mut rig = Rig::new(RATE, &sound("drive type=hard gain=0 level=0"));
    let switch = |rig: &mut Rig| rig.0.set(Param::named("drive.type"), 0);
    let [output, _] = rig.play_changing(&sine(RATE, 0.2, 2000.0, 0.1), 1000, switch);
    let quiet = output.chunks(24).filter(|cycle| peak(cycle) < 0.05).count();
    assert_under(quiet as f64 / 2.0, 25.0, "ms for which a restart with no dry sound is 6 dB down");
}

/// An old tail adds to the new sound, on purpose. This is how much.
#[test]
fn nor_does_one_that_leaves_a_trail() {
    let has_trails = |settings: &Settings| {
        Module::all().filter_map(Module::trails).any(|trails| settings.get(trails) != 0)
    };
    let input = sine(RATE, 1.2, 196.0, 0.2);
    let presets = Preset::all().iter().filter(|preset| has_trails(&preset.settings()));
    let own = |preset: &Preset| peak(&Rig::new(RATE, &preset.settings()).play(&input).concat());
    let presets: Vec<_> = presets.map(|preset| (preset, own(preset))).collect();
    let (mut worst, at) = ((f64::MIN, ["", ""]), frames(RATE, 0.8));
    for (&(from, a), &(to, b)) in presets.iter().flat_map(|a| presets.iter().map(move |b| (a, b))) {
        let output = Rig::new(RATE, &from.settings())
            .play_changing(&input, at, |rig| rig.0.load(&to.settings()));
        let over = db(peak(&output[0][at..]).max(peak(&output[1][at..])) / a.max(b));
        if over > worst.0 {
            worst = (over, [from.name(), to.name()]);
        }
    }
    assert_under(worst.0, 3.0, &format!("the worst burst in dB with trails, {:?}", worst.1));
}
