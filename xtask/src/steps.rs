//! Tasks that are lists of named checks.

use std::time::Instant;

use anyhow::{Result, ensure};

use crate::shell::heading;

pub type Step = (&'static str, fn() -> Result<()>);

/// The named steps, or with no names, all.
pub fn select(steps: &[Step], names: &[&str]) -> Result<Vec<Step>> {
    let known: Vec<_> = steps.iter().map(|(name, _)| *name).collect();
    for name in names {
        ensure!(known.contains(name), "unknown step `{name}`; they are {}", known.join(", "));
    }
    Ok(steps.iter().copied().filter(|(name, _)| names.is_empty() || names.contains(name)).collect())
}

/// Runs the steps and sums them up. One that fails doesn't stop the others.
pub fn run(steps: &[Step]) -> Result<()> {
    let (mut summary, mut failed) = (Vec::new(), Vec::new());
    for (name, step) in steps {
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
