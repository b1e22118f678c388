//! A new sound over the old one's trails.

use super::isolation::isolated;
use super::*;

in_each_format! {
    a_loaded_state_is_one_change_and_its_trail_counts_in_the_tail,
    a_preset_and_its_undo_in_the_panel_let_the_echo_ring,
}

const SECOND: usize = RATE as usize;
const NEXT_PRESET: (i16, i16) = (357, 25);

fn echo(time: &str) -> Settings {
    let delay = [("delay.on", "on"), ("delay.trails", "on"), ("delay.feedback", "40")];
    settings(&[&delay[..], &[("chorus.on", "off"), ("delay.time", time)]].concat())
}

/// The frames up to the last that isn't silent.
fn length(audio: &Stereo) -> usize {
    audio[0].iter().rposition(|&x| x != 0.0).map_or(0, |last| last + 1)
}

fn a_loaded_state_is_one_change_and_its_trail_counts_in_the_tail(format: Format) {
    let (old, mut new) = (echo("700 ms"), echo("50 ms"));
    assert!(new.routes_mut().set(diptych::route::parse("lfo1:output.gain:5").unwrap()));
    let state = start(format, &new, Pace::RealTime).plugin.save();
    let own = start(format, &new, Pace::RealTime).plugin.tail();
    let (first, mut input) = (noise(1, 9000), noise(1, 9000).audio);
    input.iter_mut().for_each(|side| side.resize(20 * SECOND, 0.0));
    let wanted = performed(&old, &input, vec![(9000, Step::preset(new))]);

    let mut track = start(format, &old, Pace::RealTime);
    let before = track.play(first, 512);
    assert!(track.plugin.load(&state));
    let during = track.play(silence(512), 512);
    let tail = track.plugin.tail() as usize;
    track.log.clear_calls();
    let after = track.play(silence(20 * SECOND - 9512), 512);
    let played = [0, 1].map(|side| [&before[side][..], &during[side], &after[side]].concat());
    assert_same(&played, &wanted, "across the load");

    let rung = length(&played) - 9000;
    assert!(own < rung as u32 && rung <= tail && tail < 2 * rung, "{own}, {rung}, {tail}");
    assert_eq!(track.plugin.tail(), own, "once the trail has ended");
    assert!(format == Format::Vst3 || track.log.calls().len() <= 2, "{:?}", track.log.calls());
}

fn a_preset_and_its_undo_in_the_panel_let_the_echo_ring(format: Format) {
    let mut track = start(format, &echo("1 s"), Pace::RealTime);
    let panel = Panel::open(&mut track);
    // The first sound comes back by undo, and then goes again by redo.
    for (button, loses_the_delay) in [(NEXT_PRESET, true), (UNDO, false), (REDO, true)] {
        track.on_audio_thread(|stream| stream.reset());
        track.play(noise(2, 4800), 512);
        let before = saved(&mut track);
        panel.click(&mut track, button);
        wait_for(&mut track, "the new sound", |track| saved(track)["params"] != before["params"]);
        assert_eq!(track.value(Param::named("delay.on")) == 0.0, loses_the_delay);
        let [rest, _] = track.play(silence(2 * SECOND), 512);
        let loudest = rest[SECOND - 4800..SECOND].iter().fold(0.0, |top, x| x.abs().max(top));
        assert_eq!(loudest > 0.05, loses_the_delay, "an echo of {loudest}");
    }
    panel.close(&mut track);
}

#[test]
fn clap_sleeps_only_after_a_trail() {
    isolated(|| {
        let (sound, switch) = (echo("2 s"), Param::named("delay.on"));
        let changes = vec![(4800, Change::count(switch, 0))];
        let mut input = Block { stopped: true, changes, ..noise(3, 4800) };
        input.audio.iter_mut().for_each(|side| side.resize(50 * SECOND, 0.0));
        let wanted = expected(&sound, &input.audio, vec![(4800, Event::Set(switch, 0))]);
        assert!(length(&wanted) > 15 * SECOND);
        let mut track = start(Format::Clap, &sound, Pace::RealTime);
        assert_same(&track.play(input, 512), &wanted, "the trail");
        assert!(track.on_audio_thread(|stream| stream.is_asleep()));
    });
}
