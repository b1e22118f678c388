//! Modulation that keeps its place in the song, wherever and however that is played.

use diptych_engine::Beats;

use super::*;

in_each_format! {
    a_bounce_from_the_start_has_the_bits_of_a_render,
    playing_from_any_place_gives_the_bounces_modulation_unless_the_lock_is_off,
    a_loop_goes_round_in_the_middle_of_a_block,
    a_tempo_that_the_engine_cannot_hold_stays_on_the_hosts_beat,
}

const SECOND: usize = RATE as usize;
/// The frames in a beat at 120 BPM.
const BEAT: usize = SECOND / 2;
/// Long enough for the crossfade to a new phase.
const SETTLING: usize = SECOND / 5;

/// Its output for a steady input is its wave.
fn tremolo(lock: &str, sync: &str) -> Settings {
    let wave = [("tremolo.on", "on"), ("tremolo.depth", "100"), ("tremolo.rate", "1.7")];
    settings(
        &[&wave[..], &[("chorus.on", "off"), ("tremolo.sync", sync), ("song_lock", lock)]].concat(),
    )
}

fn steady(frames: usize, song: Song) -> Block {
    Block { audio: [vec![0.5; frames], vec![0.5; frames]], song, ..Block::default() }
}

fn distance(a: &[f32], b: &[f32]) -> f32 {
    a.iter().zip(b).map(|(a, b)| (a - b).abs()).fold(0.0, f32::max)
}

fn play_at(frame: usize, beats: f64) -> (usize, Step) {
    (frame, Cue::Play(Beats::from_num(beats)).into())
}

fn a_bounce_from_the_start_has_the_bits_of_a_render(format: Format) {
    let mut track = load(format);
    for (tempo, ticks, block) in
        [(120.0, None, 500), (97.31, None, 33), (143.0, Some(1920.0), 1024)]
    {
        for lock in ["synced", "all"] {
            let mut sound = tremolo(lock, "1/8");
            sound.set(Param::named("chorus.on"), 1);
            sound.set(Param::TEMPO, Param::TEMPO.count(tempo));
            let input =
                Block { song: Song { tempo, ticks, ..Song::default() }, ..noise(1, 3 * SECOND) };
            let wanted = performed(&sound, &input.audio, vec![play_at(0, 0.0)]);
            track.set_all(&sound);
            track.activate(RATE, Pace::Offline);
            assert_same(&track.play(input, block), &wanted, &format!("{lock} at {tempo}"));
        }
    }
}

fn playing_from_any_place_gives_the_bounces_modulation_unless_the_lock_is_off(format: Format) {
    let mut track = load(format);
    for (lock, sync, locked) in [
        ("synced", "1/4", true),
        ("all", "1/4", true),
        ("all", "off", true),
        ("synced", "off", false),
        ("off", "1/4", false),
    ] {
        track.set_all(&tremolo(lock, sync));
        track.activate(RATE, Pace::Offline);
        let [bounce, _] = track.play(steady(40 * BEAT, Song::default()), 4096);
        track.activate(RATE, Pace::RealTime);
        let mut worst = 0.0f32;
        // Each bar, and places between beats. Every other one is jumped to while the song plays.
        for (turn, start) in
            (0..9).map(|bar| 4 * BEAT * bar).chain([777, 30_001, 500_003]).enumerate()
        {
            let idle = if turn % 2 == 0 { 84_000 + 1234 * turn } else { 0 };
            track.play(Block { stopped: true, ..steady(idle, Song::default()) }, 512);
            let [played, _] = track.play(steady(SECOND, Song::default().after(start, RATE)), 480);
            worst = worst.max(distance(&played[SETTLING..], &bounce[start + SETTLING..]));
        }
        println!("{lock}, sync {sync}: {worst:e}");
        assert!(if locked { worst < 1e-5 } else { worst > 0.2 }, "{lock}, sync {sync}: {worst}");
    }
}

fn a_loop_goes_round_in_the_middle_of_a_block(format: Format) {
    // No whole number of either wave's cycles, of ticks or of blocks.
    const LENGTH: usize = 31_501;
    let cycle = [4.0, 4.0 + LENGTH as f64 / BEAT as f64];
    let song = Song { position: cycle[0], cycle: Some(cycle), ..Song::default() };
    let mut track = load(format);
    for (lock, sync) in [("synced", "1/4"), ("all", "off")] {
        let (sound, input) = (tremolo(lock, sync), steady(4 * LENGTH, song));
        let passes = (0..4).map(|pass| pass * LENGTH);
        let wanted =
            performed(&sound, &input.audio, passes.clone().map(|at| play_at(at, 4.0)).collect());
        // A CLAP host may say where its loop goes round, or only that it has one.
        let said: Vec<_> = passes.clone().map(|at| (at, Change::Song(song))).collect();
        for (block, changes) in [(8192, vec![]), (8192, said.clone()), (100, vec![]), (33, said)] {
            track.set_all(&sound);
            track.activate(RATE, Pace::RealTime);
            let played = track.play(Block { changes, ..input.clone() }, block);
            assert_same(&played, &wanted, &format!("{lock} in blocks of {block}"));
            let first = &played[0][SETTLING..LENGTH];
            assert!(passes.clone().all(|at| distance(&played[0][at + SETTLING..], first) < 1e-5));
        }
    }
}

fn a_tempo_that_the_engine_cannot_hold_stays_on_the_hosts_beat(format: Format) {
    let mut track = load(format);
    // Between two of the engine's tempos, and past the last, where it plays at 300 BPM.
    for (tempo, beat) in [(60.0 * 48_000.0 / 21_601.0, 21_601), (450.0, 9600)] {
        track.set_all(&tremolo("synced", "1/4"));
        track.activate(RATE, Pace::RealTime);
        let [played, _] = track.play(steady(100 * beat, Song { tempo, ..Song::default() }), 1000);
        let slip = distance(&played[beat..2 * beat], &played[99 * beat..]);
        let a_frame = distance(&played[beat..2 * beat], &played[beat + 1..]);
        assert!(slip < 2.5 * a_frame, "{} frames at {tempo}", slip / a_frame);
    }
}
