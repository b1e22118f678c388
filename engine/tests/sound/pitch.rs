//! The pitch shifter's tuning and steadiness.

use crate::measure::*;
use crate::rig::*;
use diptych_engine::{Module, Param, Preset};
use std::f64::consts::TAU;

/// The error in cents, and the spread of the level in dB.
fn shift(rate: u32, hz: f64, semitones: i32, detune: f64, window: f64) -> (f64, f64) {
    let words = format!(
        "pitch dry=0 voice1.level=100 voice2.level=0 voice1.semitones={semitones} voice1.cents={detune} window={window}"
    );
    let wanted = hz * ((f64::from(semitones) + detune / 100.0) / 12.0).exp2();
    let seconds = if semitones == 0 { 6.0 } else { 1.5 };
    let output = left(rate, &words, &sine(rate, seconds, hz, 0.5));
    let output = &output[frames(rate, 0.3)..];
    let cycles = frames(rate, (wanted / 400.0).ceil() / wanted);
    let (low, high) = span(&output.chunks_exact(cycles).map(rms).collect::<Vec<_>>());
    assert_near(db(high * 8f64.sqrt()), 0.0, 0.5, &format!("the level of {hz} Hz, {words}"));
    (cents(frequency(output, rate), wanted), db(high / low))
}

#[test]
fn a_sine_comes_out_in_tune_and_steady() {
    let (mut most_cents, mut most_db) = (0f64, 0f64);
    let every_rate = RATES.map(|rate| (rate, 40.0));
    for (rate, window) in every_rate.into_iter().chain([(RATE, 10.0), (RATE, 100.0)]) {
        for hz in [82.0, 147.0, 440.0, 913.0, 1320.0] {
            for (semitones, detune) in
                [(-24, -100.0), (-12, 0.0), (0, -10.0), (0, 25.0), (7, 0.0), (12, 0.0), (24, 100.0)]
            {
                let (cents, spread) = shift(rate, hz, semitones, detune, window);
                let case =
                    format!("{hz} Hz by {semitones} and {detune}, window {window}, at {rate} Hz");
                assert!(cents.abs() < 5.0 && spread < 1.5, "{case}: {cents} cents, {spread} dB");
                (most_cents, most_db) = (most_cents.max(cents.abs()), most_db.max(spread));
            }
        }
    }
    println!("pitch: within {most_cents:.2} cents and {most_db:.2} dB");
}

#[test]
fn a_rich_note_splices_cleanly() {
    let output = left(
        RATE,
        "pitch dry=0 voice1.semitones=12 voice1.cents=0 voice2.level=0",
        &note(RATE, 2.0, 196.0),
    );
    let between = |hz: f64| (hz - (hz / 392.0).round() * 392.0).abs() > 12.0;
    assert_under(
        share_db(second_half(&output), RATE, between),
        -40.0,
        "pitch, between an octave's partials",
    );
}

#[test]
fn the_voices_have_their_own_intervals_and_sides() {
    let words = "pitch dry=0 voice1.semitones=7 voice1.cents=0 voice1.pan=-100 voice2.semitones=-5 voice2.cents=0 voice2.pan=100";
    let output = render(RATE, words, &sine(RATE, 1.0, 440.0, 0.5));
    for (channel, hz) in output.iter().zip([659.255, 329.628]) {
        assert_near(tone(second_half(channel), RATE, hz), 0.25, 0.005, "a voice");
    }
}

/// A root and its fifth, or a note alone, with six partials each.
fn strings(rate: u32, root: f64, chord: bool) -> Vec<f64> {
    let notes = [root, root * (7.0_f64 / 12.0).exp2()];
    signal(rate, 2.0, |t| {
        let partials = notes[..1 + usize::from(chord)]
            .iter()
            .flat_map(|hz| (1..=6).map(move |k| (hz, f64::from(k))));
        partials.map(|(hz, k)| 0.1 * (TAU * k * hz * t + k * k + hz).sin() / k).sum()
    })
}

/// How far the strongest tone within three semitones of `hz` is from it, in cents.
fn mistuning(x: &[f64], rate: u32, hz: f64) -> f64 {
    let near = spectrum(x, rate).into_iter().filter(|bin| cents(bin.0, hz).abs() < 300.0);
    let (coarse, _) = near.max_by(|a, b| a.1.total_cmp(&b.1)).unwrap();
    let [before, at, after] = [-0.5, 0.0, 0.5].map(|step| tone(x, rate, coarse + step).ln());
    cents(coarse + 0.25 * (before - after) / (before + after - 2.0 * at), hz).abs()
}

#[test]
fn power_chords_and_a_bass_stay_in_tune_by_default_and_in_every_factory_preset() {
    let pitch = Module::find("pitch").unwrap();
    let presets = Preset::all().iter().map(Preset::settings).filter(|s| s.get(pitch.on()) == 1);
    let windows = [10, 20, 40, 100]
        .map(|ms| sound(&format!("pitch voice1.semitones=-12 voice2.semitones=7 window={ms}")));
    let mut worst = 0.0_f64;
    for (settings, voice) in
        presets.chain(windows).flat_map(|s| [(s.clone(), "voice1"), (s, "voice2")])
    {
        let value = |row: &str| settings.value(Param::named(&format!("pitch.{voice}.{row}")));
        let (window, semitones, detune) =
            (settings.value(Param::named("pitch.window")), value("semitones"), value("cents"));
        let words = format!(
            "pitch dry=0 voice2.level=0 window={window} voice1.semitones={semitones} voice1.cents={detune}"
        );
        let chords = (0..=26).map(|up| (73.416 * (f64::from(up) / 12.0).exp2(), true));
        for ((root, chord), rate) in
            chords.chain([(41.2, false), (55.0, false)]).zip([48_000, 44_100].into_iter().cycle())
        {
            let output =
                left(rate, &words, &strings(rate, root, chord)).split_off(rate as usize / 2);
            let error =
                mistuning(&output, rate, root * ((semitones + detune / 100.0) / 12.0).exp2());
            assert!(error < 10.0, "{words}: {error} cents on {root} Hz");
            worst = worst.max(error);
        }
    }
    println!("pitch on power chords, off by cents: {worst:.1}");
}

#[test]
fn an_octave_under_any_note_from_a_bass_s_low_e_is_clean() {
    let words = "pitch dry=0 voice1.semitones=-12 voice1.cents=0 voice2.level=0";
    let dirt = (0..=48).map(|up| {
        let hz = 41.203 * (f64::from(up) / 12.0).exp2();
        let between = |bin: f64| (bin - (2.0 * bin / hz).round() * hz / 2.0).abs() > 8.0;
        share_db(&left(RATE, words, &strings(RATE, hz, false))[24_000..], RATE, between)
    });
    assert_under(dirt.fold(f64::MIN, f64::max), -40.0, "pitch, between a lower octave's partials");
}

/// With a 10 ms window the first search's jumps are under 20 ms, and the second's over that.
#[test]
fn a_single_note_after_a_chord_is_as_prompt_as_ever() {
    let words = "pitch dry=0 voice1.semitones=-12 voice2.level=0 window=10";
    let latest = |last: &[f64]| {
        let late = (0..20).map(|n| {
            let input = [&strings(RATE, 73.4, true)[..24_000], &last[..12_000 + 131 * n]].concat();
            let mut rig = Rig::new(RATE, &sound(words));
            rig.play(&input);
            rig.play(&silence(RATE, 0.1))[0].iter().rposition(|x| x.abs() > 1e-4).unwrap() as f64
                / 48.0
        });
        late.fold(0.0, f64::max)
    };
    let (note, chord) = (latest(&strings(RATE, 146.8, false)), latest(&strings(RATE, 73.4, true)));
    assert!(chord > note + 5.0, "{note} and {chord} ms");
}
