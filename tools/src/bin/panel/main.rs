//! `panel FOLDER [SECONDS]`: on Windows, checks the panel of both bundles in that folder, and
//! leaves each open for that long. The strict tests do this and more on Linux.

#[cfg(windows)]
mod window;

#[cfg(windows)]
fn main() {
    use diptych_engine::Param;
    use diptych_tools::host::{Block, Change, Format, Pace, Track};
    use windows_sys::Win32::UI::Input::KeyboardAndMouse::{VK_SPACE, VK_TAB};

    const DEPTH: Param = Param::named("chorus.depth");
    const BLOCK: usize = 96;

    let mut arguments = std::env::args().skip(1);
    let bundles = arguments.next().expect("usage: panel FOLDER [SECONDS]");
    let seconds = arguments.next().map_or(0.0, |seconds| seconds.parse().expect("a number"));
    for format in Format::BOTH {
        let mut track = Track::load(bundles.as_ref(), format);
        track.activate(48_000, Pace::RealTime);
        let riff = diptych::riff::riff(48_000).to_f32();
        let mut starts = (0..riff[0].len()).step_by(BLOCK).cycle();
        track.keep(move |stream| {
            let start = starts.next().unwrap();
            let changes = vec![(0, Change::Value(DEPTH, start as f64 / riff[0].len() as f64))];
            let audio = riff.each_ref().map(|side| side[start..start + BLOCK].to_vec());
            stream.process(&mut Block { audio, changes, ..Block::default() });
        });
        for _ in 0..5 {
            let window = window::Window::open(&mut track);
            window.run(&mut track, 0.5);
            window.close(&mut track);
        }

        let window = window::Window::open(&mut track);
        for (scale, size) in [(1.5, (1650, 1080)), (1.0, (1100, 720))] {
            track.plugin.set_scale(scale);
            window.run(&mut track, 2.0);
            assert_eq!([track.log.frame(), window.panel_size()], [size; 2], "at {scale}");
        }
        [VK_TAB, VK_SPACE].into_iter().for_each(|key| window.strike(key));
        assert_eq!(window.run(&mut track, 2.0), [VK_SPACE], "the keys that reached the host");
        println!("{format:?}: opened six times under automation, scaled, and passed Space on");
        window.run(&mut track, seconds);
        window.close(&mut track);
    }
}

#[cfg(not(windows))]
fn main() -> std::process::ExitCode {
    eprintln!("this check is for Windows; here, run `cargo xtask test hosts`");
    std::process::ExitCode::from(2)
}
