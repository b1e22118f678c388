//! The built-in cabinets against their designs, which are analogue.

use crate::measure::*;
use crate::rig::*;

struct Design {
    model: &'static str,
    level: f64,
    resonance: [f64; 2],
    peaks: [[f64; 3]; 5],
    top: [[f64; 2]; 2],
}

#[rustfmt::skip]
const DESIGNS: [Design; 4] = [
    Design {
        model: "combo", level: 1.0, resonance: [105.0, 1.0], top: [[4700.0, 1.2], [5600.0, 0.6]],
        peaks: [[430.0, 0.9, -3.0], [1150.0, 3.0, 2.5], [1550.0, 4.0, -5.0], [2400.0, 2.2, 6.0], [3700.0, 5.0, 3.0]],
    },
    Design {
        model: "twin", level: 1.0, resonance: [88.0, 1.1], top: [[5400.0, 1.4], [6500.0, 0.6]],
        peaks: [[520.0, 0.7, -4.0], [1350.0, 3.5, -4.0], [2100.0, 2.5, 5.0], [3200.0, 3.0, 5.0], [4100.0, 6.0, -3.0]],
    },
    Design {
        model: "stack", level: 0.9, resonance: [112.0, 1.8], top: [[4500.0, 1.3], [5200.0, 0.6]],
        peaks: [[380.0, 1.0, -4.5], [1050.0, 2.5, 2.0], [1600.0, 4.5, -6.0], [2600.0, 2.0, 6.5], [3900.0, 4.0, 3.5]],
    },
    Design {
        model: "bass", level: 1.0, resonance: [50.0, 1.1], top: [[3100.0, 1.0], [3900.0, 0.6]],
        peaks: [[300.0, 0.8, -2.0], [1000.0, 1.5, 2.0], [1400.0, 4.0, -3.0], [1900.0, 2.5, 4.0], [2700.0, 4.0, 2.0]],
    },
];

impl Design {
    fn db(&self, hz: f64) -> f64 {
        let pair = |centre: f64, q: f64| db((1.0 - (hz / centre).powi(2)).hypot(hz / centre / q));
        let peak = |[centre, q, gain]: [f64; 3]| {
            gain.signum() * (pair(centre, q / from_db(gain.abs())) - pair(centre, q))
        };
        let [low, q] = self.resonance;
        db(self.level) + 2.0 * db(hz / low) - pair(low, q)
            + self.peaks.map(peak).iter().sum::<f64>()
            - self.top.map(|[centre, q]| pair(centre, q)).iter().sum::<f64>()
    }
}

#[test]
fn each_has_its_design_s_response_at_every_rate_and_no_latency() {
    let mut worst = 0.0_f64;
    for design in &DESIGNS {
        for rate in RATES {
            let click = left(rate, &format!("cab model={}", design.model), &impulse(rate, 0.3));
            assert!(click[0] != 0.0 && peak(&click[..frames(rate, 0.0004)]) == peak(&click));
            for hz in (0..=120).map(|step| 30.0 * (f64::from(step) / 120.0 * 333_f64.ln()).exp()) {
                worst = worst.max((db(response(&click, rate, hz)) - design.db(hz)).abs());
            }
        }
    }
    assert_under(worst, 1.0, "cab, furthest from its design in dB");
}

#[test]
fn the_cuts_are_butterworth_s_and_the_channels_stay_apart() {
    let (click, quiet) = (impulse(RATE, 0.3), silence(RATE, 0.3));
    let gain = |words: &str, hz| {
        let [left, right] = Rig::new(RATE, &sound(words)).play_stereo([&quiet, &click]);
        assert_eq!(peak(&left), 0.0);
        db(response(&right, RATE, hz))
    };
    for (row, corner, hz, wanted) in [
        ("low_cut", 80, 80.0, -3.01),
        ("low_cut", 1000, 500.0, -12.3),
        ("high_cut", 500, 1000.0, -12.3),
        ("high_cut", 6000, 6000.0, -3.01),
    ] {
        assert_near(gain(&format!("cab {row}={corner}"), hz) - gain("cab", hz), wanted, 0.05, row);
    }
}

#[test]
fn each_leaves_a_guitar_about_as_loud_as_it_came() {
    let guitar = plucks(RATE, 2.0);
    for Design { model, .. } in DESIGNS {
        let output = left(RATE, &format!("cab model={model}"), &guitar);
        assert_near(db(rms(&output) / rms(&guitar)), 0.0, 2.0, model);
    }
}
