//! `diptych render`.

use std::path::{Path, PathBuf};

use diptych::audio_file::{Format, Reader, Writer};
use diptych::null::{self, Audio};
use diptych::{Context, Result, score};
use diptych_engine::{Engine, Sample, TICK};

use crate::overwrite::refuse_to_replace;
use crate::sound::MovingSound;
use crate::terminal;

const EXAMPLES: &str = "\
Examples:
  diptych render take.flac wet.wav --set chorus.voices=8 --set reverb.on=true
  diptych render take.wav sweep.wav --automate chorus.depth=0:0,4:100 --tail 0 --format s24
  diptych render take.wav wah.wav --preset \"Expression Wah\" --midi foot.mid";

const LONGEST_TAIL: f64 = 3600.0;

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Render {
    /// Mono or stereo WAV, AIFF, CAF, FLAC, Ogg Vorbis or MP3; - is standard input
    #[arg(value_name = "IN")]
    input: PathBuf,
    /// A stereo WAV at the input's rate; - is standard output
    #[arg(value_name = "OUT")]
    output: PathBuf,
    /// How long to go on after the input ends; auto stops where the effects fall silent
    #[arg(long, value_name = "SECONDS|auto", default_value = "auto", value_parser = parse_tail, allow_negative_numbers = true)]
    tail: Tail,
    /// Frames to process at a time, which never changes the output
    #[arg(long, value_name = "FRAMES", default_value_t = 4096, value_parser = clap::value_parser!(u32).range(1..=1 << 24))]
    block: u32,
    /// The output's samples
    #[arg(long, value_enum, ignore_case = true, default_value_t = Format::F32)]
    format: Format,
    #[command(flatten)]
    sound: MovingSound,
}

#[derive(Clone, Copy)]
enum Tail {
    Auto,
    Seconds(f64),
}

fn parse_tail(text: &str) -> Result<Tail, String> {
    match text.trim_end_matches('s').trim().replace(',', ".").parse() {
        Ok(seconds @ 0.0..=LONGEST_TAIL) => Ok(Tail::Seconds(seconds)),
        _ if text.eq_ignore_ascii_case("auto") => Ok(Tail::Auto),
        _ => Err(format!("it takes auto, or 0 to {LONGEST_TAIL} seconds")),
    }
}

impl Render {
    pub fn run(self) -> Result<()> {
        let score = self.sound.resolve()?;
        refuse_to_replace(&self.input, &self.output)?;
        let mut reader = Reader::open(&self.input)?;
        let spec = reader.spec();
        let engine = diptych::new_engine(spec.rate, &score.settings)?;
        let mut player = Player { engine, score: score.start(spec.rate) };
        let mut writer = Writer::create(&self.output, spec.rate, self.format)?;
        if let Some(draft) = writer.draft_path().map(Path::to_owned) {
            let interrupted = move || {
                let _ = std::fs::remove_file(&draft);
                std::process::exit(130);
            };
            ctrlc::set_handler(interrupted).context("can't watch for Ctrl-C")?;
        }

        let progress = terminal::progress("Rendering", spec.frames);
        let mut block = Audio::default();
        while reader.read_block(self.block as usize, &mut block)? > 0 {
            player.play(&mut block);
            writer.write(&block.left, &block.right)?;
            progress.set_position(player.score.frame() as u64);
        }
        drop(progress);
        self.ring_out(&mut player, &mut writer)?;

        let clipped = writer.finish()?;
        if clipped > 0 {
            eprintln!("warning: {clipped} samples clipped; lower output.gain, or use --format f32");
        }
        Ok(())
    }

    /// Plays silence for the length of the tail.
    fn ring_out(&self, player: &mut Player, writer: &mut Writer) -> Result<()> {
        let frames = |seconds: f64| (seconds * f64::from(player.engine.rate())).round() as usize;
        let length = frames(match self.tail {
            Tail::Seconds(seconds) => seconds,
            Tail::Auto => player.tail_seconds().unwrap_or_else(|| {
                eprintln!("note: this sound never ends, so it stops with the input; --tail SECONDS adds more");
                0.0
            }),
        });
        let progress = terminal::progress("Tail", Some(length as u64));
        // An automatic tail holds its silence back, and writes it only if more sound follows.
        let (mut block, mut held_back) = (Audio::default(), 0);
        for start in (0..length).step_by(self.block as usize) {
            let frames = (length - start).min(self.block as usize);
            for channel in [&mut block.left, &mut block.right] {
                channel.clear();
                channel.resize(frames, Sample::ZERO);
            }
            player.play(&mut block);
            let sounds = |&n: &usize| block.left[n] != 0 || block.right[n] != 0;
            let kept = match self.tail {
                Tail::Auto => (0..frames).rfind(sounds).map_or(0, |last| last + 1),
                Tail::Seconds(_) => frames,
            };
            if kept > 0 {
                (0..std::mem::take(&mut held_back))
                    .try_for_each(|_| writer.write(&[Sample::ZERO], &[Sample::ZERO]))?;
                writer.write(&block.left[..kept], &block.right[..kept])?;
            }
            held_back += frames - kept;
            progress.inc(frames as u64);
        }
        Ok(())
    }
}

/// An engine that follows a score.
struct Player<'a> {
    engine: Engine<Vec<Sample>>,
    score: score::Reader<'a>,
}

impl Player<'_> {
    fn play(&mut self, block: &mut Audio) {
        let (start, steps) = (self.score.frame(), self.score.advance(block.frames()));
        let cues = steps.iter().map(|(frame, step)| (frame - start, step.cue()));
        null::play_cues(&mut self.engine, block, cues);
    }

    /// The longest tail that the sound has now, or gets from the score before it, or the MIDI file,
    /// has ended.
    fn tail_seconds(&self) -> Option<f64> {
        let (mut score, rate) = (self.score.clone(), f64::from(self.engine.rate()));
        let midi = score.frames_left() as f64 / rate;
        let mut own = self.engine.settings().tail_seconds().or((midi > 0.0).then_some(0.0))?;
        // A trail from before the input's end, or after it, may pass through the sound of the moment.
        let mut trails = self.engine.trail_seconds();
        let mut tail = midi + own + trails;
        for tick in 0..(tail.min(LONGEST_TAIL) * rate) as usize / TICK + 1 {
            if !score.advance(TICK).is_empty() {
                let new = score.settings().tail_seconds().unwrap_or(0.0);
                trails = trails.max(std::mem::replace(&mut own, new) - new);
                tail = tail.max(((tick + 1) * TICK) as f64 / rate + own + trails);
            }
        }
        Some(tail.min(LONGEST_TAIL))
    }
}
