//! The parameter table.

use diptych_engine::{Kind, Module, Param};
use std::collections::HashSet;
use std::fmt::Write;
use std::path::Path;

#[test]
fn ids_and_names_are_unique_and_found() {
    let names: HashSet<_> = Param::all().map(Param::name).collect();
    assert_eq!(names.len(), Param::COUNT);
    for param in Param::all() {
        assert_eq!(Param::find(param.id()), Some(param));
        assert_eq!(Param::from_key(param.key()), Some(param));
        assert_eq!(param.clamp_count(param.default_count()), param.default_count(), "{param:?}");
        assert!(param.help().ends_with('.'), "{param:?}");
    }
    assert_eq!(Param::find("chorus.dept"), None);
    assert_eq!(Param::named("chorus.voice3.delay").name(), "Chorus Voice 3 Delay");
}

#[test]
fn every_count_survives_a_host_s_float() {
    let mut seen = HashSet::new();
    for param in Param::all().filter(|p| seen.insert((p.min_count(), p.max_count(), p.unit()))) {
        for count in param.min_count()..=param.max_count() {
            let position = param.to_normalized(count) as f32;
            assert_eq!(param.from_normalized(position.into()), count, "{param:?}");
            assert_eq!(param.count(param.value(count)), count, "{param:?}");
        }
    }
}

/// What a host's stored automation depends on: the id, the range, the step, the taper's middle and
/// the choices. The default is here because stored sounds list only what differs from it.
fn frozen(param: Param) -> String {
    let counts =
        [param.min_count(), param.from_normalized(0.5), param.max_count(), param.default_count()];
    let [min, middle, max, default] = counts.map(|count| param.value(count));
    let (id, step, choices) = (param.id(), param.step(), param.choices().join(" "));
    format!("{id} {min} {middle} {max} {step} {default} {choices}").trim_end().into()
}

#[test]
fn released_parameters_do_not_change() {
    let released: HashSet<_> = include_str!("released-parameters.txt").lines().collect();
    let now: Vec<_> = Param::all().map(frozen).collect();
    let changed: Vec<_> =
        released.iter().filter(|&&line| !now.iter().any(|row| row == line)).collect();
    assert!(changed.is_empty(), "these released rows have changed: {changed:#?}");
    let new: Vec<_> =
        now.iter().map(String::as_str).filter(|row| !released.contains(row)).collect();
    assert!(new.is_empty(), "add these to released-parameters.txt:\n{}", new.join("\n"));
}

/// Some hosts store automation by a parameter's place in the plugin's list.
#[test]
fn the_first_release_s_parameters_sort_first_in_their_old_order() {
    let first: Vec<_> = Param::all().filter(|param| param.since() == 1).map(frozen).collect();
    assert!(include_str!("released-parameters.txt").lines().take(285).eq(first));
}

fn reference_row(param: Param) -> String {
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

fn reference() -> Result<String, std::fmt::Error> {
    let mut page = String::from(
        "# Parameters\n\nEvery parameter can be automated. Its id names it in preset files and on the command line.\n\n\
         This page is made from the engine's table: \
         `UPDATE_DOCS=1 cargo test -p diptych-engine --test sound reference` rewrites it.\n",
    );
    for module in [None].into_iter().chain(Module::all().map(Some)) {
        let (name, help) = module.map_or(("Global", "Around the chain."), |m| (m.name(), m.help()));
        writeln!(
            page,
            "\n## {name}\n\n{help}\n\n| Id | Range | Default | Meaning |\n|---|---|---|---|"
        )?;
        page.extend(Param::all().filter(|param| param.module() == module).map(reference_row));
    }
    let notes = Param::named("delay.sync").choices()[1..].join("`, `");
    writeln!(page, "\n## Note lengths\n\n`{notes}`")?;
    Ok(page)
}

#[test]
fn the_reference_page_is_fresh() {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("../docs/parameters.md");
    let page = reference().unwrap();
    if std::env::var_os("UPDATE_DOCS").is_some() {
        std::fs::write(&path, &page).unwrap();
    }
    let stored = std::fs::read_to_string(path).unwrap();
    assert!(
        stored.lines().eq(page.lines()),
        "docs/parameters.md is stale: its head says how to remake it"
    );
}
