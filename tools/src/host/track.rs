//! One instance with its audio thread.

use std::path::Path;
use std::sync::Arc;
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::thread::{self, JoinHandle};
use std::time::Duration;

use diptych_engine::{Param, Settings};

use super::{Block, Change, Format, Log, Pace, Plugin, Stereo, Stream};

const TURN: Duration = Duration::from_millis(2);

/// What the audio thread does at each turn between jobs.
type Turn = Box<dyn FnMut(&mut dyn Stream) + Send>;
type Job = Box<dyn FnOnce(&mut dyn Stream, &mut Turn) + Send>;

pub struct Track {
    pub plugin: Box<dyn Plugin>,
    pub log: Arc<Log>,
    rate: u32,
    audio: Option<(Sender<Job>, JoinHandle<()>)>,
    /// Last, so that it also sees what the plugin does as it goes.
    _verdict: Verdict,
}

struct Verdict(Arc<Log>);

impl Drop for Verdict {
    fn drop(&mut self) {
        let faults = self.0.faults();
        assert!(faults.is_empty() || thread::panicking(), "{}", faults.join("\n"));
    }
}

impl Track {
    /// An inactive instance from the folder that holds both bundles.
    pub fn load(bundles: &Path, format: Format) -> Self {
        let log = Arc::new(Log::new());
        let plugin = format.load(bundles, log.clone());
        Self { plugin, _verdict: Verdict(log.clone()), log, rate: 0, audio: None }
    }

    /// Deactivates the plugin, and sets every parameter and the routes.
    pub fn set_all(&mut self, settings: &Settings) {
        self.deactivate();
        for param in Param::all() {
            let position =
                self.plugin.listings()[param.index()].position(param, settings.get(param));
            self.plugin.set_position(param, position);
        }
        let state = diptych::clap_host::with_wiring(&self.plugin.save(), settings);
        assert!(self.plugin.load(&state.unwrap()));
        self.log.clear_calls();
    }

    /// The value that the plugin reports, in the parameter's unit.
    pub fn value(&mut self, param: Param) -> f64 {
        let position = self.plugin.position(param);
        param.value(self.plugin.listings()[param.index()].count(param, position))
    }

    pub fn activate(&mut self, rate: u32, pace: Pace) {
        self.deactivate();
        self.rate = rate;
        let mut stream = self.plugin.activate(rate, pace);
        let (jobs, queue) = mpsc::channel::<Job>();
        let thread = thread::spawn(move || {
            let mut turn: Turn = Box::new(|stream| stream.flush());
            loop {
                match queue.recv_timeout(TURN) {
                    Ok(job) => job(&mut *stream, &mut turn),
                    Err(RecvTimeoutError::Timeout) => turn(&mut *stream),
                    Err(RecvTimeoutError::Disconnected) => return stream.stop(),
                }
            }
        });
        self.audio = Some((jobs, thread));
    }

    pub fn deactivate(&mut self) {
        if let Some((jobs, thread)) = self.audio.take() {
            drop(jobs);
            thread.join().expect("the audio thread panicked");
            self.plugin.deactivate();
        }
    }

    fn send(&self, job: Job) {
        self.audio.as_ref().expect("the track is active").0.send(job).unwrap();
    }

    /// Has the audio thread do this every 2 ms. At first it only flushes when asked to.
    pub fn keep(&self, each_turn: impl FnMut(&mut dyn Stream) + Send + 'static) {
        self.send(Box::new(|_, turn| *turn = Box::new(each_turn)));
    }

    /// Runs `job` on the audio thread, while the UI thread goes on with its loop.
    pub fn on_audio_thread<T: Send + 'static>(
        &mut self,
        job: impl FnOnce(&mut dyn Stream) -> T + Send + 'static,
    ) -> T {
        let (done, result) = mpsc::channel();
        self.send(Box::new(move |stream, _| done.send(job(stream)).unwrap()));
        loop {
            match result.recv_timeout(TURN) {
                Err(RecvTimeoutError::Timeout) => self.plugin.idle(),
                result => return result.expect("the audio thread panicked"),
            }
        }
    }

    /// Plays `whole` in blocks of `length` frames.
    pub fn play(&mut self, whole: Block, length: usize) -> Stereo {
        let rate = self.rate;
        self.on_audio_thread(move |stream| {
            let mut output = Stereo::default();
            for start in (0..whole.audio[0].len()).step_by(length) {
                let frames = start..whole.audio[0].len().min(start + length);
                let within = |&(frame, change): &(usize, Change)| {
                    frames.contains(&frame).then(|| (frame - start, change))
                };
                let mut block = Block {
                    audio: whole.audio.each_ref().map(|side| side[frames.clone()].to_vec()),
                    changes: whole.changes.iter().filter_map(within).collect(),
                    stopped: whole.stopped,
                    song: whole.song.after(if whole.stopped { 0 } else { start }, rate),
                };
                stream.process(&mut block);
                output.iter_mut().zip(block.audio).for_each(|(all, part)| all.extend(part));
            }
            output
        })
    }
}

impl Drop for Track {
    fn drop(&mut self) {
        // A failing test has dropped the panel's parent already.
        if !thread::panicking() {
            self.plugin.close();
        }
        self.deactivate();
        self.plugin.idle();
    }
}
