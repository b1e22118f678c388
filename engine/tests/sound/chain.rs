//! The chain: its order, its global parameters and its clock.

use crate::every_parameter::{ALLOWED, click, steady_sine};
use crate::measure::*;
use crate::rig::*;
use diptych_engine::{Engine, Error, Module, Param, Sample, Settings, memory_need};

#[test]
fn modules_that_are_off_pass_the_input_exactly() {
    let input = noise(RATE, 0.2, 15.9);
    assert_eq!(samples(&left(RATE, "", &input)), samples(&input));
    let all: String = Module::all().map(|module| module.id().to_owned() + " ").collect();
    let mut rig = Rig::new(RATE, &sound(&all));
    let [output, _] = rig.play_changing(&input, 3000, |rig| rig.0.load(&sound("")));
    assert_eq!(samples(&output[4600..]), samples(&input[4600..]));
}

#[test]
fn gains_and_mute_scale_the_output() {
    let input = sine(RATE, 0.1, 440.0, 0.9);
    assert_near(
        db(rms(&left(RATE, "input.gain=24 output.gain=-30", &input)) / rms(&input)),
        -6.0,
        1e-4,
        "gain",
    );
    assert_eq!(peak(&left(RATE, "chorus output.mute=1", &input)), 0.0);
    assert_near(
        peak(&left(RATE, "input.gain=24 output.gain=24", &input)),
        16.0,
        1e-6,
        "saturation",
    );
}

#[test]
fn slots_order_the_chain_and_ties_keep_the_default_order() {
    let input = plucks(RATE, 0.5);
    let (first, second) = ("drive gain=20", "flanger");
    let in_turn = |a: &str, b: &str| {
        let [left, right] = render(RATE, a, &input);
        Rig::new(RATE, &sound(b)).play_stereo([&left, &right])
    };
    assert_eq!(
        render(RATE, &format!("{first} slot=7 {second} slot=7"), &input),
        in_turn(first, second)
    );
    assert_eq!(
        render(RATE, &format!("{first} slot=8 {second} slot=7"), &input),
        in_turn(second, first)
    );
    let released = "synth gate compressor wah pitch drive eq phaser flanger chorus rotary tremolo delay reverb agc limiter";
    let order = Settings::default().order();
    assert!(
        released.split(' ').is_sorted_by_key(|id| order.iter().position(|m| m.id() == id).unwrap())
    );
    assert!(order.into_iter().eq(Module::all()));
}

#[test]
fn any_order_of_up_to_32_modules_has_slots() {
    let slots = |length| {
        let order: Vec<_> = Module::all().cycle().take(length).collect();
        Module::slots_for(&order).map(|(_, count)| count).collect::<Vec<_>>()
    };
    for length in 0..=32 {
        let slots = slots(length);
        assert!(slots.len() == length && slots.is_sorted_by(|a, b| a < b), "{slots:?}");
        assert!(slots.iter().all(|slot| (1..=32).contains(slot)), "{slots:?}");
    }
    assert_eq!(slots(16), (1..=16).map(|place| 2 * place).collect::<Vec<_>>());

    let (mut settings, mut order) = (Settings::default(), Settings::default().order());
    for seed in 0..20 {
        fastrand::Rng::with_seed(seed).shuffle(&mut order);
        Module::slots_for(&order).for_each(|(slot, count)| settings.set(slot, count));
        assert_eq!(settings.order(), order);
    }
}

#[test]
fn a_whole_chain_reverses_without_a_click_and_ends_in_its_new_order() {
    let forward = sound("compressor eq band2.gain=6 phaser chorus tremolo delay time=50 reverb");
    let mut backward = forward.clone();
    Module::all().for_each(|module| backward.set(module.slot(), 32 - module.index() as i32));
    let output = Rig::new(RATE, &forward)
        .play_changing(&steady_sine(1.0), 20_000, |rig| rig.0.load(&backward));
    assert!(click(&output) < ALLOWED);

    let mut rig = Rig::new(RATE, &sound("drive gain=30 level=0 limiter ceiling=-20"));
    let [output, _] =
        rig.play_changing(&steady_sine(1.0), 20_000, |rig| rig.set("limiter.slot", 1.0));
    assert!(peak(&output[..20_000]) <= 0.1 && peak(&output[30_000..]) > 0.9);
}

#[test]
fn no_old_tail_returns() {
    for words in [
        "chorus feedback=95",
        "flanger feedback=95",
        "delay feedback=95 time=2000",
        "reverb decay=30",
        "pitch",
        "wah q=20",
    ] {
        let mut rig = Rig::new(RATE, &sound(words));
        rig.play(&noise(RATE, 2.1, 0.5));
        rig.0.load(&sound(""));
        rig.play(&silence(RATE, 0.02));
        rig.0.load(&sound(words));
        assert_eq!(peak(&rig.play(&silence(RATE, 2.5)).concat()), 0.0, "{words}");
        assert!(
            rig.play(&plucks(RATE, 2.1))[0] != left(RATE, "", &plucks(RATE, 2.1)),
            "{words} is on again"
        );
    }
}

#[test]
fn a_change_starts_at_the_next_tick() {
    let [output, _] = Rig::new(RATE, &sound(""))
        .play_changing(&[0.5; 9600], 70, |rig| rig.set("output.gain", -20.0));
    assert_eq!(output.iter().position(|&x| x != 0.5), Some(97));
    assert_near(output[9599], 0.05, 1e-7, "the end of the glide");
}

#[test]
fn bypass_fades_and_then_passes_floats_untouched() {
    let mut rig = Rig::new(RATE, &sound("chorus reverb input.gain=6"));
    rig.play(&plucks(RATE, 0.1));
    rig.0.set(Param::BYPASS, 1);
    rig.play(&silence(RATE, 0.02));
    let floats = [1e-30, -0.0, 0.123_456_79, 100.0, f32::NAN, 1e-40];
    let (mut left, mut right) = (floats, floats);
    rig.0.process_f32(&mut left, &mut right);
    assert_eq!(
        left.map(f32::to_bits),
        [1e-30, -0.0, 0.123_456_79, 100.0, 0.0, 0.0].map(f32::to_bits)
    );
}

#[test]
fn a_wrong_rate_or_too_little_memory_is_an_error() {
    let new =
        |rate, fast| Engine::new(rate, vec![Sample::ZERO; fast], vec![Sample::ZERO; 1 << 20]).err();
    let need = memory_need(RATE);
    assert_eq!(new(999, 1 << 20), Some(Error::Rate(999)));
    assert_eq!(new(RATE, need.fast - 1), Some(Error::Memory(need)));
    assert_eq!(new(RATE, need.fast), None);
    println!("memory at 48 kHz: {need:?}, and {} bytes of state", size_of::<Engine<Vec<Sample>>>());
}
