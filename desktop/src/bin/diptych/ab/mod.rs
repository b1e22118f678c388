//! `diptych ab`.

use std::path::PathBuf;

use diptych::device::{Counter, Device, EMULATOR, Emulator};
use diptych::null::{Audio, Cost, Performance, Report};
use diptych::{Context, Result, audio_file, bail, riff};
use diptych_engine::Sample;
use serde_json::json;

use crate::overwrite::refuse_to_replace;
use crate::sound::MovingSound;
use crate::{Status, terminal};

const EXAMPLES: &str = "\
Examples:
  diptych ab
  diptych ab take.wav --plugin Diptych.clap --automate chorus.depth=0:0,4:100
  diptych ab take.wav --preset my-sound.toml --device /dev/ttyACM0

Exit status: 0 identical, 1 different, 2 an error.";

const LONGEST_MIDI_SECONDS: usize = 600;

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Ab {
    /// An audio file. Without one, a generated plucked-string riff is played
    #[arg(value_name = "IN")]
    input: Option<PathBuf>,
    /// Side B: the emulated pedal, or a pedal's serial port
    #[arg(long, value_name = "emulator|PORT", default_value = EMULATOR)]
    device: String,
    /// Make side A this bundle in a CLAP host, rather than the command's own engine
    #[arg(long, value_name = "FILE.clap")]
    plugin: Option<PathBuf>,
    /// The emulator's ELF image, if not the installed one
    #[arg(long, value_name = "FILE")]
    firmware: Option<PathBuf>,
    /// Write dry.wav, a.wav and b.wav into this folder
    #[arg(long, value_name = "FOLDER")]
    save: Option<PathBuf>,
    /// Print {frames, differing_samples, peak_difference_db} and the pedal's cost a frame
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    sound: MovingSound,
}

impl Ab {
    pub fn run(self) -> Result<Status> {
        let take = self.take()?;
        let mut device = if self.device.eq_ignore_ascii_case(EMULATOR) {
            Device::open_emulator(&Emulator { firmware: self.firmware.clone(), flash: None })?
        } else if self.firmware.is_some() {
            bail!("--firmware is for the emulator, and the device is {}", self.device);
        } else {
            Device::open_port(&self.device)?
        };
        let floats = self
            .plugin
            .as_deref()
            .map(|bundle| diptych::clap_host::perform(bundle, &take))
            .transpose()?;

        let progress = terminal::progress("Comparing", Some(take.audio.frames() as u64));
        let (b, cost) = device.perform(&take, |frames| {
            progress.set_position(frames as u64);
            true
        })?;
        drop(progress);

        let (a, report) = match floats {
            // A host gets floats, so the pedal's samples are compared as the floats that they make.
            Some([left, right]) => {
                let [b_left, b_right] = b.to_f32();
                (
                    Audio::from_f32(b.rate, &left, &right),
                    Report::new([&left, &right], [&b_left, &b_right]),
                )
            }
            None => {
                let a = take.render()?;
                let report = Report::between(&a, &b);
                (a, report)
            }
        };
        self.save([&take.audio, &a, &b])?;
        if self.json {
            print_json(&report, &cost)?;
        } else {
            self.print_verdict(&device.info()?.board, b.rate, &report, &cost)?;
        }
        Ok(Status::of_comparison(report.identical()))
    }

    fn take(&self) -> Result<Performance> {
        let score = self.sound.resolve()?;
        let mut audio = match &self.input {
            Some(path) => audio_file::read(path)?,
            None => riff::riff(48_000),
        };
        if let (Some(path), 0) = (&self.input, audio.frames()) {
            bail!("{} has no audio to compare", path.display());
        }
        if self.plugin.is_some() {
            // Both sides get just what a float can carry to the plugin.
            let [left, right] = audio.to_f32();
            audio = Audio::from_f32(audio.rate, &left, &right);
        }
        // A MIDI file that is longer goes on over silence.
        let longest = LONGEST_MIDI_SECONDS * audio.rate as usize;
        let frames = audio.frames().max(score.start(audio.rate).frames_left().min(longest));
        audio.left.resize(frames, Sample::ZERO);
        audio.right.resize(frames, Sample::ZERO);
        Ok(score.performance(audio))
    }

    fn save(&self, audio: [&Audio; 3]) -> Result<()> {
        let Some(folder) = &self.save else { return Ok(()) };
        let paths = ["dry.wav", "a.wav", "b.wav"].map(|name| folder.join(name));
        if let Some(input) = &self.input {
            paths.iter().try_for_each(|path| refuse_to_replace(input, path))?;
        }
        std::fs::create_dir_all(folder).context(format_args!("can't make {}", folder.display()))?;
        paths.iter().zip(audio).try_for_each(|(path, audio)| audio_file::write(path, audio))
    }

    fn print_verdict(&self, board: &str, rate: u32, report: &Report, cost: &Cost) -> Result<()> {
        let seconds = report.frames as f64 / f64::from(rate);
        let side_a =
            self.plugin.as_ref().map_or("the engine on this computer".to_owned(), |bundle| {
                format!("{} in a CLAP host", bundle.display())
            });
        let (differing, samples) = (report.differing_samples, 2 * report.frames);
        let verdict = match report.first_difference.zip(report.peak_difference_db) {
            None => format!("IDENTICAL: 0 of {samples} samples differ"),
            Some((first, peak)) => format!(
                "DIFFERENT: {differing} of {samples} samples differ, from frame {first} on, by up to {peak:.1} dBFS"
            ),
        };
        let (Cost { mean, max, max_at, .. }, unit) = (cost, unit(cost));
        let cost =
            format!("{mean:.0} {unit} a frame; {max:.0} in the worst block, at frame {max_at}");
        terminal::print_fields([
            ("A", side_a),
            ("B", board.to_owned()),
            ("Audio", format!("{seconds:.2} s at {rate} Hz")),
            ("Cost", cost),
            ("Verdict", verdict),
        ])
    }
}

fn unit(cost: &Cost) -> &'static str {
    match cost.counter {
        Counter::Instructions => "instructions",
        Counter::Cycles => "cycles",
    }
}

fn print_json(report: &Report, cost: &Cost) -> Result<()> {
    let mut json = json!({
        "frames": report.frames,
        "differing_samples": report.differing_samples,
        "peak_difference_db": report.peak_difference_db,
    });
    json[format!("{}_per_frame_mean", unit(cost))] = cost.mean.into();
    json[format!("{}_per_frame_max", unit(cost))] = cost.max.into();
    terminal::print_json(&json)
}
