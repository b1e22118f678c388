//! Oscillators that lock to the song's position.

use crate::every_parameter::{ALLOWED, click, steady_sine};
use crate::measure::*;
use crate::rig::*;
use diptych_engine::{Beats, Cue, Param, Preset};
use std::f64::consts::TAU;

const SYNCED: [&str; 8] = [
    "tremolo sync=1/4 depth=100",
    "tremolo sync=1/8t shape=random depth=100",
    "tremolo sync=1/2d shape=square mode=pan",
    "phaser sync=1/1 shape=saw",
    "flanger sync=2/1d shape=triangle feedback=0",
    "wah sync=1/4d mode=auto",
    "chorus sync=1/2 voice1.square=50 voice2.random=100 voice3.pulse=40",
    "eq band3.gain=3 lfo1.sync=1/4t lfo1:eq.band3.gain:40",
];
const FREE: [&str; 6] = [
    "tremolo rate=3.7 depth=100",
    "chorus drift=50 voice1.triangle=50 voice2.random=100",
    "rotary",
    "phaser rate=0.37",
    "reverb decay=0.1 size=50 modulation=100 dry=0",
    "eq band3.gain=3 lfo2.rate=2.3 lfo2:eq.band3.gain:20 random:output.gain:5",
];

/// 96 BPM puts each beat on a frame, and every other on a tick.
fn rig(words: &str) -> Rig {
    Rig::new(RATE, &sound(&format!("tempo=96 {words}")))
}

const BEAT: usize = 30_000;

fn song(beats: usize) -> Vec<f64> {
    signal(RATE, (beats * BEAT) as f64 / 48_000.0, |t| 0.3 * (TAU * 320.0 * t).sin())
}

/// The last of two beats from this one, against the song played from its start.
fn residual_from(words: &str, beat: usize, whole: &[f64], lead_in: impl FnOnce(&mut Rig)) -> f64 {
    let mut rig = rig(words);
    lead_in(&mut rig);
    rig.0.cue(Cue::Play(Beats::from_num(beat)));
    let [output, _] = rig.play(&song(2));
    residual_db(&output[BEAT..], &whole[(beat + 1) * BEAT..][..BEAT])
}

/// The worst of starting after idling, of jumping back, and of coming out of the bypass.
fn worst_start(words: &str) -> f64 {
    let mut from_start = rig(words);
    from_start.0.cue(Cue::Play(Beats::ZERO));
    let [whole, _] = from_start.play(&song(35));
    let idle = |rig: &mut Rig| _ = rig.play(&silence(RATE, 1.75)[7..]);
    let looped = |rig: &mut Rig| {
        rig.0.cue(Cue::Play(Beats::from_num(100.3)));
        rig.play(&song(1));
    };
    let bypassed = |rig: &mut Rig| {
        rig.play(&silence(RATE, 0.1));
        rig.0.set(Param::BYPASS, 1);
        rig.play(&silence(RATE, 1.2));
        rig.0.set(Param::BYPASS, 0);
    };
    let starts = [
        residual_from(words, 32, &whole, idle),
        residual_from(words, 5, &whole, looped),
        residual_from(words, 17, &whole, bypassed),
        residual_from(words, 33, &whole, |_| ()),
    ];
    span(&starts).1
}

#[test]
fn synced_modulation_is_the_same_from_any_bar() {
    for words in SYNCED {
        assert_under(worst_start(words), -50.0, words);
        assert!(worst_start(&format!("{words} song_lock=off")) > -30.0, "{words}");
    }
}

#[test]
fn free_modulation_is_too_if_all_lock() {
    for words in FREE {
        assert_under(worst_start(&format!("{words} song_lock=all")), -50.0, words);
        assert!(worst_start(words) > -35.0, "{words}");
    }
}

#[test]
fn a_song_from_its_start_at_a_steady_tempo_has_the_bits_of_no_song() {
    let presets = Preset::all().iter().map(Preset::settings);
    let rates = [44_100, 48_000, 8000].into_iter().cycle();
    let tempos = [97.13, 30.0, 300.0, 120.0].into_iter().cycle();
    let bent = ["chorus sync=1/8 sens.frequency.envelope=50"];
    let sounds = presets.chain(SYNCED.iter().chain(&FREE).chain(&bent).map(|words| sound(words)));
    for ((mut settings, rate), tempo) in sounds.zip(rates).zip(tempos) {
        settings.set(Param::TEMPO, Param::TEMPO.count(tempo));
        let input = plucks(rate, 1.0);
        let wanted = Rig::new(rate, &settings).play(&input);
        for lock in [0, 2] {
            settings.set(Param::named("song_lock"), lock);
            let mut rig = Rig::new(rate, &settings);
            rig.0.cue(Cue::Play(Beats::ZERO));
            assert!(rig.play(&input) == wanted, "{settings:?}");
        }
    }
}

/// The gain of a tremolo at full depth is `(1 + sin) / 2`.
#[test]
fn a_synced_wave_stays_on_the_beat_through_changes_of_tempo_and_note() {
    let mut rig = Rig::new(RATE, &sound("tremolo sync=1/1 depth=100"));
    rig.0.cue(Cue::Play(Beats::from_num(-3.3)));
    let (mut beats, mut worst) = (-3.3, 0.0_f64);
    for step in 0..3000 {
        let tempo = if step < 1500 { 120.0 - 0.02 * f64::from(step) } else { 173.0 };
        rig.set("tempo", tempo);
        if step == 700 {
            rig.set("tremolo.sync", 14.0);
        }
        let [gains, _] = rig.play(&[1.0; 320]);
        if ![700..710, 1500..1510].iter().any(|settling| settling.contains(&step)) {
            let cycles = if step < 700 { beats / 4.0 } else { beats };
            worst = worst.max((gains[0] - 0.5 - 0.5 * (TAU * cycles).sin()).abs());
        }
        beats += 320.0 / 48_000.0 * tempo / 60.0;
    }
    assert_under(db(worst), -60.0, "a locked wave against its formula");
}

#[test]
fn a_jump_makes_no_click() {
    let (input, mut random) = (steady_sine(0.8), fastrand::Rng::with_seed(0));
    let stirred = "chorus sync=1/4 random_source=input voice1.random=100 drift=50";
    for words in SYNCED.iter().chain(&FREE).chain([&stirred]) {
        let words = format!("{words} song_lock=all");
        let allowed = ALLOWED.max(2.0 * click(&rig(&words).play(&steady_sine(4.0))));
        for _ in 0..8 {
            let (mut rig, mut output) = (rig(&words), Stereo::default());
            // The second of each pair comes while the first is still fading.
            for part in input.chunks(9655).flat_map(|part| [&part[..900], &part[900..]]) {
                output.iter_mut().zip(rig.play(part)).for_each(|(all, part)| all.extend(part));
                rig.0.cue(Cue::Play(Beats::from_num(500.0 * random.f64() - 8.0)));
            }
            assert!(click(&output) < allowed, "{words}: {:.0} dB", db(click(&output)));
        }
    }
}
