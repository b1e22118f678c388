//! Each layer of the engine names only itself and those below it, so there can be no circle.

use std::fs;
use std::path::{Path, PathBuf};

/// From the bottom up, as in `docs/architecture.md`. `lib` stands for what the crate's root exports.
const LAYERS: &[&str] = &[
    "in_place", "dsp", "asset", "controls", "effects", "table", "curves", "presets", "chain",
    "engine", "lib", "midi", "tuner", "link", "pedal",
];

fn height(name: &str) -> Option<usize> {
    LAYERS.iter().position(|&layer| layer == name)
}

/// The code's words and marks, without its comments. `::` is two marks.
fn tokens(source: &str) -> Vec<&str> {
    let in_word = |c: char| c.is_alphanumeric() || c == '_';
    let mut tokens = Vec::new();
    for line in source.lines() {
        let mut rest = line.split("//").next().unwrap().trim();
        while let Some(first) = rest.chars().next() {
            let word = rest.find(|c| !in_word(c)).unwrap_or(rest.len());
            let (token, after) = rest.split_at(word.max(first.len_utf8()));
            tokens.push(token);
            rest = after.trim_start();
        }
    }
    tokens
}

/// The first name of each path in `a::b` or `{a::b, c::{d, e}}`.
fn heads<'s>(path: &[&'s str]) -> Vec<&'s str> {
    if path[0] != "{" {
        return vec![path[0]];
    }
    let (mut heads, mut open) = (Vec::new(), 0);
    for pair in path.windows(2) {
        open += i32::from(pair[0] == "{") - i32::from(pair[0] == "}");
        match (open, pair) {
            (0, _) => break,
            (1, ["{" | ",", head]) if *head != "}" => heads.push(*head),
            _ => {}
        }
    }
    heads
}

/// What a module that is `depth` below the crate's root names in the root.
fn named_in_root(source: &str, depth: usize) -> Vec<&str> {
    let tokens = tokens(source);
    // For each open brace, whether it is an inner module's.
    let (mut names, mut braces) = (Vec::new(), Vec::new());
    for at in 0..tokens.len() {
        match tokens[at..] {
            ["{", ..] => braces.push(at >= 2 && tokens[at - 2] == "mod"),
            ["}", ..] => _ = braces.pop(),
            ["crate", ":", ":", ..] => names.extend(heads(&tokens[at + 3..])),
            ["super", ":", ":", ..] => {
                let depth = depth + braces.iter().filter(|&&inner| inner).count();
                if let Some(path) =
                    tokens[at..].strip_prefix(&["super", ":", ":"].repeat(depth)[..])
                {
                    names.extend(heads(path));
                }
            }
            _ => {}
        }
    }
    names
}

fn files(folder: &Path) -> Vec<PathBuf> {
    let paths = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    paths.flat_map(|path| if path.is_dir() { files(&path) } else { vec![path] }).collect()
}

#[test]
fn no_layer_imports_from_above() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let (mut imports, mut upward) = (0, Vec::new());
    for file in files(&root) {
        let place = file.strip_prefix(&root).unwrap().with_extension("");
        let modules: Vec<_> =
            place.iter().map(|name| name.to_str().unwrap()).filter(|&name| name != "mod").collect();
        let own = height(modules[0]).unwrap_or_else(|| panic!("{place:?} is in no layer"));
        for name in named_in_root(&fs::read_to_string(&file).unwrap(), modules.len()) {
            imports += 1;
            if height(name).or(height("lib")) > Some(own) {
                upward.push(format!("{} imports `{name}`", place.display()));
            }
        }
    }
    assert!(imports > 100, "only {imports} imports were found");
    assert!(upward.is_empty(), "{upward:#?}");
}

#[test]
fn every_way_to_name_another_layer_is_seen() {
    let source = "
        use crate::{chain::{Chain, Event}, Param,};
        use super::super::engine::Engine; // crate::link
        use super::sibling;
        pub(crate) fn f() { $crate::table::g() }
        mod tests { use super::super::*; use super::super::super::pedal; }";
    assert_eq!(named_in_root(source, 2), ["chain", "Param", "engine", "table", "pedal"]);
}
