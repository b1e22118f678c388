//! Everything at once, in several instances. `DIPTYCH_SEED` picks another storm.

use super::*;

in_each_format! { a_storm_leaves_every_instance_sound }

const INSTANCES: usize = 3;
const ACTIONS: usize = 400;

fn random_param(rng: &mut Rng) -> Param {
    rng.choice(Param::all()).unwrap()
}

fn random_block(rng: &mut Rng) -> Block {
    let frames = rng.usize(1..300);
    let change = |_| {
        let change = match rng.u8(..10) {
            0 => Change::NoteOn(rng.u8(60..63)),
            1 => Change::NoteOff(rng.u8(60..63)),
            2 => Change::Modulation(random_param(rng), rng.f64() - 0.5),
            3..5 => Change::Value(DEPTH, rng.f64()),
            5 => Change::Control { channel: 0, number: rng.u8(..128), value: rng.u8(..128) },
            _ => Change::Value(random_param(rng), rng.f64()),
        };
        (rng.usize(..frames), change)
    };
    let mut changes: Vec<_> = (0..8).map(change).collect();
    changes.sort_by_key(|change| change.0);
    let (position, tempo) = (rng.f64() * 9.0 - 1.0, rng.f64() * 400.0);
    let cycle = rng.bool().then(|| [position - rng.f64().powi(9), position + rng.f64() / 100.0]);
    let song = Song { position, tempo, cycle, ticks: None };
    Block { changes, song, stopped: rng.bool(), ..noise(rng.u64(..), frames) }
}

fn restart(track: &mut Track, rng: &mut Rng) {
    let rate = rng.choice([8_000, 44_100, 48_000, 96_000, 192_000]).unwrap();
    track.activate(rate, if rng.u8(..5) == 0 { Pace::Offline } else { Pace::RealTime });
    let mut rng = rng.fork();
    track.keep(move |stream| match rng.u8(..50) {
        0 => stream.reset(),
        1 => stream.stop(),
        2 => stream.flush(),
        _ => {
            let mut block = random_block(&mut rng);
            stream.process(&mut block);
            assert!(block.audio.iter().flatten().all(|x| x.is_finite()));
        }
    });
}

/// Works an open panel: its size, its scale, its visibility, and whatever lies under the mouse.
fn handle(panel: &Panel, track: &mut Track, rng: &mut Rng) {
    match rng.u8(..8) {
        0 => track.plugin.resize((rng.u32(1..1500), rng.u32(1..1000))),
        1 => track.plugin.set_scale(rng.choice([1.0, 1.25, 1.5]).unwrap()),
        2 => panel.set_visible(rng.bool()),
        _ => {
            // Below the header, whose pages would write files and start emulators.
            panel.point((rng.i16(0..900), rng.i16(100..600)));
            let button = rng.choice([1, 1, 1, 3, 4, 5]).unwrap();
            panel.button(button, true);
            pause(track, rng.u64(..30));
            panel.point((rng.i16(0..900), rng.i16(100..600)));
            pause(track, rng.u64(..30));
            panel.button(button, false);
        }
    }
    panel.follow(track);
}

fn a_storm_leaves_every_instance_sound(format: Format) {
    let seed = std::env::var("DIPTYCH_SEED").map_or(1, |seed| seed.parse().unwrap());
    let mut rng = Rng::with_seed(seed);
    let fresh = |rng: &mut Rng| {
        let mut track = load(format);
        restart(&mut track, rng);
        (track, None::<Panel>)
    };
    let mut instances = [(); INSTANCES].map(|()| fresh(&mut rng));
    let default = load(format).plugin.save();
    let mut states = vec![default.clone(), stored::FORMAT_2.to_vec()];

    for _ in 0..ACTIONS {
        let instance = &mut instances[rng.usize(..INSTANCES)];
        let (track, panel) = instance;
        match (rng.u8(..20), panel.take()) {
            (0, open) => {
                open.into_iter().for_each(|open| open.close(track));
                *instance = fresh(&mut rng);
            }
            (1..4, Some(open)) => open.close(track),
            (1..9, None) => *panel = Some(Panel::attach(track, None)),
            (action, open) => {
                match (action, &open) {
                    (9 | 10, _) => restart(track, &mut rng),
                    (11, _) => states.push(track.plugin.save()),
                    (12 | 13, _) => assert!(track.plugin.load(rng.choice(&states).unwrap())),
                    (_, Some(open)) => handle(open, track, &mut rng),
                    (_, None) => _ = track.plugin.tail(),
                }
                *panel = open;
            }
        }
        instances.iter_mut().for_each(|(track, _)| pause(track, rng.u64(..10)));
    }

    let input = noise(13, 4800);
    let wanted = expected(&Settings::default(), &input.audio, Vec::new());
    for (mut track, panel) in instances {
        panel.into_iter().for_each(|panel| panel.close(&mut track));
        // The panel's last edits go through, and every modulation is taken off.
        track.activate(RATE, Pace::Offline);
        let changes = Param::all().map(|param| (0, Change::Modulation(param, 0.0))).collect();
        track.play(Block { changes, ..silence(1) }, 1);
        assert!(track.plugin.load(&default));
        track.activate(RATE, Pace::Offline);
        assert_same(&track.play(input.clone(), 512), &wanted, "after the storm");
    }
}
