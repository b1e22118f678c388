//! The libraries keep their released public API, with all features.

use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result, ensure};

use super::promises::{self, Promises};
use crate::json::{list, text};
use crate::shell::{self, Run, heading};

const PACKAGES: [&str; 2] = ["diptych-engine", "diptych"];
/// It returns `[Module; Module::COUNT]`, which grows with each new module.
const ORDER: &str = "diptych_engine::Settings::order";

pub fn check(released: &Path) -> Result<()> {
    heading("The released public API");
    // Some build scripts rerun when unstable features are allowed, so this has a folder of its own.
    let shared = super::folder().join("api");
    let mut doc = rustdoc();
    super::as_released(&mut doc, &shared, "dev");
    let old = describe(released, &mut doc, &super::output())?;
    let new = describe(&shell::root(), rustdoc().env("CARGO_TARGET_DIR", &shared), &shared)?;

    let broken = promises::broken(&old, &new);
    ensure!(broken.is_empty(), "the released API is broken:\n  {}", broken.join("\n  "));
    println!("all {} promises hold, and there are {} new ones", old.len(), new.len() - old.len());
    Ok(())
}

fn rustdoc() -> Command {
    let mut cargo = shell::cargo(&["doc", "--quiet", "--lib", "--no-deps", "--all-features"]);
    cargo.args(PACKAGES.map(|package| format!("--package={package}")));
    cargo.env("RUSTC_BOOTSTRAP", "1").env_remove("CARGO_ENCODED_RUSTDOCFLAGS");
    cargo.env("RUSTDOCFLAGS", "-Zunstable-options --output-format=json --cap-lints=allow");
    cargo
}

/// Runs `rustdoc`, which writes into `target`, on a workspace.
fn describe(workspace: &Path, rustdoc: &mut Command, target: &Path) -> Result<Promises> {
    rustdoc.current_dir(workspace).run()?;
    let mut metadata = shell::cargo(&["metadata", "--no-deps", "--format-version", "1"]);
    let metadata = metadata.current_dir(workspace).json()?;
    let mut promises = Promises::new();
    for name in PACKAGES {
        let file = target.join("doc").join(name.replace('-', "_") + ".json");
        promises.extend(promises::read(&file)?);
        let package = list(&metadata["packages"]).find(|package| package["name"] == name);
        let features = &package.with_context(|| format!("{name} is gone"))?["features"];
        let names = features.as_object().into_iter().flatten().map(|(feature, _)| feature);
        promises.extend(names.map(|feature| (format!("{name}/{feature}"), "feature".to_owned())));
        let defaults = list(&features["default"]).map(text);
        promises
            .extend(defaults.map(|feature| (format!("{name}/{feature}"), "default".to_owned())));
    }
    let declared = |(path, promise): (String, String)| {
        let promise = if path == ORDER { as_declared(&promise) } else { promise };
        (path, promise)
    };
    Ok(promises.into_iter().map(declared).collect())
}

/// Rustdoc gives an array's length as a number, even where the source names a constant.
fn as_declared(signature: &str) -> String {
    let Some((before, after)) = signature.split_once("(len ") else { return signature.to_owned() };
    format!("{before}(len Module::COUNT{}", after.trim_start_matches(|c: char| c.is_ascii_digit()))
}
