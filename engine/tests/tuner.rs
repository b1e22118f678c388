//! The tuner against sums of sines whose frequencies are known.

use std::f64::consts::{PI, TAU};

use diptych_engine::tuner::{Note, Tuner};
use fastrand::Rng;

const RATES: [u32; 6] = [8_000, 22_050, 44_100, 48_000, 96_000, 192_000];

/// A frequency in Hz, an amplitude, and the seconds in which that falls to 1 / e.
type Partial = (f64, f64, f64);

fn cents(hz: f64, reference: f64) -> f64 {
    1200.0 * (hz / reference).log2()
}

/// Even steps of pitch, with both ends.
fn sweep(low: f64, high: f64, steps: u32) -> impl Iterator<Item = f64> {
    (0..=steps).map(move |step| low * (high / low).powf(f64::from(step) / f64::from(steps)))
}

fn sine(hz: f64, level: f64) -> Vec<Partial> {
    vec![(hz, level, f64::INFINITY)]
}

fn saw(hz: f64) -> Vec<Partial> {
    (1..=20).map(f64::from).map(|n| (n * hz, 0.3 / n, f64::INFINITY)).collect()
}

/// A stiff string, plucked at this share of its length, whose fundamental is `weak_db` under its
/// second partial. The upper partials are sharp and die sooner.
fn string(hz: f64, pluck: f64, weak_db: f64) -> Vec<Partial> {
    const STIFFNESS: f64 = 1e-4;
    let level = |n: f64| 0.2 * (PI * n * pluck).sin() / n;
    let partial = |n: f64| {
        let stretch = ((1.0 + STIFFNESS * n * n) / (1.0 + STIFFNESS)).sqrt();
        let own = if n == 1.0 { level(2.0) * 10_f64.powf(-weak_db / 20.0) } else { level(n) };
        (n * hz * stretch, own, 1.5 / n.sqrt())
    };
    (1..=16).map(f64::from).map(partial).collect()
}

/// With random phases, and noise of this peak.
fn play(partials: &[Partial], rate: u32, seconds: f64, noise: f64, dice: &mut Rng) -> Vec<f32> {
    let rate = f64::from(rate);
    let mut sound: Vec<_> =
        (0..(seconds * rate) as usize).map(|_| noise * (2.0 * dice.f64() - 1.0)).collect();
    for &(hz, level, decay) in partials.iter().filter(|partial| partial.0 < 0.5 * rate) {
        let (fall, (sin, cos)) = ((-1.0 / (decay * rate)).exp(), (TAU * hz / rate).sin_cos());
        let (mut y, mut x) = (TAU * dice.f64()).sin_cos();
        for sample in &mut sound {
            *sample += level * y;
            (x, y) = (fall * (x * cos - y * sin), fall * (x * sin + y * cos));
        }
    }
    sound.into_iter().map(|sample| sample as f32).collect()
}

fn hear(sound: &[f32], rate: u32) -> Option<f64> {
    let mut tuner = Tuner::new(rate);
    tuner.feed(sound.iter().copied());
    tuner.frequency()
}

/// Holds every note from 30 to 1400 Hz, at every rate, to a cent after 150 ms.
fn holds_a_cent(name: &str, noise: f64, timbre: impl Fn(f64) -> Vec<Partial>) {
    let (mut dice, mut worst) = (Rng::with_seed(1), 0.0_f64);
    for (steps, rate) in (97..).zip(RATES) {
        for hz in sweep(30.0, 1400.0, steps) {
            let heard = hear(&play(&timbre(hz), rate, 0.15, noise, &mut dice), rate);
            let error = heard.map_or(f64::INFINITY, |heard| cents(heard, hz).abs());
            assert!(error < 1.0, "{name} of {hz:.2} Hz at {rate} Hz is read as {heard:?}");
            worst = worst.max(error);
        }
    }
    println!("{name}: at worst {worst:.3} cents");
}

#[test]
fn steady_waves_are_read_within_a_cent() {
    holds_a_cent("a loud sine", 0.0, |hz| sine(hz, 1.0));
    holds_a_cent("a sine at -70 dBFS", 0.0, |hz| sine(hz, 3.2e-4));
    holds_a_cent("a saw", 1e-3, saw);
    holds_a_cent("a square", 1e-3, |hz| saw(hz).into_iter().step_by(2).collect());
    holds_a_cent("a saw over DC", 0.0, |hz| [saw(hz), sine(0.0, 0.5)].concat());
}

#[test]
fn a_string_is_read_within_a_cent_with_its_fundamental_up_to_30_db_weak() {
    for pluck in [0.08, 0.15, 0.27] {
        for weak_db in [-6.0, 10.0, 20.0, 30.0] {
            let name = format!("a string plucked at {pluck}, {weak_db} dB weak");
            holds_a_cent(&name, 1e-4, |hz| string(hz, pluck, weak_db));
        }
    }
}

#[test]
fn a_new_note_is_read_within_150_ms_and_stays_as_it_dies() {
    let (rate, mut dice) = (48_000, Rng::with_seed(2));
    let mut tuner = Tuner::new(rate);
    let mut notes: Vec<_> = sweep(80.0, 1400.0, 30).collect();
    dice.shuffle(&mut notes);
    for hz in notes {
        let sound = play(&string(hz, 0.15, 10.0), rate, 1.5, 1e-4, &mut dice);
        for (piece, samples) in (1..).zip(sound.chunks(2_400)) {
            tuner.feed(samples.iter().copied());
            let error = tuner.frequency().map(|heard| cents(heard, hz).abs());
            let is_right = error.is_some_and(|error| error < 1.0);
            assert!(piece < 3 || is_right, "{hz:.1} Hz is {error:?} out after {} ms", 50 * piece);
        }
    }
}

#[test]
fn a_note_that_is_only_starting_is_read_within_3_cents_or_not_at_all() {
    let (rate, mut dice) = (44_100, Rng::with_seed(3));
    for hz in sweep(30.0, 1400.0, 40) {
        let mut tuner = Tuner::new(rate);
        for samples in play(&string(hz, 0.15, 10.0), rate, 0.15, 1e-4, &mut dice).chunks(220) {
            tuner.feed(samples.iter().copied());
            let heard = tuner.frequency();
            assert!(heard.is_none_or(|heard| cents(heard, hz).abs() < 3.0), "{hz}: {heard:?}");
        }
    }
}

#[test]
fn silence_noise_and_bad_samples_have_no_note_and_do_no_harm() {
    let mut dice = Rng::with_seed(4);
    for rate in RATES {
        for noise in [0.0, 1e-5, 1e-2, 1.0] {
            assert_eq!(hear(&play(&[], rate, 0.3, noise, &mut dice), rate), None);
        }
        assert_eq!(hear(&play(&sine(220.0, 1e-5), rate, 0.3, 0.0, &mut dice), rate), None);
        let mut sound = vec![f32::NAN, f32::INFINITY, f32::MIN, f32::MIN_POSITIVE];
        sound.extend(play(&saw(220.0), rate, 0.15, 0.0, &mut dice));
        assert!(hear(&sound, rate).is_some_and(|hz| cents(hz, 220.0).abs() < 1.0));
    }
    for rate in [0, 1, u32::MAX] {
        assert_eq!(hear(&[0.0; 100], rate), None);
    }
}

#[test]
fn every_reference_names_every_note() {
    for reference in Tuner::REFERENCES.map(f64::from) {
        for (number, off) in (23..=89).zip([-49.0, -3.0, 0.0, 0.5, 49.0].into_iter().cycle()) {
            let hz = reference * ((f64::from(number) - 69.0 + off / 100.0) / 12.0).exp2();
            let note = Note::nearest(hz, reference);
            assert!(note.number == number && (note.cents - off).abs() < 1e-6, "{note:?}");
        }
    }
    let named = [30.87, 82.41, 261.63, 466.16].map(|hz| Note::nearest(hz, 440.0));
    let named = named.map(|note| format!("{}{}", note.name(), note.octave()));
    assert_eq!(named, ["B0", "E2", "C4", "A#4"]);
}
