//! Parameters, as a host lists, shows and reads them.

use super::*;

#[test]
fn a_new_instance_has_the_tables_defaults() {
    assert!(common::load().settings().unwrap() == Settings::default());
}

#[test]
fn every_count_of_every_parameter_survives_as_text() {
    let mut plugin = common::load();
    for param in Param::all() {
        for count in param.min_count()..=param.max_count() {
            let text = plugin.format(param, count).unwrap();
            assert_eq!(text, diptych::value::format(param, count), "{}", param.id());
            assert_eq!(plugin.parse(param, &text), Some(count), "{} = {text}", param.id());
        }
    }
}

#[test]
fn typed_values_may_have_a_comma_or_another_unit() {
    let mut plugin = common::load();
    for (id, text, value) in [
        ("chorus.depth", "12,5", Some(12.5)),
        ("chorus.high_cut", "1,5 kHz", Some(1500.0)),
        ("chorus.period", "0.35 s", Some(350.0)),
        ("chorus.mode", "TREMOLO", Some(1.0)),
        ("chorus.depth", "deep", None),
        ("chorus.depth", "12 Hz", None),
    ] {
        let param = Param::find(id).unwrap();
        assert_eq!(
            plugin.parse(param, text).map(|count| param.value(count)),
            value,
            "{id} = {text}"
        );
    }
}

#[test]
fn each_module_has_a_remote_control_page_that_starts_with_its_switch() {
    let pages = common::load().remote_pages();
    for module in Module::all() {
        let (_, params) = pages.iter().find(|(name, _)| name == module.name()).unwrap();
        assert_eq!(params[0], module.on());
        assert!(params.len() > 2 && params.iter().all(|param| param.module() == Some(module)));
    }
}
