//! What each of the chorus's waves and options does.

use crate::measure::*;
use crate::rig::*;

/// Voice 1's oscillator, left and right.
pub fn oscillator(rate: u32, words: &str, input: &[f64]) -> Stereo {
    render(rate, &format!("chorus output=oscillator voices=1 voice1.gain=100 {words}"), input)
}

fn wave(words: &str, seconds: f64) -> Vec<f64> {
    let [left, _] = oscillator(RATE, &format!("voice1.sine=0 {words}"), &silence(RATE, seconds));
    left
}

fn high_seconds(x: &[f64]) -> f64 {
    x.iter().filter(|&&x| x > 0.0).count() as f64 / f64::from(RATE)
}

#[test]
fn a_moving_voice_is_clean() {
    let words = "chorus voices=1 voice1.delay=10 voice1.gain=100 depth=20 frequency=1 dry=0";
    for (rate, hz, limit) in [
        (RATE, 1000.0, -100.0),
        (RATE, 5000.0, -55.0),
        (44_100, 1000.0, -100.0),
        (44_100, 5000.0, -55.0),
    ] {
        let output = left(rate, words, &sine(rate, 9.0, hz, 0.5));
        let spurious = share_db(&output[rate as usize..], rate, |bin| (bin - hz).abs() > 300.0);
        assert_under(spurious, limit, &format!("chorus, over 300 Hz from {hz} Hz at {rate} Hz"));
    }
}

#[test]
fn times_and_frequencies_hold_at_every_rate() {
    for rate in RATES.into_iter().chain([8000]) {
        let quiet = silence(rate, 2.0);
        let [sine, _] = oscillator(rate, "frequency=7.3", &quiet);
        assert_near(frequency(&sine, rate), 7.3, 0.001, "frequency");
        let [triangle, _] =
            oscillator(rate, "voice1.sine=0 voice1.triangle=100 period=250", &quiet);
        assert_near(frequency(&triangle, rate), 4.0, 0.001, "period");
        let words = "chorus voices=1 depth=0 dry=0 voice1.delay=20 voice1.gain=100";
        let echo = left(rate, words, &impulse(rate, 0.1));
        assert_near(echo[frames(rate, 0.02)], 1.0, 1e-6, "delay");
    }
}

#[test]
fn each_wave_spans_its_range_with_its_own_power() {
    for (name, power) in [
        ("sine", 0.5),
        ("square", 1.0),
        ("pulse", 1.0),
        ("saw", 1.0 / 3.0),
        ("triangle", 1.0 / 3.0),
    ] {
        let x = wave(&format!("voice1.{name}=100 slew=5"), 2.5);
        assert_near(span(&x).0, -1.0, 0.01, name);
        assert_near(span(&x).1, 1.0, 0.01, name);
        assert_near(rms(&x).powi(2), power, 0.01, name);
    }
    assert_near(high_seconds(&wave("voice1.square=100", 1.25)), 0.625, 0.001, "square");
    assert_near(high_seconds(&wave("voice1.pulse=100 duty=330", 1.25)), 0.33, 0.001, "duty");
    assert!(span(&wave("voice1.pulse=100 duty=9000", 3.0)).0 > 0.999, "a duty over the period");
    assert_eq!(peak(&wave("voice1.sine=100 voice1.square=100", 1.0)), 1.0, "the blend's limit");
}

#[test]
fn the_random_wave_is_smooth_and_each_voice_s_own() {
    let x = wave("voice1.random=100 frequency=20", 20.0);
    let (low, high) = span(&x);
    assert!((-1.0..-0.9).contains(&low) && (0.9..=1.0).contains(&high) && mean(&x).abs() < 0.1);
    assert!(share_db(&x, RATE, |hz| hz > 30.0) < -25.0 && share_db(&x, RATE, |hz| hz > 5.0) > -6.0);
    let second = "voices=2 voice1.gain=0 voice2.gain=100 voice2.sine=0 voice2.random=100 voice2.phase=0 frequency=20";
    assert!(correlation(&x, &wave(second, 20.0)).abs() < 0.15);
}

#[test]
fn slew_is_the_time_of_a_jump() {
    for name in ["square", "pulse", "saw"] {
        for ms in [10.0, 80.0] {
            let x = wave(&format!("voice1.{name}=100 slew={ms}"), 2.0);
            assert_near(2000.0 / (steepest(&x) * f64::from(RATE)), ms, 0.01 * ms, name);
        }
    }
}

#[test]
fn new_timing_never_makes_a_wave_jump() {
    for (id, value) in
        [("frequency", 9.0), ("period", 200.0), ("duty", 1200.0), ("duty", 1.0), ("sync", 14.0)]
    {
        for at in [0.2, 0.5] {
            let words = "chorus output=oscillator voices=1 voice1.gain=100 voice1.sine=30 voice1.pulse=30 voice1.saw=30";
            let change = |rig: &mut Rig| rig.set(&format!("chorus.{id}"), value);
            let [x, _] = Rig::new(RATE, &sound(words)).play_changing(
                &silence(RATE, 1.0),
                frames(RATE, at),
                change,
            );
            assert!(steepest(&x) < 2.0 / frames(RATE, 0.02) as f64, "{id}");
        }
    }
}

#[test]
fn sync_sets_both_clocks_from_the_tempo() {
    for (sync, beats) in
        [("1/4", 1.0), ("1/8d", 0.75), ("1/8t", 1.0 / 3.0), ("1/32", 0.125), ("4/1", 16.0)]
    {
        for name in ["sine", "triangle"] {
            let x = wave(&format!("voice1.{name}=100 sync={sync} tempo=240"), 9.0);
            assert_near(frequency(&x, RATE) * beats, 4.0, 0.001, sync);
        }
    }
}

#[test]
fn phases_lead_by_their_degrees() {
    let lead =
        |a: &[f64], b: &[f64]| (rises(a)[1] - rises(b)[0]).rem_euclid(24_000.0) / 24_000.0 * 360.0;
    let quiet = silence(RATE, 2.0);
    let [plain, right] = oscillator(RATE, "frequency=2 stereo_phase=50", &quiet);
    assert_near(lead(&plain, &right), 50.0, 0.01, "stereo phase");
    let [shifted, _] = oscillator(RATE, "frequency=2 voice1.phase=200", &quiet);
    assert_near(lead(&plain, &shifted), 200.0, 0.01, "voice phase");
    let [coupled, _] = oscillator(
        RATE,
        "frequency=2 coupled=1 voices=4 voice2.gain=0 voice3.gain=0 voice4.gain=0",
        &quiet,
    );
    assert_near(lead(&plain, &coupled), 90.0, 0.01, "coupled");
    let [sum, _] = oscillator(RATE, "coupled=1 voices=5 voice1.gain=35", &quiet);
    assert!(peak(&sum) < 1e-6, "evenly spread sines cancel");
    let [left, right] = oscillator(
        RATE,
        "voice1.random=50 stereo_phase=0 random_source=input",
        &noise(RATE, 3.0, 0.1),
    );
    assert_eq!(left, right);
}

#[test]
fn white_chorus_is_an_all_pass() {
    let words = "chorus voices=1 depth=0 dry=70.7 feedback=-70.7 voice1.gain=100 voice1.delay=5";
    let output = left(RATE, words, &impulse(RATE, 1.0));
    for hz in [50.0, 100.0, 200.0, 1234.0, 9000.0] {
        assert_near(db(response(&output, RATE, hz)), 0.0, 0.001, "white chorus");
    }
}

#[test]
fn the_voices_filters_have_their_gains() {
    for (words, hz, wanted) in [
        ("tilt=1", 0.0, -9.54),
        ("tilt=1", 24_000.0, 0.0),
        ("low_cut=400", 400.0, -3.01),
        ("high_cut=3000", 3000.0, -3.01),
        ("", 0.0, 0.0),
        ("", 24_000.0, 0.0),
    ] {
        let words = format!("chorus voices=1 depth=0 dry=0 voice1.gain=100 {words}");
        assert_near(
            db(response(&left(RATE, &words, &impulse(RATE, 0.5)), RATE, hz)),
            wanted,
            0.01,
            &words,
        );
    }
}

#[test]
fn drift_wanders_slowly_about_unity() {
    let gain = left(8000, "chorus voices=1 dry=0 voice1.gain=100 drift=50", &vec![1.0; 800_000]);
    let (gain, (low, high)) = (&gain[800..], span(&gain[800..]));
    assert_near(mean(gain), 1.0, 0.05, "mean");
    assert!((0.5..0.55).contains(&low) && (1.45..1.5).contains(&high), "{low} to {high}");
    assert!((0.5..3.0).contains(&wobble_frequency(gain, 8000)));
}

#[test]
fn the_input_stirs_the_random_wave_by_its_lowest_four_bits() {
    let run = |source: &str, bits: f64| {
        let words = format!("voice1.sine=0 voice1.random=100 frequency=10 random_source={source}");
        oscillator(RATE, &words, &vec![bits / f64::from(1 << 23); 96_000])[0].clone()
    };
    assert_eq!(run("seeded", 0.0), run("seeded", 5.0));
    assert!(rms(&run("input", 0.0)) > 0.3, "it runs on silence");
    assert!(correlation(&run("input", 5.0), &run("input", 6.0)).abs() < 0.6);
    assert_eq!(run("input", 5.0), run("input", 5.0 + 16.0));
}

const ONE_VOICE: &str = "chorus voices=1 dry=0 voice1.gain=100";

#[test]
fn the_sinc_is_clean_on_bright_sounds() {
    for (hz, limit) in [(1000.0, -90.0), (5000.0, -78.0), (10_000.0, -70.0)] {
        let [cubic, sinc] = ["cubic", "sinc"].map(|kind| {
            let words =
                format!("{ONE_VOICE} voice1.delay=10 depth=20 frequency=1 interpolation={kind}");
            let unwanted = RATES.map(|rate| {
                let output = left(rate, &words, &sine(rate, 2.1, hz, 0.5));
                share_db(&output[rate as usize / 10..], rate, |bin| (bin - hz).abs() > 300.0)
            });
            span(&unwanted).1
        });
        assert_under(sinc, limit, &format!("chorus at {hz} Hz, the cubic {cubic:.0} and the sinc"));
    }
}

#[test]
fn the_sinc_is_flat_at_any_fraction() {
    let mut worst = 0.0_f64;
    for (rate, hundredths) in
        [44_100, 48_000].into_iter().flat_map(|rate| (15..115).map(move |n| (rate, n)))
    {
        let words = format!(
            "{ONE_VOICE} depth=0 interpolation=sinc voice1.delay={}",
            f64::from(hundredths) / 100.0
        );
        let output = left(rate, &words, &impulse(rate, 0.003));
        for khz in 0..=15 {
            worst = worst.max(db(response(&output, rate, 1000.0 * f64::from(khz))).abs());
        }
    }
    assert_under(worst, 0.5, "chorus, the sinc's droop to 15 kHz");
}

#[test]
fn the_right_scale_moves_that_side_s_delays_and_feedback() {
    let input = plucks(RATE, 0.5);
    for (scale, mode) in [(50, "chorus"), (130, "tremolo"), (200, "chorus")] {
        let words = format!("{ONE_VOICE} mode={mode} depth=100 feedback=60");
        let [left, right] =
            render(RATE, &format!("{words} voice1.delay=20 right_scale={scale}"), &input);
        assert!(left == render(RATE, &format!("{words} voice1.delay=20"), &input)[0]);
        let [_, wanted] = render(RATE, &format!("{words} voice1.delay={}", scale / 5), &input);
        assert_under(residual_db(&right, &wanted), -100.0, "the right side");
    }
    let words = format!("{ONE_VOICE} depth=0 voice1.delay=9.06 right_scale=128.77");
    let loudest = |x: Vec<f64>| x.iter().position(|&y| y > 0.85);
    assert_eq!(render(RATE, &words, &impulse(RATE, 0.02)).map(loudest), [Some(435), Some(560)]);
    let longest = format!(
        "{ONE_VOICE} voice1.delay=50 depth=100 right_scale=200 frequency=0.01 interpolation=sinc"
    );
    assert_near(
        db(rms(&render(RATE, &longest, &sine(RATE, 0.5, 500.0, 1.0))[1][12_000..])),
        -3.01,
        0.02,
        "200 ms",
    );
}
