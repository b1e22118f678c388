//! `cargo xtask test` and `cargo xtask cross-check`.

use std::time::Instant;

use anyhow::{Result, ensure};

use crate::bundle::{self, Build, PACKAGES, TOOLS};
use crate::shell::{self, Run, cargo, command, heading};
use crate::{arm, firmware, python, setup};

type Step = (&'static str, fn() -> Result<()>);

/// Each step builds what it needs, so any can run alone.
const STEPS: &[Step] = &[
    ("lint", lint),
    ("engine", engine_tests),
    ("firmware", || firmware::build_matching(&[])),
    ("tests", other_tests),
    ("cross-check", || build_all().and_then(|()| cross_check(&[]))),
    ("hosts", crate::hosts::test),
];

/// Runs the named steps, or all. One that fails doesn't stop the others.
pub fn run(names: &[&str]) -> Result<()> {
    let known: Vec<_> = STEPS.iter().map(|(name, _)| *name).collect();
    for name in names {
        ensure!(known.contains(name), "unknown step `{name}`; they are {}", known.join(", "));
    }
    setup::ensure(&[
        &setup::WINDOW_LIBRARIES,
        &setup::AUDIO_LIBRARIES,
        &setup::QEMU,
        &setup::ENCODERS,
    ])?;
    if setup::GUITAR.is_packaged() {
        setup::ensure(&[&setup::GUITAR])?;
    }
    arm::Toolchain::ensure()?;

    let (mut summary, mut failed) = (Vec::new(), Vec::new());
    for (name, step) in STEPS.iter().filter(|(name, _)| names.is_empty() || names.contains(name)) {
        let start = Instant::now();
        let outcome =
            step().map_or_else(|error| format!("FAILED: {error:#}"), |()| "ok".to_owned());
        summary.push(format!("{name:12}{:5} s  {outcome}", start.elapsed().as_secs()));
        failed.extend((outcome != "ok").then_some(*name));
    }
    heading("Summary");
    println!("{}", summary.join("\n"));
    ensure!(failed.is_empty(), "failed: {}", failed.join(", "));
    Ok(())
}

fn lint() -> Result<()> {
    heading("Formatting and lints");
    setup::ensure_component("rustfmt", "fmt")?;
    setup::ensure_component("clippy", "clippy")?;
    cargo(&["fmt", "--all", "--check"]).run()?;
    cargo(&["fmt", "--all", "--check"]).current_dir("firmware").run()?;
    cargo(&[
        "clippy",
        "--workspace",
        "--all-targets",
        "--all-features",
        "--",
        "--deny",
        "warnings",
    ])
    .run()?;
    firmware::clippy()?;
    python::lint()
}

/// In the dev profile, for its overflow checks.
fn engine_tests() -> Result<()> {
    heading("The engine's tests");
    cargo(&["test", "--no-fail-fast", "--package", "diptych-engine", "--all-features"]).run()?;
    cargo(&["test", "--package", "xtask"]).run()
}

/// The tests load the bundles and start the emulator.
pub fn build_all() -> Result<()> {
    firmware::build_emulator()?;
    bundle::build(Build::WithTests)
}

fn other_tests() -> Result<()> {
    build_all()?;
    heading("The command's and the plugin's tests");
    let mut test = cargo(&["test", "--release", "--no-fail-fast"]);
    test.args(PACKAGES).args(TOOLS).env_remove("DIPTYCH_FIRMWARE");
    if !setup::GUITAR.is_met() {
        println!("skipped: the tests on a real guitar, which need {}", setup::GUITAR_TAKE);
        test.args(["--", "--skip", "real_guitar"]);
    }
    test.run()
}

/// The cross-check without the plugin's build.
pub fn cross_check_alone(parts: &[&str]) -> Result<()> {
    setup::ensure(&[&setup::QEMU])?;
    firmware::build_emulator()?;
    cargo(&["build", "--release", "--bin", "cross_check"]).args(TOOLS).run()?;
    cross_check(parts)
}

fn cross_check(parts: &[&str]) -> Result<()> {
    heading("Cross-check: this computer's engine against the firmware's");
    let image = firmware::folder().join("emulator.elf");
    command(shell::program("cross_check"), parts).env("DIPTYCH_FIRMWARE", image).run()
}
