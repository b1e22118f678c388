//! A synced echo under a tempo that moves.

use crate::measure::*;
use crate::rig::*;

/// From a bass's low E to a guitar's harmonics.
const NOTES: [f64; 5] = [41.2, 110.0, 440.0, 1318.5, 5000.0];
const LENGTHS: [&str; 4] = ["1/16", "1/8d", "1/4", "1/2"];
/// Samples can miss the top note's crests by 0.45 dB.
const LEVEL_DB: f64 = 0.5;

/// Plays in a host's blocks, each at the tempo that `bpm` gives for its time.
fn play(
    rig: &mut Rig,
    rate: u32,
    input: &[f64],
    block: usize,
    bpm: impl Fn(f64) -> f64,
) -> Vec<f64> {
    let mut output = Vec::new();
    for input in input.chunks(block) {
        rig.set("tempo", bpm(output.len() as f64 / f64::from(rate)));
        output.extend(&rig.play(input)[0]);
    }
    output
}

fn echo(rate: u32, length: &str) -> Rig {
    Rig::new(rate, &sound(&format!("delay sync={length} feedback=0 dry=0 wet=100")))
}

/// As under MIDI clock: 0.1 BPM either way, changing at uneven times.
fn wobble(seconds: f64) -> f64 {
    120.0 + 0.1 * (seconds * 7.0 + (seconds * 3.0).sin()).sin().signum()
}

/// Over eight beats, from the second second.
fn ramp(from: f64, to: f64) -> impl Fn(f64) -> f64 {
    move |seconds| from + (to - from) * ((seconds - 1.5) * (from + to) / 960.0).clamp(0.0, 1.0)
}

/// The most that a held note's echo strays: in level, in dB; and in pitch, in cents.
fn strays(bpm: impl Fn(f64) -> f64) -> (f64, f64) {
    let (mut level, mut pitch) = (0.0_f64, 0.0_f64);
    for (n, hz) in NOTES.into_iter().enumerate() {
        for (m, length) in LENGTHS.into_iter().enumerate() {
            let (rate, block) = (RATES[(n + m) % 2], [64, 500, 2048][(n + m) % 3]);
            let output =
                play(&mut echo(rate, length), rate, &sine(rate, 7.0, hz, 0.5), block, &bpm);
            let echo = &output[frames(rate, 1.3)..];
            for cycles in echo.chunks_exact(frames(rate, (1.0 / hz).max(0.003))) {
                level = level.max(db(peak(cycles) / 0.5).abs());
            }
            for part in echo.chunks_exact(frames(rate, 0.1)) {
                pitch = pitch.max(cents(frequency(part, rate), hz).abs());
            }
        }
    }
    println!("{level:.3} dB, {pitch:.1} cents");
    (level, pitch)
}

#[test]
fn a_wobbling_tempo_keeps_the_echos_level_and_pitch() {
    let (level, pitch) = strays(wobble);
    assert_under(level, LEVEL_DB, "level under a wobble, dB");
    assert_under(pitch, 6.0, "pitch under a wobble, cents");
}

#[test]
fn a_ramp_keeps_the_echos_level() {
    for (from, to) in [(120.0, 100.0), (100.0, 120.0)] {
        assert_under(
            strays(ramp(from, to)).0,
            LEVEL_DB,
            &format!("level from {from} to {to} BPM, dB"),
        );
    }
}

#[test]
fn a_slide_ends_on_the_new_tempos_exact_echo() {
    for rate in RATES {
        let (input, bpm) = (noise(rate, 10.0, 0.3), ramp(120.0, 100.0));
        let slid = play(&mut echo(rate, "1/4"), rate, &input, 512, bpm);
        let steady = play(&mut echo(rate, "1/4"), rate, &input, 512, |_| 100.0);
        let end = frames(rate, 9.5);
        assert!(slid[end..] == steady[end..], "at {rate} Hz");
    }
}

#[test]
fn a_tapped_tempo_is_there_at_once_even_during_a_slide() {
    let input = noise(RATE, 3.5, 0.3);
    let bpm = |seconds| if seconds < 3.0 { ramp(120.0, 100.0)(seconds) } else { 90.0 };
    let tapped = play(&mut echo(RATE, "1/4"), RATE, &input, 480, bpm);
    let steady = play(&mut echo(RATE, "1/4"), RATE, &input, 480, |_| 90.0);
    let end = frames(RATE, 3.05);
    assert!(tapped[end..] == steady[end..]);
}

#[test]
fn a_slide_is_clean_and_ignores_block_sizes() {
    let input = sine(RATE, 1.5, 1000.0, 0.5);
    let [whole, single] = [4800, 1].map(|block| {
        let bpm = |seconds| if seconds < 0.7 - 1e-9 { 120.0 } else { 119.0 };
        play(&mut echo(RATE, "1/4"), RATE, &input, block, bpm)
    });
    assert!(whole == single);

    // The delay covers the same share of the remaining way in each tick, in a straight line.
    let (mut delay, share) = (24_000.0, 1.0 - (-32.0 / (0.4 * f64::from(RATE))).exp());
    let (start, mut speed) = (frames(RATE, 0.7), 0.0);
    let model = (start..input.len()).map(|n| {
        if n % 32 == 0 {
            speed = (24_202.0 - delay) * share / 32.0;
        }
        delay += speed;
        0.5 * (std::f64::consts::TAU * 1000.0 * (n as f64 - delay) / f64::from(RATE)).sin()
    });
    let residual = residual_db(&whole[start..], &model.collect::<Vec<_>>());
    assert_under(residual, -100.0, "a sliding echo against its formula");
}
