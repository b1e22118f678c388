//! The tail that a host is told, and sleep.

use super::isolation::isolated;
use super::*;

in_each_format! { the_tail_is_right_whenever_the_host_asks }

const SECOND: usize = RATE as usize;

fn tail_frames(sound: &Settings, rate: u32) -> u32 {
    sound.tail_seconds().map_or(u32::MAX, |seconds| (seconds * f64::from(rate)).ceil() as u32)
}

fn the_tail_is_right_whenever_the_host_asks(format: Format) {
    let mut sound = settings(&[("reverb.on", "on"), ("reverb.decay", "4")]);
    let mut track = start(format, &sound, Pace::RealTime);
    assert!(tail_frames(&sound, RATE) > 4 * RATE);
    assert_eq!(track.plugin.tail(), tail_frames(&sound, RATE), "after activation");
    track.play(noise(9, 512), 512);
    track.on_audio_thread(|stream| stream.stop());
    assert_eq!(track.plugin.tail(), tail_frames(&sound, RATE), "after a stop");
    track.activate(96_000, Pace::RealTime);
    assert_eq!(track.plugin.tail(), tail_frames(&sound, 96_000), "at a new rate");

    for (id, count) in [("delay.on", 1), ("reverb.on", 0), ("synth.on", 1), ("synth.gate", 1)] {
        let param = Param::named(id);
        sound.set(param, count);
        track.log.clear_calls();
        track.play(
            Block { changes: vec![(7, Change::count(param, count))], ..silence(SECOND) },
            512,
        );
        assert_eq!(track.plugin.tail(), tail_frames(&sound, 96_000), "{id}");
        // VST3 has no way to announce it.
        assert!(format == Format::Vst3 || track.log.calls() == [Call::TailChanged], "{id}");
    }
    assert_eq!(track.plugin.tail(), u32::MAX);
}

/// Whether the plugin is asleep after ten seconds of silence with the transport stopped.
fn sleeps(track: &mut Track) -> bool {
    track.play(Block { stopped: true, ..silence(10 * SECOND) }, 512);
    track.on_audio_thread(|stream| stream.is_asleep())
}

#[test]
fn clap_sleeps_once_its_tail_is_over_and_wakes_for_sound() {
    isolated(|| {
        let sound = settings(&[("delay.on", "on"), ("delay.time", "2 s"), ("delay.feedback", "0")]);
        let mut track = start(Format::Clap, &sound, Pace::RealTime);
        let mut input = Block { stopped: true, ..noise(10, 4800) };
        input.audio.iter_mut().for_each(|side| side.resize(10 * SECOND, 0.0));
        let wanted = expected(&sound, &input.audio, Vec::new());
        assert_same(&track.play(input.clone(), 512), &wanted, "with its echo");
        assert!(sleeps(&mut track));
        assert!(track.play(input, 512)[0][2 * SECOND + 100] != 0.0);
    });
}

#[test]
fn clap_stays_awake_for_a_held_note_and_wakes_for_a_drone() {
    isolated(|| {
        let drone = settings(&[("synth.on", "on"), ("synth.gate", "on")]);
        let drone = start(Format::Clap, &drone, Pace::RealTime).plugin.save();
        let mut track = start(Format::Clap, &settings(&[("synth.on", "on")]), Pace::RealTime);
        for (change, asleep) in [(Change::NoteOn(60), false), (Change::NoteOff(60), true)] {
            track.play(Block { changes: vec![(0, change)], ..silence(64) }, 64);
            assert_eq!(sleeps(&mut track), asleep, "{change:?}");
        }
        assert!(track.plugin.load(&drone));
        assert!(!sleeps(&mut track));
    });
}

#[test]
fn clap_bounces_the_same_bits_after_sleeping_and_across_long_silences() {
    isolated(|| {
        // Silence, sound, silence and sound: the chorus's oscillators must run through it all.
        let mut input = silence(0);
        for part in [silence(5 * SECOND), noise(11, 4801), silence(5 * SECOND), noise(12, 4800)] {
            input.audio.iter_mut().zip(part.audio).for_each(|(all, part)| all.extend(part));
        }
        let wanted = expected(&Settings::default(), &input.audio, Vec::new());
        let mut track = start(Format::Clap, &Settings::default(), Pace::RealTime);
        assert!(sleeps(&mut track));
        track.on_audio_thread(|stream| stream.reset());
        assert_same(&track.play(input.clone(), 500), &wanted, "in real time");

        assert!(sleeps(&mut track));
        track.activate(RATE, Pace::Offline);
        assert_same(&track.play(Block { stopped: true, ..input }, 500), &wanted, "offline");
    });
}
