//! The reverb's newer models, its shimmer, its freeze and its balances.

use crate::measure::*;
use crate::reverb::{KINDS, tail};
use crate::rig::*;
use realfft::RealFftPlanner;
use std::f64::consts::{PI, SQRT_2};

/// From the second second of a 3 s decay, with its level flattened: each 8 Hz against the 400 Hz
/// round it, from 200 to 4000 Hz. The highest and the deviation in dB, as the two sides' mean.
fn smoothness(tails: &Stereo, rate: u32) -> [f64; 2] {
    let (length, mut found) = (rate as usize, [0.0; 2]);
    for side in tails {
        let weight = |t: f64| from_db(20.0 * t) * (PI * t).sin().powi(2);
        let mut x: Vec<_> =
            (0..length).map(|n| side[length + n] * weight(n as f64 / length as f64)).collect();
        let fft = RealFftPlanner::new().plan_fft_forward(length);
        let mut bins = fft.make_output_vec();
        fft.process(&mut x, &mut bins).unwrap();
        let bands: Vec<f64> = bins[..4200]
            .chunks(8)
            .map(|band| band.iter().map(|bin| bin.norm_sqr()).sum())
            .collect();
        let over: Vec<_> = bands.windows(51).map(|near| db(near[25] / mean(near)) / 2.0).collect();
        let deviation = rms(&over.iter().map(|x| x - mean(&over)).collect::<Vec<_>>());
        found = [found[0] + span(&over).1 / 2.0, found[1] + deviation / 2.0];
    }
    found
}

#[test]
fn the_concert_hall_and_the_chamber_are_nearly_as_smooth_as_noise() {
    let fading = signal(RATE, 2.0, |t| from_db(-20.0 * t));
    let noise: Vec<_> =
        noise(RATE, 2.0, 1.0).iter().zip(fading).map(|(x, gain)| x * gain).collect();
    let [peak, deviation] = smoothness(&[noise.clone(), noise], RATE);
    assert!((4.0..6.0).contains(&peak) && (2.0..2.25).contains(&deviation), "{peak}, {deviation}");
    for kind in KINDS {
        println!(
            "smoothness, {kind}: {:.2?}",
            smoothness(&tail(RATE, &format!("{kind} decay=3"), 2.0), RATE)
        );
    }
    for model in ["concert", "chamber"] {
        let sizes = (50..=150).step_by(10).map(|size| (RATE, size, 30));
        let mut worst = [0.0_f64; 2];
        for (rate, size, damping) in RATES.map(|rate| (rate, 100, 0)).into_iter().chain(sizes) {
            let words = format!("model={model} decay=3 size={size} damping={damping}");
            let found = smoothness(&tail(rate, &words, 2.0), rate);
            assert!(
                size != 100 || found[0] <= 6.3 && found[1] <= 2.5,
                "{words} at {rate} Hz: {found:?}"
            );
            worst = [0, 1].map(|n| worst[n].max(found[n]));
        }
        println!("smoothness at any size and rate, {model}: {worst:.2?}");
        assert!(worst[0] < 7.0 && worst[1] < 2.6);
    }
}

#[test]
fn a_stereo_model_keeps_a_sound_on_its_side_and_hears_opposite_phases() {
    let (burst, quiet) = ([noise(RATE, 0.1, 0.5), silence(RATE, 2.0)].concat(), silence(RATE, 2.1));
    let inverted: Vec<_> = burst.iter().map(|x| -x).collect();
    for model in ["concert", "chamber"] {
        let play = |input| {
            Rig::new(RATE, &sound(&format!("reverb model={model} dry=0")))
                .play_stereo(input)
                .map(|x| db(rms(&x)))
        };
        let ([own, other], [far, near]) = (play([&burst, &quiet]), play([&quiet, &burst]));
        assert_under((other - own).max(far - near), -7.0, &format!("the other side, {model}"));
        assert_near(play([&burst, &inverted])[0], play([&burst, &burst])[0], 0.5, model);
    }
}

#[test]
fn every_kind_is_about_as_loud_as_the_plate() {
    let input = plucks(RATE, 4.0);
    let level = |kind| {
        db(rms(&render(RATE, &format!("reverb dry=0 wet=100 {kind}"), &input).concat())
            / rms(&input))
    };
    println!("levels: {:.1?}", KINDS.map(level));
    KINDS.iter().for_each(|kind| assert_near(level(kind), level(KINDS[0]), 2.5, kind));
}

/// The time of the loudest millisecond in a narrow band, within a stretch of the response.
fn arrival_ms(x: &[f64], hz: f64, within: std::ops::Range<usize>) -> f64 {
    let level = |ms: usize| tone(&x[48 * ms..][..288], RATE, hz);
    within.max_by(|&a, &b| level(a).total_cmp(&level(b))).unwrap() as f64
}

#[test]
fn a_spring_s_echoes_are_chirps_that_lengthen() {
    let output = tail(RATE, "model=spring predelay=20 damping=0 size=150", 0.3)[0].clone();
    let spread = |within: std::ops::Range<usize>| {
        [1000.0, 3000.0, 4300.0].map(|hz| arrival_ms(&output, hz, within.clone()))
    };
    let (first, second) = (spread(10..50), spread(60..94));
    assert!(first.is_sorted() && second.is_sorted(), "{first:?}, {second:?}");
    assert_near(first[2] - first[0], 6.0, 1.5, "the first chirp in ms");
    assert_near(second[2] - second[0], 12.0, 2.0, "the second");
}

/// Many sines within 2 % of a note, so that no one resonance of a tank decides its level.
fn cluster(hz: f64) -> Vec<f64> {
    let sine = |t: f64, n: f64| 0.03 * (2.0 * PI * hz * (1.0 + 0.002 * n) * t + n * n).sin();
    signal(RATE, 1.0, |t| (PI * t).sin() * (-10..=10).map(|n| sine(t, n.into())).sum::<f64>())
}

#[test]
fn the_shimmer_adds_the_octave_and_then_the_next() {
    for kind in KINDS {
        for hz in [196.0, 329.6, 659.3] {
            let input = [cluster(hz), silence(RATE, 1.0)].concat();
            let octaves = |shimmer: u32| {
                let output =
                    left(RATE, &format!("reverb dry=0 decay=4 {kind} shimmer={shimmer}"), &input);
                let share = |k: f64| {
                    share_db(&output[24_000..], RATE, |bin| (bin / hz / k - 1.0).abs() < 0.08)
                };
                [2.0, 4.0].map(|k| share(k) - share(1.0))
            };
            let (none, half, full, what) =
                (octaves(0), octaves(50), octaves(100), format!("{kind}, {hz} Hz"));
            assert!(
                none[0] < -45.0 && (-8.0..14.0).contains(&full[0]),
                "{what}: {none:?}, {full:?}"
            );
            assert_near(full[0] - half[0], 6.0, 0.5, &what);
            assert_near(full[1] - half[1], 12.0, 0.5, &what);
        }
    }
}

#[test]
fn the_shimmer_never_runs_away() {
    for (kind, size) in KINDS.iter().flat_map(|kind| [50, 150].map(|size| (kind, size))) {
        let words = format!(
            "reverb dry=0 wet=100 {kind} size={size} shimmer=100 decay=30 damping=0 modulation=0"
        );
        let output =
            left(16_000, &words, &[noise(16_000, 1.0, 0.2), silence(16_000, 40.0)].concat());
        let levels: Vec<_> = output.chunks(64_000).map(|x| db(rms(x))).collect();
        assert!(levels[2..].is_sorted_by(|a, b| a > b), "{words}: {levels:.0?}");
        assert!(
            span(&levels).1 < levels[0] + 6.0 && levels[9] < levels[0] - 25.0,
            "{words}: {levels:.0?}"
        );
    }
}

#[test]
fn a_frozen_tail_holds_takes_no_input_and_ends_once_released() {
    let mut worst = 0.0_f64;
    for (kind, level) in KINDS
        .iter()
        .zip([0.5, 0.002].into_iter().cycle())
        .chain(KINDS.iter().zip([0.002, 0.5].into_iter().cycle()))
    {
        let words = format!("reverb dry=0 wet=100 decay=1 shimmer=50 modulation=100 {kind}");
        let mut rigs = [(); 2].map(|()| Rig::new(16_000, &sound(&words)));
        for rig in &mut rigs {
            rig.play(&noise(16_000, 1.0, level));
            rig.set("reverb.freeze", 1.0);
            rig.play(&silence(16_000, 0.1));
        }
        let [rig, played] = &mut rigs;
        assert!(rig.play(&silence(16_000, 1.0)) == played.play(&noise(16_000, 1.0, 1.0)), "{kind}");
        assert_eq!(rig.0.tail_seconds(), None);
        let output = rig.play(&silence(16_000, 65.0));
        let [start, end] =
            [0, 960_000].map(|at| db(rms(&output.each_ref().map(|x| &x[at..][..80_000]).concat())));
        assert!(start > db(level) - 20.0, "{kind}: {start}");
        worst = worst.max((end - start).abs());
        rig.set("reverb.freeze", 0.0);
        rig.play(&silence(16_000, rig.0.tail_seconds().unwrap()));
        assert_eq!(peak(&rig.play(&silence(16_000, 1.0)).concat()), 0.0, "{kind}");
    }
    assert_under(worst, 1.0, "a frozen tail's change in a minute, in dB");
}

#[test]
fn a_frozen_tail_that_is_left_behind_thaws() {
    for new in ["", "reverb trails=1 freeze=1 on=0"] {
        let mut rig = Rig::new(8000, &sound("reverb trails=1"));
        rig.play_changing(&noise(8000, 1.0, 0.5), 4000, |rig| rig.set("reverb.freeze", 1.0));
        rig.0.load(&sound(new));
        assert!(peak(&rig.play(&silence(8000, rig.0.tail_seconds().unwrap()))[0][2000..]) > 0.001);
        assert_eq!(peak(&rig.play(&silence(8000, 1.0)).concat()), 0.0);
    }
}

#[test]
fn the_low_cut_is_on_the_tail_and_each_side_has_its_three_gains() {
    let input = noise(RATE, 0.4, 0.3);
    let part = |words: &str| render(RATE, &format!("reverb dry=0 wet=0 {words}"), &input);
    for hz in [20.1, 150.0, 1000.0] {
        let wanted = biquad(&part("wet=100")[0], RATE, hz, [1.0, 0.0, 0.0], [1.0, SQRT_2, 1.0]);
        assert_under(
            residual_db(&part(&format!("wet=100 low_cut={hz}"))[0], &wanted),
            -90.0,
            "low cut",
        );
    }
    let parts = ["dry=100", "wet=100", "predelay_level=100"].map(part);
    let mixed = part("dry=80 dry_pan=-50 wet=60 wet_pan=25 predelay_level=40 predelay_pan=100");
    for (side, gains) in [[0.8, 0.45, 0.0], [0.4, 0.6, 0.4]].iter().enumerate() {
        let sum = |n: usize| parts.iter().zip(gains).map(|(part, gain)| part[side][n] * gain).sum();
        let wanted: Vec<_> = (0..input.len()).map(sum).collect();
        assert_under(residual_db(&mixed[side], &wanted), -120.0, "the balances");
    }
}
