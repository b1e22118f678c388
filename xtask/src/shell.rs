//! Running other programs, and the checkout's folders.

use std::env;
use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use anyhow::{Context, Result, ensure};

/// The top of the checkout, which is every task's working folder.
pub fn root() -> PathBuf {
    let xtask = env::var_os("CARGO_MANIFEST_DIR").unwrap_or(env!("CARGO_MANIFEST_DIR").into());
    Path::new(&xtask).parent().expect("xtask is in the workspace").to_owned()
}

/// Where everything that is built goes.
pub fn target() -> PathBuf {
    root().join("target")
}

/// A release build's program.
pub fn program(name: &str) -> PathBuf {
    target().join("release").join(name).with_extension(env::consts::EXE_EXTENSION)
}

/// A command with its first arguments.
pub fn command(program: impl AsRef<OsStr>, arguments: &[&str]) -> Command {
    let mut command = Command::new(program);
    command.args(arguments);
    // `cargo run` sets these for xtask. Passed on, they would make some build scripts run again.
    for (name, _) in env::vars_os() {
        if ["CARGO_PKG_", "CARGO_MANIFEST_"]
            .iter()
            .any(|prefix| name.to_string_lossy().starts_with(prefix))
        {
            command.env_remove(name);
        }
    }
    command
}

/// The cargo that started this task, building into [`target`].
pub fn cargo(arguments: &[&str]) -> Command {
    let mut cargo = command(env::var_os("CARGO").unwrap_or("cargo".into()), arguments);
    cargo.env("CARGO_TARGET_DIR", target());
    cargo
}

/// Where a program is on `PATH`.
pub fn find(name: &str) -> Option<PathBuf> {
    let file = format!("{name}{}", env::consts::EXE_SUFFIX);
    env::split_paths(&env::var_os("PATH")?)
        .map(|folder| folder.join(&file))
        .find(|path| path.is_file())
}

pub fn heading(text: &str) {
    eprintln!("\n==> {text}");
}

pub trait Run {
    /// The command as a user would type it.
    fn line(&self) -> String;
    /// Fails unless the command succeeds.
    fn run(&mut self) -> Result<()>;
    /// The standard output of a command that succeeds.
    fn read(&mut self) -> Result<String>;

    /// The JSON that a command which succeeds prints.
    fn json(&mut self) -> Result<serde_json::Value> {
        serde_json::from_str(&self.read()?)
            .with_context(|| format!("`{}` didn't print JSON", self.line()))
    }

    /// Whether the command succeeds, showing nothing.
    fn works(&mut self) -> bool {
        self.read().is_ok()
    }
}

impl Run for Command {
    fn line(&self) -> String {
        let program = Path::new(self.get_program()).file_name().unwrap_or_default();
        let words: Vec<_> =
            [program].into_iter().chain(self.get_args()).map(OsStr::to_string_lossy).collect();
        words.join(" ")
    }

    fn run(&mut self) -> Result<()> {
        let status = self.status().with_context(|| format!("can't start `{}`", self.line()))?;
        ensure!(status.success(), "`{}` failed ({status})", self.line());
        Ok(())
    }

    fn read(&mut self) -> Result<String> {
        let output = self
            .stdin(Stdio::null())
            .output()
            .with_context(|| format!("can't start `{}`", self.line()))?;
        ensure!(
            output.status.success(),
            "`{}` failed: {}{}",
            self.line(),
            String::from_utf8_lossy(&output.stdout),
            String::from_utf8_lossy(&output.stderr)
        );
        Ok(String::from_utf8_lossy(&output.stdout).trim().to_owned())
    }
}
