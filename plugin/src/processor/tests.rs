//! The audio thread beside a writer of sounds, under a host's transport, and under MIDI's clock.

use std::sync::atomic::{AtomicBool, Ordering};

use diptych_engine::midi::Message;
use diptych_engine::{Cue, Settings};

use super::*;
use crate::tap::Monitor;

const RATE: u32 = 48_000;

fn run(
    processor: &mut Processor,
    frames: usize,
    conditions: Conditions,
    events: impl FnOnce(&mut Block),
) {
    let (mut left, mut right) = (vec![0.25; frames], vec![0.25; frames]);
    processor.process(Channels { left: &mut left, right: Some(&mut right) }, conditions, events);
}

#[test]
fn the_engine_never_has_half_of_a_sound_that_another_thread_is_storing() {
    let all: Vec<_> = Param::all().collect();
    let mut sounds = [Settings::default(), Settings::default()];
    all.iter().for_each(|&param| sounds[1].set(param, param.max_count()));
    assert!(sounds[1].routes_mut().set(diptych::route::parse("lfo1:chorus.depth:9").unwrap()));
    let instance = Arc::new(Instance::default());
    let mut processor = Processor::new(instance.clone(), RATE.into()).unwrap();
    let (done, mut torn) = (AtomicBool::new(false), 0);
    std::thread::scope(|scope| {
        scope.spawn(|| {
            for sound in sounds.iter().cycle().take_while(|_| !done.load(Ordering::Relaxed)) {
                // As a knob that has just been turned would, this marks one for the next block.
                instance.values.modulate(all[fastrand::usize(..all.len())], 0.0);
                instance.replace(sound, &all);
                std::thread::sleep(std::time::Duration::from_micros(20));
            }
        });
        let (mut changes, mut last) = (0, None);
        while changes < 2000 {
            run(&mut processor, 0, Conditions::default(), |_| ());
            let now = sounds.iter().position(|sound| sound == processor.playing.engine.settings());
            torn += usize::from(now.is_none());
            changes += usize::from(std::mem::replace(&mut last, now) != now);
        }
        done.store(true, Ordering::Relaxed);
    });
    assert_eq!(torn, 0);
}

/// The frames at which the engine is told of the song, when the host has this position at each block.
fn told(tempo: f64, position: impl Fn(f64) -> Option<f64>) -> Vec<usize> {
    let instance = Arc::new(Instance::default());
    let mut monitor = Monitor::attach(instance.socket.clone());
    let mut processor = Processor::new(instance, RATE.into()).unwrap();
    for start in (0..7 * RATE).step_by(250) {
        let position = position(f64::from(start) / f64::from(RATE));
        let transport =
            Transport { tempo: Some(tempo), playing: position.is_some(), position, cycle: None };
        run(&mut processor, 250, Conditions { transport, ..Conditions::default() }, |_| ());
        monitor.update();
    }
    let steps = monitor.performance().steps.into_iter();
    steps
        .filter(|(_, step)| matches!(step.cue(), Cue::Play(_) | Cue::Stop))
        .map(|it| it.0)
        .collect()
}

#[test]
fn the_engine_hears_of_starts_stops_jumps_and_drift_and_of_nothing_else() {
    for tempo in [30.0, 87.65, 120.0, 299.99] {
        let beats = |seconds: f64| 17.3 + seconds * tempo / 60.0;
        assert_eq!(told(tempo, |seconds| Some(beats(seconds))), [0], "{tempo}");
        let in_ticks = |seconds| Some((beats(seconds) * 1920.0).floor() / 1920.0);
        assert_eq!(told(tempo, in_ticks), [0], "{tempo} in ticks");
    }
    let played = |seconds| match seconds {
        1.0..2.0 => Some(2.0 * seconds),
        2.0..3.0 => Some(2.0 * seconds + 64.0),
        _ => None,
    };
    assert_eq!(told(120.0, played), [48_000, 96_000, 144_000]);
    assert_eq!(told(120.0, |_| Some(8.0)), [0], "a host that never moves on");
    assert_eq!(told(120.0, |_| Some(f64::NAN)), [0; 0]);
    // The engine's 133.33 BPM loses 1.2 frames a second.
    assert_eq!(told(400.0 / 3.0, |seconds| Some(0.0001 + seconds * 400.0 / 180.0)).len(), 6);
}

#[test]
fn only_the_app_follows_midis_clock() {
    // 100 BPM.
    const PULSE: usize = 1200;
    for (midi_clock, bpm) in [(true, 100.0), (false, 120.0)] {
        let instance = Arc::new(Instance::default());
        let mut processor = Processor::new(instance.clone(), RATE.into()).unwrap();
        let conditions = Conditions { midi_clock, ..Conditions::default() };
        let mut send = |messages: &[Message]| {
            run(&mut processor, PULSE, conditions, |block| {
                block.wait_for(5);
                messages.iter().for_each(|&message| block.receive(5, message));
            });
            (
                processor.playing.engine.settings().value(Param::TEMPO),
                processor.playing.song.position(),
            )
        };
        (0..48).for_each(|_| _ = send(&[Message::Clock]));
        send(&[Message::Start, Message::Clock]);
        instance.replace(&Settings::default(), &[Param::TEMPO]);
        instance.call_host();
        let (tempo, position) = (1..96).map(|_| send(&[Message::Clock])).last().unwrap();
        assert_eq!(tempo, bpm);
        let frames = position.map(|beats| (beats * 24.0 * PULSE as f64).round() as usize);
        assert_eq!(frames, midi_clock.then_some(96 * PULSE - 5));

        send(&[Message::Stop]);
        assert_eq!((0..48).map(|_| send(&[])).last(), Some((bpm, None)), "its tempo stays");
    }
}
