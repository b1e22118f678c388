//! One file through the effects.

use std::path::Path;

use diptych::Result;
use diptych::audio_file::{Options, Pick, Reader, Writer};
use diptych::null::{self, Audio};
use diptych::score::{self, Score};
use diptych_engine::{Engine, Sample, TICK};
use indicatif::ProgressBar;

use crate::overwrite::{kept_note, refuse_to_replace};

const NEVER_ENDS: &str =
    "note: this sound never ends, so it stops with the input; --tail SECONDS adds more";

const LONGEST_TAIL: f64 = 3600.0;

#[derive(Clone, Copy)]
pub enum Tail {
    Auto,
    Seconds(f64),
}

pub fn parse_tail(text: &str) -> Result<Tail, String> {
    match text.trim_end_matches('s').trim().replace(',', ".").parse() {
        Ok(seconds @ 0.0..=LONGEST_TAIL) => Ok(Tail::Seconds(seconds)),
        _ if text.eq_ignore_ascii_case("auto") => Ok(Tail::Auto),
        _ => Err(format!("it takes auto, or 0 to {LONGEST_TAIL} seconds")),
    }
}

/// Where a render's progress and remarks go.
pub trait Watcher {
    fn progress(&self, verb: &'static str, frames: Option<u64>) -> ProgressBar;
    fn say(&self, line: String);
}

/// What is done to each file.
pub struct Job {
    pub score: Score,
    pub pick: Pick,
    pub tail: Tail,
    pub block: u32,
    pub options: Options,
}

impl Job {
    pub fn run(&self, input: &Path, output: &Path, watcher: &dyn Watcher) -> Result<()> {
        refuse_to_replace(input, output)?;
        let mut reader = Reader::open_channels(input, self.pick)?;
        let spec = reader.spec();
        let engine = diptych::new_engine(spec.rate, &self.score.settings)?;
        let mut player = Player { engine, score: self.score.start(spec.rate) };
        let mut options = self.options.clone();
        options.tags = reader.tags().clone();
        let mut writer = Writer::create(output, spec.rate, options)?;

        let progress = watcher.progress("Rendering", spec.frames);
        let mut block = Audio::default();
        while reader.read_block(self.block as usize, &mut block)? > 0 {
            player.play(&mut block);
            writer.write(&block.left, &block.right)?;
            progress.set_position(player.score.frame() as u64);
        }
        drop(progress);
        self.ring_out(&mut player, &mut writer, watcher)?;

        let written = writer.finish()?;
        let clipping = (written.clipped > 0).then(|| {
            let (count, name) = (written.clipped, output.display());
            format!("warning: {count} samples clipped in {name}; lower output.gain, or write a WAV with --format f32")
        });
        kept_note(output, written.kept)
            .into_iter()
            .chain(clipping)
            .for_each(|line| watcher.say(line));
        Ok(())
    }

    /// Plays silence for the length of the tail.
    fn ring_out(
        &self,
        player: &mut Player,
        writer: &mut Writer,
        watcher: &dyn Watcher,
    ) -> Result<()> {
        let frames = |seconds: f64| (seconds * f64::from(player.engine.rate())).round() as usize;
        let length = frames(match self.tail {
            Tail::Seconds(seconds) => seconds,
            Tail::Auto => player.tail_seconds().unwrap_or_else(|| {
                watcher.say(NEVER_ENDS.to_owned());
                0.0
            }),
        });
        let progress = watcher.progress("Tail", Some(length as u64));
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
