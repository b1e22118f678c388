//! The parameter table.

use diptych_engine::Param;
use std::collections::HashSet;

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
