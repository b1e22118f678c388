//! The licences of the crates that the released programs and images are built from.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

use anyhow::{Context, Result};

use crate::bundle::PACKAGES;
use crate::json;
use crate::platform::Platform;
use crate::shell::{Run, cargo};

/// Every crate with its licence's name and its source's address, then each distinct licence text.
pub fn collect(platform: &Platform) -> Result<String> {
    let mut list = BTreeSet::new();
    let mut texts = BTreeMap::<String, BTreeSet<String>>::new();
    let targets = platform.toolchains.iter().flat_map(|toolchain| ["--target", toolchain.target]);
    let programs: Vec<_> = PACKAGES.into_iter().chain(targets).collect();
    for (workspace, selection) in [(".", &programs[..]), ("firmware", &["--workspace"])] {
        let tree =
            ["tree", "--all-features", "--edges", "normal,no-proc-macro", "--prefix", "none"];
        let used = cargo(&tree).args(selection).current_dir(workspace).read()?;
        let metadata = ["metadata", "--all-features", "--format-version", "1"];
        let metadata = cargo(&metadata).current_dir(workspace).json()?;
        for package in metadata["packages"].as_array().context("cargo listed no packages")? {
            let field = |name: &str| json::text(&package[name]);
            let name = format!("{} v{}", field("name"), field("version"));
            if package["source"].is_null()
                || !used.lines().any(|line| line.trim_end_matches(" (*)") == name)
            {
                continue;
            }
            list.insert(format!("{name}: {} {}", field("license"), field("repository")));
            for text in licence_texts(&Path::new(field("manifest_path")).with_file_name(""))? {
                texts.entry(text).or_default().insert(name.clone());
            }
        }
    }
    let mut notice = String::from(
        "Diptych is built from these crates, unmodified. Their sources are at these addresses.\n\n",
    );
    notice.extend(list.into_iter().map(|line| line + "\n"));
    for (text, crates) in texts {
        notice += &format!(
            "\n{}\n{}\n\n{}\n",
            "=".repeat(80),
            Vec::from_iter(crates).join(", "),
            text.trim()
        );
    }
    Ok(notice)
}

fn licence_texts(folder: &Path) -> Result<Vec<String>> {
    let mut texts = Vec::new();
    for entry in fs::read_dir(folder)? {
        let path = entry?.path();
        let name = path.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
        // Fonts keep their licences beside them.
        let beside_fonts = folder.ends_with("fonts") && name.ends_with(".txt");
        if path.is_dir() {
            if ["fonts", "licenses"].contains(&name.as_str()) {
                texts.extend(licence_texts(&path)?);
            }
        } else if beside_fonts
            || folder.ends_with("LICENSES")
            || ["licen", "copying", "copyright", "notice"]
                .iter()
                .any(|start| name.starts_with(start))
        {
            texts.push(String::from_utf8_lossy(&fs::read(path)?).into_owned());
        }
    }
    Ok(texts)
}
