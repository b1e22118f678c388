//! The reverbs' decays, density and structure.

use crate::measure::*;
use crate::rig::*;
use diptych_engine::curves;
use std::f64::consts::SQRT_2;

pub const KINDS: [&str; 7] = [
    "type=plate",
    "type=hall",
    "type=room",
    "type=diffuse",
    "model=concert",
    "model=chamber",
    "model=spring",
];

pub fn tail(rate: u32, words: &str, seconds: f64) -> Stereo {
    render(
        rate,
        &format!("reverb dry=0 wet=100 {words} input.gain=18 output.gain=-18"),
        &impulse(rate, seconds),
    )
}

/// The time to fall 60 dB in the octave round `hz`, from the -5 and -35 dB points of the energy
/// that is left (Schroeder, 1965).
fn decay_seconds(tails: &Stereo, rate: u32, hz: f64) -> f64 {
    let band = |x: &[f64]| biquad(x, rate, hz, [0.0, 1.0 / SQRT_2, 0.0], [1.0, 1.0 / SQRT_2, 1.0]);
    let [left, right] = tails.each_ref().map(|x| band(&band(x)));
    let mut energy: Vec<_> = left.iter().zip(right).map(|(l, r)| l * l + r * r).collect();
    for n in (1..energy.len()).rev() {
        energy[n - 1] += energy[n];
    }
    let at = |db: f64| energy.partition_point(|&e| e > energy[0] * 10f64.powf(db / 10.0));
    2.0 * (at(-35.0) - at(-5.0)) as f64 / f64::from(rate)
}

#[test]
fn decays_are_as_set_from_each_tank_s_shortest() {
    for kind in KINDS {
        let mut worst = 0.0_f64;
        for size in [50, 75, 100, 125, 150] {
            let words = format!("{kind} size={size} damping=0");
            let measured = |rate, seconds: f64| {
                decay_seconds(
                    &tail(rate, &format!("{words} decay={seconds}"), 0.9 * seconds + 0.6),
                    rate,
                    500.0,
                )
            };
            let shortest = curves::shortest_decay(&sound(&format!("reverb {words}")));
            assert!(measured(RATE, 0.1) < 1.1 * shortest, "{words}");
            let decays = [shortest, 0.35, 0.4, 0.5, 0.7, 1.0, 1.5, 2.0, 5.0, 10.0, 30.0];
            for (seconds, rate) in decays.into_iter().zip(RATES.into_iter().cycle().skip(size)) {
                let rate = if seconds > 3.0 { 22_050 } else { rate };
                let error = (measured(rate, seconds) / seconds - 1.0).abs();
                if seconds >= shortest {
                    worst = worst.max(error);
                }
            }
        }
        assert_under(100.0 * worst, 10.0, &format!("reverb decay error in %, {kind}"));
    }
}

#[test]
fn damping_and_bandwidth_dull_the_tail() {
    for kind in &KINDS[..6] {
        let highs =
            |words: &str| decay_seconds(&tail(RATE, &format!("{kind} {words}"), 2.5), RATE, 5000.0);
        let [none, some, full] = ["damping=0", "damping=30", "damping=100"].map(highs);
        assert!(some < 0.85 * none && full < 0.85 * some, "{kind}: {none}, {some}, {full}");
        let level = |words: &str| rms(&tail(RATE, &format!("{kind} damping=0 {words}"), 1.0)[0]);
        assert!(level("bandwidth=1000") < 0.4 * level(""), "{kind}");
    }
}

/// The share of samples beyond one deviation, against Gaussian noise's (Abel and Huang, 2006).
fn echo_density(x: &[f64]) -> f64 {
    let deviation = rms(x);
    x.iter().filter(|x| x.abs() > deviation).count() as f64 / x.len() as f64 / 0.3173
}

#[test]
fn tails_are_dense_even_and_wide() {
    for kind in &KINDS[..6] {
        let [left, right] = tail(RATE, kind, 2.5);
        let late = frames(RATE, 0.35);
        let densities: Vec<_> = left[late..].chunks_exact(2400).map(echo_density).collect();
        assert_under(
            -span(&densities).0,
            -0.75,
            &format!("reverb, minus the least echo density, {kind}"),
        );
        assert_under(
            correlation(&left[late..], &right[late..]).abs(),
            0.15,
            &format!("reverb, channels' correlation, {kind}"),
        );
        // Flutter: how far each 20 ms lies from the mean of the 200 ms round it.
        let levels: Vec<_> = left[late..].chunks_exact(960).map(|part| db(rms(part))).collect();
        let ripple: Vec<_> = levels.windows(11).map(|near| near[5] - mean(near)).collect();
        assert_under(rms(&ripple), 1.5, &format!("reverb, flutter in dB, {kind}"));
        let [left, right] = tail(RATE, &format!("{kind} width=0"), 0.3);
        assert_eq!(left, right);
    }
}

#[test]
fn predelay_and_the_hall_s_reflections_come_on_time() {
    for rate in RATES {
        let echo =
            left(rate, "reverb dry=0 wet=0 predelay=120 predelay_level=40", &impulse(rate, 0.2));
        assert_near(echo[frames(rate, 0.12)], 0.4, 1e-6, "predelay");
        let hall = |early: u32| {
            tail(rate, &format!("type=hall predelay=0 bandwidth=20000 early={early}"), 0.1)[0]
                .clone()
        };
        let early: Vec<_> =
            hall(100).iter().zip(hall(0)).map(|(with, without)| with - without).collect();
        let first = early[frames(rate, 190.0 / 44_100.0)];
        for (at, gain) in [(949.0, 0.504), (1315.0, 0.346), (2700.0, 0.181), (3515.0, 0.134)] {
            assert_near(
                early[frames(rate, at / 44_100.0)] / first,
                gain / 0.841,
                0.001,
                "a reflection",
            );
        }
    }
}

/// Dattorro's figure at his rate, with no modulation or damping, and a loss for each frame of delay.
#[test]
fn the_plate_matches_its_diagram() {
    const PLATE_RATE: u32 = 29_761;
    let x = noise(PLATE_RATE, 1.5, 0.2);
    let loss = |frames: usize| from_db(-60.0 * frames as f64 / (3.0 * f64::from(PLATE_RATE)));
    let back =
        |line: &[f64], frames: usize| line.len().checked_sub(frames).map_or(0.0, |n| line[n]);
    let allpass = |line: &mut Vec<f64>, frames: usize, g: f64, x: f64| {
        let d = loss(frames) * back(line, frames);
        line.push(x - g * d);
        d + g * (x - g * d)
    };
    let chord = 2.0 * (std::f64::consts::PI * 12_000.0 / f64::from(PLATE_RATE)).sin();
    let bandwidth = 2.0 / (1.0 + (1.0 + 4.0 / (chord * chord)).sqrt());
    let (mut inputs, mut halves): ([Vec<f64>; 4], [[Vec<f64>; 4]; 2]) = Default::default();
    let (mut dull, mut wanted) = (0.0, [vec![], vec![]]);
    for &x in &x {
        dull += bandwidth * (x - dull);
        let stages = inputs.iter_mut().zip([(142, 0.75), (107, 0.75), (379, 0.625), (277, 0.625)]);
        let diffused = stages.fold(dull, |x, (line, (frames, g))| allpass(line, frames, g, x));
        let ends = [loss(3163) * back(&halves[1][3], 3163), loss(3720) * back(&halves[0][3], 3720)];
        for ((lines, end), [entry, first, middle]) in
            halves.iter_mut().zip(ends).zip([[672, 4453, 1800], [908, 4217, 2656]])
        {
            let (entered, delayed) =
                (allpass(&mut lines[0], entry, -0.7, diffused + end), back(&lines[1], first));
            let thickened = allpass(&mut lines[2], middle, 0.5, loss(first) * delayed);
            lines[1].push(entered);
            lines[3].push(thickened);
        }
        let [a, b] =
            halves.each_ref().map(|lines| move |line: usize, at: usize| back(&lines[line], at + 1));
        wanted[0].push(
            0.6 * (b(1, 266) + b(1, 2974) - b(2, 1913) + b(3, 1996)
                - a(1, 1990)
                - a(2, 187)
                - a(3, 1066)),
        );
        wanted[1].push(
            0.6 * (a(1, 353) + a(1, 3627) - a(2, 1228) + a(3, 2673)
                - b(1, 2111)
                - b(2, 335)
                - b(3, 121)),
        );
    }
    let output =
        render(PLATE_RATE, "reverb dry=0 wet=100 predelay=0 decay=3 damping=0 modulation=0", &x);
    for (output, wanted) in output.iter().zip(&wanted) {
        assert_under(residual_db(output, wanted), -95.0, "plate model");
    }
}

/// The frames from the first that isn't silent to each that is at least this share of the peak.
fn echoes(x: &[f64], share: f64) -> Vec<usize> {
    let (floor, start) = (share * peak(x), x.iter().position(|&x| x != 0.0).unwrap());
    let is_top = |n: &usize| x[*n].abs() > floor && x[*n].abs() == peak(&x[n - 3..n + 4]);
    (start.max(3)..x.len() - 4).filter(is_top).collect()
}

/// With no diffusion, an all-pass is a plain delay.
const BARE: &str = "predelay=0 damping=0 modulation=0 bandwidth=20000 decay=30 early=0 \
    input_diffusion1=0 input_diffusion2=0 decay_diffusion1=0 decay_diffusion2=0";
/// The four input diffusers, in frames at 44.1 kHz.
const DIFFUSERS: f64 = 210.0 + 159.0 + 562.0 + 410.0;

#[test]
fn the_hall_s_combs_have_moorer_s_lengths_times_the_size() {
    for size in [50.0, 80.0, 100.0, 150.0] {
        let output = tail(44_100, &format!("type=hall {BARE} size={size}"), 0.2);
        for (side, stretch) in output.iter().zip([1.0, 1.043]) {
            let found = echoes(side, 0.3);
            // The first comb's copy of the first reflection cancels the second comb's first echo.
            for comb in [1759.0, 1949.0, 2113.0, 2293.0, 2467.0, 2647.0] {
                let wanted = DIFFUSERS + (comb + 307.0) * stretch * size / 100.0;
                assert!(
                    found.iter().any(|&n| [0.0, 1.9 * size].iter().any(|late| (n as f64
                        - wanted
                        - late)
                        .abs()
                        < 3.0)),
                    "{comb} at {size} %"
                );
            }
            assert_near(
                found[0] as f64,
                DIFFUSERS + 2066.0 * stretch * size / 100.0,
                3.0,
                "the first",
            );
        }
    }
}

#[test]
fn the_size_scales_every_tank_s_echoes() {
    for kind in ["type=plate", "type=hall", "type=room", "model=concert", "model=chamber"] {
        let first = |size: f64| {
            echoes(&tail(44_100, &format!("{kind} {BARE} size={size}"), 0.2)[0], 0.02)[0] as f64
                - DIFFUSERS
        };
        for size in [50.0, 75.0, 125.0, 150.0] {
            assert_near(first(size), first(100.0) * size / 100.0, 2.5, kind);
        }
    }
}

/// An all-pass of gain `g` gives `g` at once and `1 - g²` after its delay.
#[test]
fn each_diffusion_is_its_all_passes_gain() {
    let bare = tail(44_100, &format!("type=room {BARE}"), 0.1)[0].clone();
    let at = echoes(&bare, 0.3)[0];
    for (row, lengths) in [
        ("input_diffusion1", &[210, 159][..]),
        ("input_diffusion2", &[562, 410]),
        ("decay_diffusion1", &[221]),
        ("decay_diffusion2", &[75]),
    ] {
        for g in [0.1, 0.5, 0.95] {
            let output = &tail(44_100, &format!("type=room {BARE} {row}={}", 100.0 * g), 0.1)[0];
            let first = output[at - lengths.iter().sum::<usize>()] / bare[at];
            assert_near(first / f64::powi(g, lengths.len() as i32), 1.0, 0.01, row);
        }
    }
}

/// A small swing of a delay makes sidebands in proportion to it.
#[test]
fn the_modulation_s_sidebands_grow_with_it() {
    let input = sine(RATE, 4.0, 1000.0, 0.1);
    for kind in &KINDS[..6] {
        let play = |percent: u32| {
            left(RATE, &format!("reverb {kind} dry=0 decay=0.5 modulation={percent}"), &input)
                .split_off(48_000)
        };
        let still = play(0);
        assert!(thd_n_db(&still, RATE, 1000.0) < -80.0, "{kind}");
        let [some, more] = [1, 2].map(|percent| residual_db(&play(percent), &still));
        assert_near(more - some, 6.02, 0.6, kind);
        let cents = |hz: f64| cents(hz, 1000.0).abs();
        assert!(share_db(&play(100), RATE, |hz| cents(hz) > 100.0) < -30.0, "{kind}");
    }
}
