//! The Python process that times JUCE's effects.

use std::io::{BufRead, BufReader, Write};
use std::path::Path;
use std::process::{Child, ChildStdin, ChildStdout, Command, Stdio};

use diptych::{Error, Result};

use crate::Stereo;

pub struct Worker {
    child: Child,
    requests: ChildStdin,
    answers: BufReader<ChildStdout>,
}

fn failed(reason: impl std::fmt::Display) -> Error {
    Error::new(format_args!("can't time JUCE's effects: {reason}"))
}

impl Worker {
    pub fn start(python: &Path, audio: &Stereo) -> Result<Self> {
        let mut command = Command::new(python);
        command.args(["-c", include_str!("juce.py")]).stdin(Stdio::piped()).stdout(Stdio::piped());
        let mut child = command.spawn().map_err(failed)?;
        let (mut requests, answers) =
            child.stdin.take().zip(child.stdout.take()).ok_or_else(|| failed("no pipes"))?;
        let bytes: Vec<_> = audio.iter().flatten().flat_map(|x| x.to_ne_bytes()).collect();
        writeln!(requests, "{}", audio[0].len())
            .and_then(|()| requests.write_all(&bytes))
            .map_err(failed)?;
        Ok(Self { child, requests, answers: BufReader::new(answers) })
    }

    /// Nanoseconds a frame.
    pub fn time(&mut self, name: &str, block: usize, file: &Path) -> Result<f64> {
        let mut answer = String::new();
        writeln!(self.requests, "{name} {block} {}", file.display())
            .and_then(|()| self.answers.read_line(&mut answer))
            .map_err(failed)?;
        answer.trim().parse().map_err(failed)
    }
}

impl Drop for Worker {
    fn drop(&mut self) {
        _ = self.child.kill();
        _ = self.child.wait();
    }
}
