//! The A/B's audition replaces the track only while someone is listening to it.

use super::*;

in_each_format! {
    hiding_the_window_ends_it,
    bypass_ends_it,
    an_offline_bounce_never_has_it,
}

const COMPARE_A_RIFF: (i16, i16) = (665, 189);
const LISTEN_TO_A: (i16, i16) = (610, 637);

/// Whether half a second of silence ends with sound.
fn replaces_the_track(track: &mut Track) -> bool {
    track.play(silence(24_000), 512)[0][12_000..].iter().any(|&x| x != 0.0)
}

fn auditioning(format: Format) -> (Track, Panel) {
    let mut track = start(format, &Settings::default(), Pace::RealTime);
    let panel = Panel::open(&mut track);
    panel.click(&mut track, HARDWARE_PAGE);
    panel.click(&mut track, COMPARE_A_RIFF);
    wait_for(&mut track, "the audition", |track| {
        panel.click(track, LISTEN_TO_A);
        replaces_the_track(track)
    });
    (track, panel)
}

fn hiding_the_window_ends_it(format: Format) {
    let (mut track, panel) = auditioning(format);
    panel.set_visible(false);
    wait_for(&mut track, "the track", |track| !replaces_the_track(track));
    panel.set_visible(true);
    panel.wait_until_drawn(&mut track);
    assert!(!replaces_the_track(&mut track), "it came back by itself");
    panel.click(&mut track, LISTEN_TO_A);
    wait_for(&mut track, "the audition to start again", replaces_the_track);
    panel.close(&mut track);
}

fn bypass_ends_it(format: Format) {
    let (mut track, panel) = auditioning(format);
    let input = Block { changes: vec![(0, Change::count(Param::BYPASS, 1))], ..noise(3, 9600) };
    let output = track.play(input.clone(), 512);
    let after_the_fade = |audio: Stereo| audio.map(|side| side[4800..].to_vec());
    assert_same(&after_the_fade(output), &after_the_fade(input.audio), "in bypass");
    panel.close(&mut track);
}

fn an_offline_bounce_never_has_it(format: Format) {
    let (mut track, panel) = auditioning(format);
    track.activate(RATE, Pace::Offline);
    let input = noise(4, 9600);
    let wanted = expected(&Settings::default(), &input.audio, Vec::new());
    assert_same(&track.play(input, 512), &wanted, "the bounce");
    panel.close(&mut track);
}
