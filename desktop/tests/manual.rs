//! The settings that `docs/effects.md` says to try, through the command.

mod support;

use diptych_engine::{Module, Param, Preset};
use realfft::RealFftPlanner;
use support::Folder;

const PAGE: &str = include_str!("../../docs/effects.md");
const RATE: usize = 48_000;
const WINDOW: usize = 2048;
/// A change counts if it moves this share of the sound's [`levels`] by [`CLEAR_DB`].
const CLEAR_SHARE: f64 = 0.05;
const CLEAR_DB: f64 = 3.0;
const FAINTEST_DB: f64 = -75.0;

/// The rest of the paragraph that starts with `start`, under a module's heading.
fn paragraph(module: Module, start: &str) -> String {
    let page = PAGE.replace('\r', "");
    let heading = format!("{}\n", module.name());
    let section = page.split("\n## ").find(|section| section.starts_with(&heading));
    let found = section.and_then(|text| text.split("\n\n").find_map(|it| it.strip_prefix(start)));
    found.unwrap_or_else(|| panic!("{} has no `{start}`", module.name())).replace('\n', " ")
}

/// Each control is named as the panel labels it, and has its value between backticks.
fn options_to_try(module: Module) -> Vec<String> {
    let text = paragraph(module, "**Try** ");
    let (settings, _) = text.split_once("`: ").expect("a colon follows the last value");
    let option = |setting: &str| {
        let (label, value) = setting.split_once(" `").expect("a value follows each label");
        let name = format!("{} {label}", module.name());
        let param = Param::all().find(|param| param.name() == name);
        format!("--set={}={value}", param.unwrap_or_else(|| panic!("there is no {name}")).id())
    };
    settings.split("`, ").map(option).collect()
}

/// In dBFS, for each channel, moment and third of an octave from 70 Hz to 11 kHz.
fn levels(frames: &[[f64; 2]]) -> Vec<f64> {
    let transform = RealFftPlanner::new().plan_fft_forward(WINDOW);
    let edge = |band: i32| (3.0 * (f64::from(band) / 3.0).exp2()).round() as usize;
    let hann = |n: usize| (std::f64::consts::PI * n as f64 / WINDOW as f64).sin().powi(2);
    let (mut levels, mut bins) = (Vec::new(), transform.make_output_vec());
    for (window, side) in frames.chunks_exact(WINDOW).flat_map(|window| [(window, 0), (window, 1)])
    {
        let mut samples: Vec<_> = (0..WINDOW).map(|n| window[n][side] * hann(n)).collect();
        transform.process(&mut samples, &mut bins).unwrap();
        levels.extend((0..22).map(|band| {
            let power: f64 = bins[edge(band)..edge(band + 1)].iter().map(|x| x.norm_sqr()).sum();
            10.0 * (power / (WINDOW as f64 / 4.0).powi(2) + 1e-12).log10()
        }));
    }
    levels
}

/// The share of levels that differ clearly, apart from a change in the whole sound's.
fn change(before: &[[f64; 2]], after: &[[f64; 2]]) -> f64 {
    let pairs = levels(before).into_iter().zip(levels(after));
    let mut steps: Vec<_> =
        pairs.filter(|(a, b)| a.max(*b) > FAINTEST_DB).map(|(a, b)| b - a).collect();
    steps.sort_by(f64::total_cmp);
    let median = steps[steps.len() / 2];
    steps.iter().filter(|&step| (step - median).abs() > CLEAR_DB).count() as f64
        / steps.len() as f64
}

#[test]
fn each_setting_to_try_clearly_changes_a_guitar_without_clipping() {
    // The riff and a rest, over a pickup's hiss.
    let (folder, mut dice) = (Folder::new(), fastrand::Rng::with_seed(1));
    let [mut take, _] = diptych::riff::riff(RATE as u32).to_f32();
    take.resize(5 * RATE, 0.0);
    folder.write_mono("in.wav", take.iter().map(|&x| f64::from(x) + 0.01 * (dice.f64() - 0.5)));
    let render = |options: &[String]| {
        let mut command = folder.command("diptych render in.wav out.wav --preset Empty --tail 0");
        let output = command.args(options).output().unwrap();
        assert!(output.status.success(), "{options:?}: {output:?}");
        folder.frames("out.wav")
    };
    let dry = render(&[]);
    assert_eq!(change(&dry, &render(&["--set=output.gain=-6".into()])), 0.0);

    let mut faults = Vec::new();
    for module in Module::all() {
        let on = vec![format!("--set={}=on", module.on().id())];
        let (plain, tried) = (render(&on), render(&[on, options_to_try(module)].concat()));
        let peak = tried.as_flattened().iter().fold(0.0, |peak, x| x.abs().max(peak));
        let (from_dry, from_plain) = (change(&dry, &tried), change(&plain, &tried));
        let line = format!(
            "{}: {from_dry:.2} from the dry sound, {from_plain:.2} from its defaults, peak {peak:.2}",
            module.name()
        );
        println!("{line}");
        faults.extend((from_dry < CLEAR_SHARE || tried == plain || peak >= 1.0).then_some(line));
    }
    assert_eq!(faults, [""; 0]);
}

#[test]
fn each_effect_names_presets_that_use_it() {
    for module in Module::all() {
        let text = paragraph(module, "Hear it in ");
        assert!(text.contains('*'), "{} names no preset", module.name());
        for name in text.split('*').skip(1).step_by(2) {
            let is_on = Preset::find(name).map(|preset| preset.settings().get(module.on()) == 1);
            assert_eq!(is_on, Some(true), "{name}, under {}", module.name());
        }
    }
}
