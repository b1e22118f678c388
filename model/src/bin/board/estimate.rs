//! The desktop's estimate of a sound's load, against the modelled cycles of playing it.

use anyhow::{Context, Result, ensure};
use diptych::load;
use diptych::preset::Preset;
use diptych_engine::link::{MAX_ITEMS, Request};
use diptych_engine::{Event, Kind, Module, Param, Route, Routes, Settings, Source};
use diptych_model::Seed;
use diptych_specimens::{a1, a2};
use fastrand::Rng;

use crate::assets::{capture, response};
use crate::rig::{self, Rig};

const TOLERANCE: f64 = 0.15;
/// Cycles a frame.
const AVAILABLE: f64 = 10_000.0;
/// `DIPTYCH_RANDOM_SOUNDS` asks for more.
const RANDOM_SOUNDS: u64 = 40;
/// Lower seeds are for tuning the estimate, so that these stay a fair test of it.
const FIRST_SEED: u64 = 1_000;

pub fn factory_presets(rig: &Rig) -> Result<String> {
    let presets = diptych_engine::Preset::all().iter();
    compare(rig, presets.map(|preset| (preset.name().to_owned(), preset.settings())))
}

/// Each module alone, and with each other value of each of its choices and switches. Of rows that
/// repeat, the first stands for all, and note lengths are left to the random sounds.
pub fn modules(rig: &Rig) -> Result<String> {
    let mut sounds = Vec::new();
    for module in Module::all() {
        sounds.push((module.id().to_owned(), only(&[module])));
        let mut labels = vec![module.on().label()];
        for param in module.params().filter(|param| param.kind() != Kind::Number) {
            if param.id().ends_with(".sync") || labels.contains(&param.label()) {
                continue;
            }
            labels.push(param.label());
            for count in (0..=param.max_count()).filter(|&count| count != param.default_count()) {
                let mut settings = only(&[module]);
                settings.set(param, count);
                let value = diptych::value::format(param, count);
                sounds.push((format!("{}={value}", param.id()), settings));
            }
        }
    }
    compare(rig, sounds.into_iter())
}

/// Each source on the default chorus, an LFO on each module's numbers, and eight routes at random.
pub fn routes(rig: &Rig) -> Result<String> {
    let routed = |mut settings: Settings, routes: &[(Source, Param)]| {
        let routes = routes.iter().filter_map(|&(source, param)| Route::new(source, param, 20.0));
        routes.for_each(|route| _ = settings.routes_mut().set(route));
        (format!("{:?}", settings.routes()), settings)
    };
    let numbers = |module: Module, settings: &Settings| -> Vec<_> {
        let is_live = |param: &Param| param.kind() == Kind::Number && param.matters(settings);
        module.params().filter(|&param| param != module.slot()).filter(is_live).collect()
    };
    let (depth, mut dice) = (Param::named("chorus.depth"), Rng::with_seed(FIRST_SEED));
    let mut sounds: Vec<_> =
        Source::all().map(|source| routed(Settings::default(), &[(source, depth)])).collect();
    for module in Module::all() {
        let settings = only(&[module]);
        let target = dice.choice(numbers(module, &settings)).context("a module has no number")?;
        sounds.push(routed(settings, &[(Source::Lfo1, target)]));
    }
    for _ in 0..10 {
        let modules = dice.choose_multiple(Module::all(), 4);
        let settings = only(&modules);
        let targets = modules.iter().flat_map(|&module| numbers(module, &settings));
        let targets = dice.choose_multiple(targets, Routes::MOST).into_iter();
        let routes = targets.filter_map(|param| Some((dice.choice(Source::all())?, param)));
        sounds.push(routed(settings, &routes.collect::<Vec<_>>()));
    }
    compare(rig, sounds.into_iter())
}

/// Captures of each size that is near fitting, and responses of each length.
pub fn assets(rig: &Rig) -> Result<String> {
    let mut other_rate = a2(1);
    other_rate["config"]["submodels"][0]["model"]["sample_rate"] = 44_100.into();
    let mut sounds = Vec::new();
    for (name, json) in
        [("A2", a2(1)), ("A2 at 44.1 kHz", other_rate), ("nano", a1(4, 1)), ("feather", a1(8, 1))]
    {
        let mut settings = only(&[]);
        capture(&mut settings, &json)?;
        sounds.push((name.to_owned(), settings));
    }
    for (channels, length) in
        [1, 2].into_iter().flat_map(|n| [256, 512, 1024, 2048].map(|length| (n, length)))
    {
        let mut settings = rig::with(only(&[]), &[&format!("cab.length={length}")])?;
        response(&mut settings, channels)?;
        sounds.push((format!("{channels} x {length} taps"), settings));
    }
    sounds.push(("with the chorus and the plate".into(), crate::assets::rig()?));
    compare(rig, sounds.into_iter())
}

pub fn random_sounds(rig: &Rig) -> Result<String> {
    let count = match std::env::var("DIPTYCH_RANDOM_SOUNDS") {
        Ok(count) => count.parse().context("DIPTYCH_RANDOM_SOUNDS")?,
        Err(_) => RANDOM_SOUNDS,
    };
    compare(
        rig,
        (FIRST_SEED..FIRST_SEED + count).map(|seed| (format!("random sound {seed}"), random(seed))),
    )
}

/// At the Seed's own speed, a sound just under the estimate's limit plays without an overrun, and
/// the dearest that the estimate knows doesn't.
pub fn verdict(rig: &Rig) -> Result<String> {
    let mut settings = rig::heaviest()?;
    let mut last_to_fit = settings.clone();
    // Most numbers cost more off their defaults, and a chorus voice most at no delay.
    let numbers = Param::all().filter(|param| param.kind() == Kind::Number);
    let extras =
        ["ensemble.on=on", "delay.ping_pong=on", "tremolo.mode=pan", "flanger.feedback_tap=centre"];
    settings = rig::with(settings, &extras)?;
    for param in numbers {
        for count in [param.min_count(), param.max_count()] {
            let mut dearer = settings.clone();
            dearer.set(param, count);
            if load::estimate(&dearer).share > load::estimate(&settings).share + 1e-4 {
                settings = dearer;
            }
        }
        if load::estimate(&settings).fits {
            last_to_fit = settings.clone();
        }
    }
    let mut report = Vec::new();
    for (settings, fits) in [(last_to_fit, true), (settings, false)] {
        let estimate = load::estimate(&settings);
        let mut seed = powered(rig)?;
        start(&mut seed, &Settings::default(), &settings)?;
        let before = rig::load(&mut seed)?.overruns;
        seed.run(100.0)?;
        let after = rig::load(&mut seed)?.overruns;
        let overruns = if fits { after - before } else { after };
        let line = format!("{overruns} overruns at {:.0} %", 100.0 * estimate.share);
        ensure!(estimate.fits == fits && (overruns == 0) == fits, "{line}: {estimate:?}");
        report.push(line);
    }
    Ok(report.join(", "))
}

fn only(modules: &[Module]) -> Settings {
    let mut settings = Settings::default();
    Module::all().for_each(|module| settings.set(module.on(), modules.contains(&module).into()));
    settings
}

/// From one module to all, with some or all rows anywhere in their ranges, the order included.
fn random(seed: u64) -> Settings {
    let mut dice = Rng::with_seed(seed);
    let mut modules: Vec<_> = Module::all().collect();
    dice.shuffle(&mut modules);
    modules.truncate([1, 1, 2, 2, 3, 4, 6, 10, Module::COUNT][dice.usize(..9)]);
    let (mut settings, moved) = (only(&modules), [0.2, 0.5, 1.0][dice.usize(..3)]);
    for param in Param::all() {
        let chance = match param.module() {
            Some(module) if param != module.on() && modules.contains(&module) => moved,
            None if param != Param::BYPASS => 0.2,
            _ => 0.0,
        };
        if dice.f64() < chance {
            settings.set(param, param.from_normalized(dice.f64()));
        }
    }
    settings
}

fn compare(rig: &Rig, sounds: impl Iterator<Item = (String, Settings)>) -> Result<String> {
    let mut seed = powered(rig)?;
    // So that a sound that would overload gets its price too.
    seed.chip().set_speed(4.0);
    let (mut errors, mut faults) = (Vec::new(), String::new());
    for (name, settings) in sounds {
        let expected = load::estimate(&settings).share * AVAILABLE;
        let last = rig::playing(&mut seed)?;
        start(&mut seed, last.settings(), &settings)?;
        // A response takes a tick for each of its parts to load.
        seed.run(if settings.assets().count() > 0 { 50.0 } else { 0.0 })?;
        seed.chip().block_costs.clear();
        // A light sound is quick to model, and needs longer for its splices and sweeps to even out.
        seed.run((80_000.0 / expected).clamp(30.0, 120.0))?;
        let costs = std::mem::take(&mut seed.chip().block_costs);
        let modelled = costs.iter().sum::<f64>() / costs.len() as f64;
        let error = expected / modelled - 1.0;
        if error.abs() > TOLERANCE || error.is_nan() {
            let file = Preset { name: name.clone(), settings, ..Preset::default() }.to_toml();
            let file = file.split("data = ").next().unwrap_or_default();
            faults += &format!("\n{expected:.0} estimated and {modelled:.0} modelled for\n{file}");
        }
        errors.push((error, name));
    }
    errors.sort_by(|(a, _), (b, _)| a.abs().total_cmp(&b.abs()));
    let (worst, name) = errors.last().context("there are no sounds")?;
    let report = format!(
        "{} sounds: median error {:.1} %, worst {:+.1} % ({name})",
        errors.len(),
        100.0 * errors[errors.len() / 2].0.abs(),
        100.0 * worst
    );
    ensure!(faults.is_empty(), "{report}{faults}");
    Ok(report)
}

fn powered(rig: &Rig) -> Result<Seed> {
    let mut seed = rig.seed().with_caches();
    rig::connect(&mut seed)?;
    Ok(seed)
}

/// Starts a sound afresh under the riff's chord, with a note for the synth and a take for its
/// sampler. Unless the routes or the assets differ it goes as changes, which need no wait for the flash.
fn start(seed: &mut Seed, last: &Settings, settings: &Settings) -> Result<()> {
    let has_others = !last.assets().eq(settings.assets());
    if has_others {
        // The pedal won't write over what it is playing.
        seed.tell(&Request::Send(rig::named("Plain", only(&[]))))?;
        seed.supply(settings)?;
    }
    if last.routes() != settings.routes() || has_others {
        seed.tell(&Request::Send(rig::named("Routed", settings.clone())))?;
    }
    let changed = Param::all().filter(|&param| last.get(param) != settings.get(param));
    apply(seed, &changed.map(|param| Event::Set(param, settings.get(param))).collect::<Vec<_>>())?;
    seed.tell(&Request::Restart)?;
    let mut guitar = diptych::riff::riff(48_000);
    guitar.left.rotate_left(96_000);
    guitar.right.rotate_left(96_037);
    seed.chip().audio.feed(&guitar);
    let capture = Param::named("synth.capture");
    // A held key would spare a route's source the work of hearing the note.
    let note = match settings.routes().iter().any(|route| route.source() == Source::Note) {
        true => Event::Set(Param::named("synth.gate"), 1),
        false => Event::NoteOn { note: 57, velocity: 100 },
    };
    apply(seed, &[note, Event::Set(capture, 1)])?;
    seed.run(3.0)?;
    apply(seed, &[Event::Set(capture, 0)])?;
    seed.run(3.0)
}

fn apply(seed: &mut Seed, events: &[Event]) -> Result<()> {
    events.chunks(MAX_ITEMS).try_for_each(|events| {
        seed.tell(&Request::Apply(events.iter().map(|&event| event.into()).collect()))
    })
}
