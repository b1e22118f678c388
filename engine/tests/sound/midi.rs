//! MIDI, from bytes to sound.

use crate::measure::*;
use crate::rig::*;
use diptych_engine::midi::{Message, Parser, Receiver};
use diptych_engine::{Controllers, Cue, Event, Kind, Param};

fn parse(bytes: &[u8]) -> Vec<Message> {
    let mut parser = Parser::default();
    bytes.iter().filter_map(|&byte| parser.feed(byte)).collect()
}

fn send(rig: &mut Rig, bytes: &[u8]) {
    let controllers = *rig.0.settings().controllers();
    for message in parse(bytes) {
        Receiver::default().take(message, 0.0, &controllers, |cue| rig.0.cue(cue));
    }
}

#[test]
fn bytes_make_messages_with_running_status_sysex_and_clock_anywhere() {
    #[rustfmt::skip]
    let bytes = [
        60, 100,                        // the end of a message that began before
        0x93, 60, 100, 62, 0,           // two notes
        0xf0, 1, 2, 3, 0xf7, 64, 64,    // SysEx, which ends the running status
        0xe0, 0, 64, 0xd0, 9,           // a bend and pressure, which are of no use
        0xc0, 5, 6,
        0xb1, 11, 0xf2, 4, 1, 7, 7,     // a controller that is cut off
        0xf0, 1, 0xb2, 7, 8,            // SysEx with no end
    ];
    let wanted = [
        Message::NoteOn { channel: 3, note: 60, velocity: 100 },
        Message::NoteOn { channel: 3, note: 62, velocity: 0 },
        Message::Program { channel: 0, number: 5 },
        Message::Program { channel: 0, number: 6 },
        Message::SongPosition(132),
        Message::Control { channel: 2, number: 7, value: 8 },
    ];
    for at in 0..=bytes.len() {
        let mut found = parse(&[&bytes[..at], &[0xf8, 0xfe], &bytes[at..]].concat());
        found.remove(found.iter().position(|&message| message == Message::Clock).unwrap());
        assert_eq!(found, wanted);
    }
    let mut random = fastrand::Rng::with_seed(0);
    let noise: Vec<_> = (0..100_000).map(|_| random.u8(..)).collect();
    assert!(parse(&[&noise[..], &bytes[2..]].concat()).ends_with(&wanted));
}

#[test]
fn controllers_set_their_parameters_over_the_whole_range() {
    let mut rig = Rig::new(RATE, &sound(""));
    send(&mut rig, &[0xb5, 11, 127, 16, 0, 17, 64, 18, 127, 19, 1, 20, 99]);
    assert_eq!(rig.0.settings(), &sound("expression=100 macro2=50.4 macro3=100 macro4=0.8"));

    for param in Param::all() {
        let mut map = Controllers::default();
        map.set(64, Some(param));
        let mut counts: Vec<_> = (0..128).map(|value| map.apply(64, value).unwrap().1).collect();
        assert!(counts.is_sorted() && counts[0] == param.min_count(), "{param:?}");
        assert_eq!(counts[127], param.max_count());
        if param.kind() == Kind::Switch {
            assert_eq!(counts[63..65], [0, 1]);
        }
        counts.dedup();
        assert!(param.kind() == Kind::Number || counts.len() as i32 == param.max_count() + 1);
    }
}

#[test]
fn the_sustain_pedal_holds_notes_and_cc_120_and_123_stop_them() {
    let level = |rig: &mut Rig, seconds| peak(second_half(&rig.play(&silence(RATE, seconds))[0]));
    let mut rig = Rig::new(RATE, &sound("synth level=0 release=20"));
    for (bytes, sounds) in [
        (&[0x90, 69, 127, 0xb0, 64, 127, 0x80, 69, 0][..], true),
        (&[0x90, 69, 127, 0xb0, 64, 0], true),
        (&[0xb0, 64, 64, 0x80, 69, 0], true),
        (&[0xb0, 64, 63], false),
        (&[0xb0, 64, 127, 0x90, 60, 127, 60, 0, 62, 127], true),
        (&[0xb0, 123, 0], false),
        (&[0x90, 60, 127, 60, 0], true),
        (&[0xb0, 121, 0], false),
    ] {
        send(&mut rig, bytes);
        assert_eq!(level(&mut rig, 0.2) > 0.0, sounds, "{bytes:x?}");
    }

    let mut rig = Rig::new(RATE, &sound("synth level=0 release=5000"));
    for (stop, rings) in [(120, false), (123, true), (120, false)] {
        send(&mut rig, &[0x90, 69, 127]);
        assert!(level(&mut rig, 0.1) > 0.9);
        send(&mut rig, &[0xb0, stop, 0]);
        assert_eq!(level(&mut rig, 0.2) > 0.0, rings, "CC {stop}");
    }
}

/// Each cue that a clock gives, with its time. Pulses come up to a millisecond late.
fn follow(
    start: &[Message],
    tempo: impl Fn(f64) -> f64,
    seconds: f64,
) -> Vec<(f64, f64, Cue<'static>)> {
    let (mut receiver, mut cues, map) = (Receiver::default(), Vec::new(), Controllers::default());
    let (mut random, mut time, mut beats) = (fastrand::Rng::with_seed(0), 0.0, 0.0);
    start.iter().for_each(|&message| _ = receiver.take(message, 0.0, &map, |_| ()));
    while time < seconds {
        let heard = 1000.0 + time + 0.001 * random.f64();
        receiver.take(Message::Clock, heard, &map, |cue| cues.push((time, beats, cue)));
        (time, beats) = (time + 2.5 / tempo(time), beats + 1.0 / 24.0);
    }
    assert!(receiver.tempo(1000.0 + time).is_some() && receiver.tempo(1001.0 + time).is_none());
    cues
}

fn tempos(cues: &[(f64, f64, Cue)]) -> Vec<(f64, f64)> {
    let tempo = |&(time, _, cue): &(f64, f64, Cue)| match cue {
        Cue::Event(Event::Set(Param::TEMPO, count)) => Some((time, Param::TEMPO.value(count))),
        _ => None,
    };
    cues.iter().filter_map(tempo).collect()
}

#[test]
fn a_jittery_clock_gives_a_steady_tempo_and_the_position() {
    let (mut worst, mut furthest) = (0.0_f64, 0.0_f64);
    for bpm in [30.0, 61.3, 97.0, 120.0, 178.5, 240.0, 300.0] {
        let cues = follow(&[Message::SongPosition(32), Message::Continue], |_| bpm, 60.0);
        assert!(tempos(&cues)[0].0 < 0.6 * 60.0 / bpm);
        for (_, found) in tempos(&cues).into_iter().filter(|(time, _)| time * bpm / 60.0 > 4.0) {
            worst = worst.max((found / bpm - 1.0).abs());
        }
        assert!(matches!(cues[0].2, Cue::Play(_)));
        for (_, beats, cue) in cues {
            if let Cue::Play(position) = cue {
                furthest =
                    furthest.max((position.to_num::<f64>() - 8.0 - beats).abs() * 60.0 / bpm);
            }
        }
    }
    assert_under(100.0 * worst, 0.1, "a clock's tempo, off by percent");
    assert_under(1000.0 * furthest, 1.0, "its position, off by ms");
    assert!(!follow(&[], |_| 120.0, 2.0).iter().any(|(.., cue)| matches!(cue, Cue::Play(_))));
    let restarted = follow(&[Message::SongPosition(32), Message::Start], |_| 120.0, 1.0);
    assert_eq!(restarted[0].2, Cue::Play(Default::default()));
}

#[test]
fn a_clock_s_new_tempo_is_followed() {
    for (from, to) in [(120.0, 60.0), (60.0, 200.0), (120.0, 126.0), (120.0, 119.0), (300.0, 280.0)]
    {
        let cues = follow(&[], |time| if time < 10.0 { from } else { to }, 20.0);
        let last_wrong =
            tempos(&cues).into_iter().rfind(|(_, found)| (found / to - 1.0).abs() > 0.005);
        assert_under((last_wrong.unwrap().0 - 10.0) * to / 60.0, 6.0, "beats to a new tempo");
    }
}
