//! Settings from text, test signals, and an engine that takes and gives `f64`.

use diptych_engine::{Engine, Module, Param, Route, Sample, Settings, Source, memory_need};
use std::f64::consts::TAU;

pub const RATE: u32 = 48_000;
pub const RATES: [u32; 4] = [44_100, 48_000, 96_000, 192_000];

pub type Stereo = [Vec<f64>; 2];

/// Every module off, then `words`: a module's id switches it on, and `name=value` sets one of its
/// parameters or any full id. `source:id:percent` is a route.
pub fn sound(words: &str) -> Settings {
    let mut settings = Settings::default();
    settings.set(Param::named("chorus.on"), 0);
    crate::assets::give(&mut settings);
    let mut prefix = "";
    for word in words.split_whitespace() {
        if let [source, id, percent] = word.split(':').collect::<Vec<_>>()[..] {
            let (source, percent) =
                (Source::find(source).expect(word), percent.parse().expect(word));
            assert!(
                settings.routes_mut().set(Route::new(source, Param::named(id), percent).unwrap())
            );
            continue;
        }
        let Some((id, text)) = word.split_once('=') else {
            settings.set(Module::find(word).expect(word).on(), 1);
            prefix = word;
            continue;
        };
        let param = Param::find(&format!("{prefix}.{id}")).or(Param::find(id)).expect(word);
        let choice = param.choices().iter().position(|&choice| choice == text);
        let value = choice.map_or_else(|| text.parse().expect(word), |index| index as f64);
        assert!((param.value(param.count(value)) - value).abs() < param.step(), "{word}");
        settings.set(param, param.count(value));
    }
    settings
}

pub struct Rig(pub Engine<Vec<Sample>>);

impl Rig {
    pub fn new(rate: u32, settings: &Settings) -> Self {
        let need = memory_need(rate);
        // Not zeros, because the engine must clear what it borrows.
        let memory = |length| vec![Sample::ONE; length];
        let mut engine = Engine::new(rate, memory(need.fast), memory(need.slow)).unwrap();
        engine.lend_library(crate::assets::library);
        engine.load(settings);
        Self(engine)
    }

    pub fn set(&mut self, id: &str, value: f64) {
        let param = Param::named(id);
        self.0.set(param, param.count(value));
    }

    pub fn play_stereo(&mut self, input: [&[f64]; 2]) -> Stereo {
        let [mut left, mut right] = input.map(samples);
        self.0.process(&mut left, &mut right);
        [left, right].map(|channel| channel.iter().map(|x| f64::from(x.to_bits()) / UNIT).collect())
    }

    pub fn play(&mut self, input: &[f64]) -> Stereo {
        self.play_stereo([input, input])
    }

    /// The left channel, with `change` made at frame `at`.
    pub fn play_changing(
        &mut self,
        input: &[f64],
        at: usize,
        change: impl FnOnce(&mut Self),
    ) -> Stereo {
        let mut output = self.play(&input[..at]);
        change(self);
        for (channel, rest) in output.iter_mut().zip(self.play(&input[at..])) {
            channel.extend(rest);
        }
        output
    }
}

const UNIT: f64 = (1 << 27) as f64;

pub fn samples(input: &[f64]) -> Vec<Sample> {
    input.iter().map(|x| Sample::from_bits((x * UNIT).round() as i32)).collect()
}

pub fn render(rate: u32, words: &str, input: &[f64]) -> Stereo {
    Rig::new(rate, &sound(words)).play(input)
}

pub fn left(rate: u32, words: &str, input: &[f64]) -> Vec<f64> {
    let [left, _] = render(rate, words, input);
    left
}

pub fn frames(rate: u32, seconds: f64) -> usize {
    (f64::from(rate) * seconds).round() as usize
}

pub fn signal(rate: u32, seconds: f64, at: impl Fn(f64) -> f64) -> Vec<f64> {
    (0..frames(rate, seconds)).map(|n| at(n as f64 / f64::from(rate))).collect()
}

pub fn sine(rate: u32, seconds: f64, hz: f64, peak: f64) -> Vec<f64> {
    signal(rate, seconds, |t| peak * (TAU * hz * t).sin())
}

pub fn silence(rate: u32, seconds: f64) -> Vec<f64> {
    vec![0.0; frames(rate, seconds)]
}

pub fn impulse(rate: u32, seconds: f64) -> Vec<f64> {
    signal(rate, seconds, |t| f64::from(t == 0.0))
}

pub fn noise(rate: u32, seconds: f64, peak: f64) -> Vec<f64> {
    let mut random = fastrand::Rng::with_seed(1);
    (0..frames(rate, seconds)).map(|_| peak * (2.0 * random.f64() - 1.0)).collect()
}

/// A note with every partial to 6 kHz, each a little weaker than the last.
pub fn note(rate: u32, seconds: f64, hz: f64) -> Vec<f64> {
    let partials = (6000.0 / hz) as u32;
    signal(rate, seconds, |t| {
        (1..=partials).map(f64::from).map(|k| 0.2 * (TAU * k * hz * t + k * k).sin() / k).sum()
    })
}

/// Plucked strings (Karplus and Strong), three to a second, peaking near -8 dBFS.
pub fn plucks(rate: u32, seconds: f64) -> Vec<f64> {
    let mut random = fastrand::Rng::with_seed(2);
    let mut output = silence(rate, seconds);
    let notes = [110.0, 164.8, 246.9, 196.0, 329.6, 146.8].iter().cycle();
    for (string, hz) in output.chunks_mut(rate as usize / 3).zip(notes) {
        let (period, mut pick) = (frames(rate, 1.0 / hz), 0.0);
        for n in 0..string.len() {
            pick += 0.12 * (2.0 * random.f64() - 1.0 - pick);
            string[n] = if n <= period {
                pick
            } else {
                0.496 * (string[n - period] + string[n - period - 1])
            };
        }
    }
    output
}
