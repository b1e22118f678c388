//! The built-in amplifiers against their circuits, as `docs/equations.md` gives them.

use crate::measure::*;
use crate::rig::*;
use realfft::num_complex::Complex64;
use std::f64::consts::TAU;

struct Circuit {
    model: &'static str,
    /// The bass's corner and the share that is kept, the gain, the bias and the top's corner.
    stages: &'static [[f64; 5]],
    /// The bass's, the middle's and the slope's resistors, and the three capacitors.
    stack: [f64; 6],
    power_gain: f64,
    sag: f64,
    level: f64,
}

const CIRCUITS: [Circuit; 3] = [
    Circuit {
        model: "clean",
        stages: &[[30.0, 0.0, 1.0, 0.2, 12e3]],
        stack: [250e3, 15e3, 100e3, 250e-12, 100e-9, 47e-9],
        power_gain: 5.0,
        sag: 0.4,
        level: 1.0,
    },
    Circuit {
        model: "crunch",
        stages: &[[400.0, 0.3, -4.0, 0.3, 9e3], [60.0, 0.0, -5.0, 0.45, 7e3]],
        stack: [1e6, 25e3, 33e3, 470e-12, 22e-9, 22e-9],
        power_gain: 2.2,
        sag: 0.9,
        level: 0.22,
    },
    Circuit {
        model: "lead",
        stages: &[
            [700.0, 0.15, 3.0, 0.3, 5.5e3],
            [120.0, 0.0, -8.0, 0.5, 4e3],
            [50.0, 0.0, -8.0, 0.35, 5e3],
        ],
        stack: [1e6, 25e3, 47e3, 390e-12, 22e-9, 22e-9],
        power_gain: 2.2,
        sag: 0.6,
        level: 0.18,
    },
];

/// Bass, middle, treble and presence, in 0..1.
type Knobs = [f64; 4];

fn low_pass(hz: f64, corner: f64) -> Complex64 {
    Complex64::new(1.0, hz / corner).inv()
}

fn curve(u: f64) -> f64 {
    u / u.hypot(1.0)
}

impl Circuit {
    fn words(&self, gain: f64, knobs: Knobs) -> String {
        let [bass, middle, treble, presence] = knobs.map(|knob| 100.0 * knob);
        format!(
            "amp model={} gain={gain} bass={bass} middle={middle} treble={treble} presence={presence}",
            self.model
        )
    }

    /// The tone stack by nodal analysis, and the power stage's gain.
    fn tone(&self, [bass, middle, treble, presence]: Knobs, hz: f64) -> Complex64 {
        let [bass_pot, middle_pot, slope, c1, c2, c3] = self.stack;
        let (resistor, s) =
            (|ohms: f64| Complex64::from(1.0 / ohms), Complex64::new(0.0, TAU * hz));
        // Nodes 0 to 3 are the treble pot's top and foot, the slope's foot and the middle's top.
        let (input, ground) = (4, 5);
        let mut y = [[Complex64::ZERO; 6]; 6];
        for (a, b, part) in [
            (input, 0, s * c1),
            (0, 1, resistor(250e3)),
            (input, 2, resistor(slope)),
            (2, 1, s * c2),
            (2, 3, s * c3),
            (1, 3, resistor(bass_pot * (0.004 + 0.996 * bass.powi(3)))),
            (3, ground, resistor(middle_pot * (0.02 + 0.98 * middle))),
        ] {
            for (a, b) in [(a, b), (b, a)] {
                (y[a][a], y[a][b]) = (y[a][a] + part, y[a][b] - part);
            }
        }
        for pivot in 0..4 {
            let row = y[pivot].map(|x| x / y[pivot][pivot]);
            for other in &mut y {
                *other = std::array::from_fn(|n| other[n] - other[pivot] * row[n]);
            }
            y[pivot] = row;
        }
        let wiper = -(treble * y[0][input] + (1.0 - treble) * y[1][input]);
        let lows = low_pass(hz, 3000.0);
        wiper * self.power_gain * (lows + (1.0 - lows) * from_db(12.0 * (presence - 0.5)))
    }

    fn output(&self, hz: f64) -> Complex64 {
        self.level * low_pass(hz, 10e3) * (1.0 - low_pass(hz, 10.0))
    }

    fn small_gain(&self, knobs: Knobs, hz: f64) -> f64 {
        let stages = self.stages.iter().map(|&[corner, kept, gain, bias, top]| {
            let slope = gain / bias.hypot(1.0).powi(3);
            (1.0 - (1.0 - kept) * low_pass(hz, corner)) * slope * low_pass(hz, top)
        });
        (stages.product::<Complex64>() * self.tone(knobs, hz) * self.output(hz)).norm()
    }

    /// The harmonics' sizes under a steady sine, from one cycle in 2,048 points: the filters act on
    /// its spectrum, and the curves on its wave.
    fn harmonics(&self, knobs: Knobs, hz: f64, size: f64) -> Vec<f64> {
        const POINTS: usize = 2048;
        let mut planner = realfft::RealFftPlanner::new();
        let (forward, back) = (planner.plan_fft_forward(POINTS), planner.plan_fft_inverse(POINTS));
        let shaped = |mut wave: Vec<f64>, filter: &dyn Fn(f64) -> Complex64| {
            let mut bins = forward.make_output_vec();
            forward.process(&mut wave, &mut bins).unwrap();
            let scaled = |(k, bin): (usize, &Complex64)| {
                bin * filter((k as f64).max(1e-9) * hz) / POINTS as f64
            };
            bins.iter().enumerate().map(scaled).collect::<Vec<_>>()
        };
        let filtered = |wave, filter: &dyn Fn(f64) -> Complex64| {
            let (mut bins, mut wave) = (shaped(wave, filter), back.make_output_vec());
            (bins[0].im, bins[POINTS / 2].im) = (0.0, 0.0);
            back.process(&mut bins, &mut wave).unwrap();
            wave
        };
        let mut wave = signal(POINTS as u32, 1.0, |t| size * (TAU * t).sin());
        for &[corner, kept, gain, bias, top] in self.stages {
            wave = filtered(wave, &|hz| 1.0 - (1.0 - kept) * low_pass(hz, corner));
            wave = wave.iter().map(|x| curve(gain * x + bias) - curve(bias)).collect();
            wave = filtered(wave, &|hz| low_pass(hz, top));
        }
        wave = filtered(wave, &|hz| self.tone(knobs, hz));
        let under =
            |squeeze: f64| Vec::from_iter(wave.iter().map(|u| curve(squeeze * u) / squeeze));
        let squeeze = (0..30).fold(1.0, |squeeze, _| 1.0 + self.sag * rms(&under(squeeze)).powi(2));
        shaped(under(squeeze), &|hz| self.output(hz)).iter().map(|bin| 2.0 * bin.norm()).collect()
    }
}

/// Every corner of the four knobs, and noon.
fn corners() -> impl Iterator<Item = Knobs> {
    (0..16).map(|bits| [0, 1, 2, 3].map(|n| f64::from(bits >> n & 1))).chain([[0.5; 4]])
}

#[test]
fn a_quiet_signal_has_the_circuit_s_response() {
    let mut worst = 0.0_f64;
    for circuit in &CIRCUITS {
        for (knobs, rate) in corners().zip(RATES.into_iter().cycle()) {
            let size = 0.05 / circuit.stages.iter().map(|stage| stage[2].abs()).product::<f64>();
            // The difference of two opposite steps has none of the curves' even part.
            let [up, down] = [size, -size]
                .map(|size| left(rate, &circuit.words(0.0, knobs), &signal(rate, 0.4, |_| size)));
            let step = up.iter().zip(down).map(|(a, b)| (a - b) / (2.0 * size));
            let click: Vec<_> =
                step.scan(0.0, |last, y| Some(y - std::mem::replace(last, y))).collect();
            for hz in (0..=15).map(|step| 41.0 * 200_f64.powf(f64::from(step) / 15.0)) {
                let error = db(response(&click, rate, hz) / circuit.small_gain(knobs, hz)).abs();
                assert!(error < 0.7, "{} at {hz} Hz: {error} dB", circuit.words(0.0, knobs));
                worst = worst.max(error);
            }
        }
    }
    println!("amp, furthest from its circuit's response: {worst:.2} dB");
}

#[test]
fn a_loud_one_has_its_harmonics() {
    let mut worst = f64::MIN;
    let notes = [82.0, 196.0, 440.0, 1320.0].into_iter().cycle();
    for circuit in &CIRCUITS {
        let gains = [-24.0, -8.0, 0.0, 12.0, 24.0].into_iter().cycle();
        for ((knobs, gain), hz) in corners().zip(gains).zip(notes.clone()) {
            let output = left(RATE, &circuit.words(gain, knobs), &sine(RATE, 1.0, hz, 0.5));
            let wanted = circuit.harmonics(knobs, hz, 0.5 * from_db(gain));
            let count = (8000.0 / hz).min(30.0) as usize;
            let found = (1..=count).map(|k| tone(second_half(&output), RATE, hz * k as f64));
            worst = worst.max(residual_db(&Vec::from_iter(found), &wanted[1..=count]));
        }
    }
    assert_under(worst, -35.0, "amp model");
}

#[test]
fn aliases_are_under_60_db_at_full_gain() {
    for circuit in &CIRCUITS {
        let mut worst = f64::MIN;
        for knobs in corners() {
            for (hz, rate) in [331.0, 1319.0, 2489.0]
                .into_iter()
                .flat_map(|hz| [44_100, 48_000].map(|rate| (hz, rate)))
            {
                let output = left(rate, &circuit.words(24.0, knobs), &sine(rate, 1.0, hz, 0.5));
                let alias =
                    |bin: f64| bin < 20_000.0 && (bin - (bin / hz).round() * hz).abs() > 30.0;
                worst = worst.max(share_db(second_half(&output), rate, alias));
            }
        }
        assert_under(worst, -60.0, &format!("amp aliases, {}", circuit.model));
    }
}

#[test]
fn a_loud_note_sags_after_its_attack_and_the_supply_comes_back() {
    for circuit in &CIRCUITS {
        let note = sine(RATE, 0.4, 1000.0, 0.5);
        let input = [&note[..], &silence(RATE, 0.6), &note].concat();
        let output = left(RATE, &circuit.words(24.0, [1.0; 4]), &input);
        let level = |ms: usize| db(rms(&output[48 * ms..][..96]));
        let sag = level(3) - level(390);
        assert!((0.3..3.0).contains(&sag), "{}: {sag} dB", circuit.model);
        assert_near(level(1003), level(3), 0.01, circuit.model);
    }
}

#[test]
fn it_plays_the_mean_of_its_inputs_on_both_sides_about_as_loud_as_they_came() {
    let guitar = plucks(RATE, 2.0);
    let guitar: Vec<_> = guitar.iter().map(|x| 0.1 * x / rms(&guitar)).collect();
    let doubled: Vec<_> = guitar.iter().map(|x| 2.0 * x).collect();
    for circuit in &CIRCUITS {
        let words = circuit.words(0.0, [0.5; 4]);
        let [left, right] =
            Rig::new(RATE, &sound(&words)).play_stereo([&silence(RATE, 2.0), &doubled]);
        assert!(left == right && residual_db(&left, &render(RATE, &words, &guitar)[0]) < -90.0);
        assert_near(db(rms(&left)), -20.0, 2.0, circuit.model);
    }
}

/// A pedal or a host that flushes denormals would otherwise give other bits.
#[test]
#[cfg(target_arch = "x86_64")]
#[allow(unsafe_code, reason = "only the processor's flags can tell")]
fn no_number_in_it_is_ever_denormal() {
    const DENORMAL_OR_UNDERFLOW: u32 = 0x12;
    let take_flags = || {
        let mut status = 0_u32;
        // SAFETY: this stores to `status`, and then clears two flags that no Rust code reads.
        unsafe {
            std::arch::asm!("stmxcsr [{}]", in(reg) &raw mut status);
            std::arch::asm!("ldmxcsr [{}]", in(reg) &(status & !DENORMAL_OR_UNDERFLOW));
        }
        status & DENORMAL_OR_UNDERFLOW
    };
    std::hint::black_box(std::hint::black_box(1e-30_f32) * 1e-10);
    assert_ne!(take_flags(), 0);
    for circuit in &CIRCUITS {
        for (knobs, rate) in corners().zip([1000, 8000, 48_000].into_iter().cycle()) {
            let input = [silence(rate, 0.2), noise(rate, 0.1, 4.0), silence(rate, 4.0)].concat();
            let mut rig = Rig::new(rate, &sound(&circuit.words(48.0 * knobs[1] - 24.0, knobs)));
            take_flags();
            rig.play(&input);
            assert_eq!(take_flags(), 0, "{} at {rate} Hz, {knobs:?}", circuit.model);
        }
    }
}
