//! The pitch shifter's tuning and steadiness.

use crate::measure::*;
use crate::rig::*;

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
