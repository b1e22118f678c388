//! The manual's pages that are made from the engine's tables.

use diptych_engine::{Kind, Module, Param, Preset};
use std::fmt::Write;
use std::path::Path;

fn parameter_row(param: Param) -> String {
    let text = |count: i32| match param.kind() {
        Kind::Number => format!("{} {}", param.value(count), param.unit()).trim_end().to_owned(),
        Kind::Switch => ["off", "on"][count as usize].to_owned(),
        Kind::Choice => format!("`{}`", param.choices()[count as usize]),
    };
    let range = match param.kind() {
        Kind::Number => {
            format!(
                "{} to {}, by {}",
                param.value(param.min_count()),
                text(param.max_count()),
                param.step()
            )
        }
        Kind::Switch => "off, on".into(),
        Kind::Choice if param.label().ends_with("Sync") => {
            "`off` or a [note length](#note-lengths)".into()
        }
        Kind::Choice => (0..=param.max_count()).map(text).collect::<Vec<_>>().join(", "),
    };
    format!("| `{}` | {range} | {} | {} |\n", param.id(), text(param.default_count()), param.help())
}

fn parameters() -> Result<String, std::fmt::Error> {
    let mut page = String::from(
        "# Parameters\n\nEvery parameter can be automated. Its id names it in preset files and on the command line.\n\n\
         This page is made from the engine's table: \
         `UPDATE_DOCS=1 cargo test -p diptych-engine --test reference` rewrites it.\n",
    );
    for module in [None].into_iter().chain(Module::all().map(Some)) {
        let (name, help) = module.map_or(("Global", "Around the chain."), |m| (m.name(), m.help()));
        writeln!(
            page,
            "\n## {name}\n\n{help}\n\n| Id | Range | Default | Meaning |\n|---|---|---|---|"
        )?;
        page.extend(Param::all().filter(|param| param.module() == module).map(parameter_row));
    }
    let notes = Param::named("delay.sync").choices()[1..].join("`, `");
    writeln!(page, "\n## Note lengths\n\n`{notes}`")?;
    Ok(page)
}

fn preset_row(preset: &Preset) -> String {
    let settings = preset.settings();
    let chain = settings.order().into_iter().filter(|module| settings.get(module.on()) == 1);
    let chain: Vec<_> = chain.map(Module::name).collect();
    format!("| {} | {} | {} |\n", preset.name(), preset.description(), chain.join(", "))
}

fn presets() -> Result<String, std::fmt::Error> {
    let mut page = format!(
        "# Factory presets\n\nThere are {}. Choose one on [the panel's Presets page](panel.md#presets), \
         or give its name to [`--preset`](command.md#describing-a-sound).\n\
         [A page of clips](building.md#hearing-the-presets) plays each one before and after.\n\n\
         This page is made from the engine's table: \
         `UPDATE_DOCS=1 cargo test -p diptych-engine --test reference` rewrites it.\n",
        Preset::all().len()
    );
    for shelf in Preset::all().chunk_by(|a, b| a.category() == b.category()) {
        let category = shelf[0].category();
        writeln!(page, "\n## {category}\n\n| Preset | Sound | Effects, in order |\n|---|---|---|")?;
        page.extend(shelf.iter().map(preset_row));
    }
    Ok(page)
}

fn assert_fresh(name: &str, page: &str) {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("../docs").join(name);
    if std::env::var_os("UPDATE_DOCS").is_some() {
        std::fs::write(&path, page).unwrap();
    }
    let stored = std::fs::read_to_string(path).unwrap();
    assert!(
        stored.lines().eq(page.lines()),
        "docs/{name} is stale: its head says how to remake it"
    );
}

#[test]
fn the_list_of_parameters_is_fresh() {
    assert_fresh("parameters.md", &parameters().unwrap());
}

#[test]
fn the_list_of_presets_is_fresh() {
    assert_fresh("presets.md", &presets().unwrap());
}
