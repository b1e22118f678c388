//! An hour of audio through the CLAP bundle. It has a process to itself, to measure its memory.

mod common;

use diptych::clap_host::Layout;
use diptych_engine::{Event, Param, Settings};

const RATE: usize = 8_000;
const STRETCH_SECONDS: usize = 10;

/// `None` on systems that have no /proc.
fn resident_kb() -> Option<usize> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    status
        .lines()
        .find_map(|line| line.strip_prefix("RssAnon:")?.trim().strip_suffix(" kB")?.parse().ok())
}

/// From the first and last upward crossings of zero, each placed between its samples.
fn frequency(audio: &[f32]) -> f64 {
    let rising = audio.windows(2).enumerate().filter(|(_, pair)| pair[0] < 0.0 && pair[1] >= 0.0);
    let times: Vec<f64> = rising
        .map(|(frame, pair)| frame as f64 + f64::from(pair[0] / (pair[0] - pair[1])))
        .collect();
    (times.len() - 1) as f64 * RATE as f64 / (times[times.len() - 1] - times[0])
}

#[test]
fn an_hour_leaves_oscillators_on_pitch_and_memory_flat() {
    let synth: &[_] =
        &[("chorus.on", "off"), ("synth.on", "on"), ("synth.gate", "on"), ("synth.method", "sine")];
    let chorus: &[_] =
        &[("chorus.output", "oscillator"), ("chorus.voices", "1"), ("chorus.frequency", "7")];
    for (values, hz) in [(synth, 440.0), (chorus, 7.0)] {
        let mut settings = Settings::default();
        for (id, text) in values {
            let param = Param::find(id).unwrap();
            settings.set(param, diptych::value::parse(param, text).unwrap());
        }
        let mut plugin = common::load();
        plugin.set_all(&settings);
        plugin.activate(RATE as u32, Layout::Stereo, 256).unwrap();

        // Automation runs throughout, on a module that is off.
        let unheard = Param::named("delay.wet");
        let events: Vec<_> =
            (0..100).map(|step| (step * 800, Event::Set(unheard, step as i32))).collect();
        let (mut left, mut right) =
            (vec![0.0; STRETCH_SECONDS * RATE], vec![0.0; STRETCH_SECONDS * RATE]);
        let mut run = |stretches| {
            for _ in 0..stretches {
                left.fill(0.0);
                right.fill(0.0);
                plugin.play(&mut left, &mut right, &events, 256).unwrap();
            }
            (frequency(&left), left.iter().copied().fold(0.0, f32::max), resident_kb())
        };
        let (_, early_level, early_kb) = run(6);
        let (late_hz, late_level, late_kb) = run(3600 / STRETCH_SECONDS);

        assert!((late_hz / hz - 1.0).abs() < 1e-5, "{late_hz} Hz for {hz}");
        assert!(
            (late_level / early_level - 1.0).abs() < 1e-3,
            "from {early_level} to {late_level}"
        );
        match early_kb.zip(late_kb) {
            Some((early, late)) => assert!(late < early + 128, "from {early} to {late} kB"),
            None => eprintln!("skipped: this system doesn't report its memory in /proc"),
        }
    }
}
