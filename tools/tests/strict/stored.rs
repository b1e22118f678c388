//! What projects hold: parameter ids and saved states.

use serde_json::json;

use super::*;

in_each_format! {
    parameters_keep_their_released_ids_and_steps,
    a_state_keeps_its_released_form_and_crosses_formats,
    a_damaged_state_is_refused_and_changes_nothing,
}

fn parameters_keep_their_released_ids_and_steps(format: Format) {
    let track = load(format);
    let listing = |id| &track.plugin.listings()[Param::named(id).index()];
    for (id, number, steps) in [
        ("bypass", 773_352_680, 1),
        ("chorus.depth", 2_054_349_947, 0),
        ("chorus.voices", 1_932_157_641, 7),
    ] {
        assert_eq!((listing(id).id, listing(id).steps), (number, steps), "{id}");
    }
    let other = load(Format::Clap);
    for param in Param::all() {
        let listing = listing(param.id());
        let hash =
            param.id().bytes().fold(0u64, |hash, byte| (hash * 31 + u64::from(byte)) % (1 << 31));
        assert_eq!((u64::from(listing.id), &*listing.group), (hash, param.group()));
        assert_eq!(param.from_normalized(listing.default), param.default_count(), "{param:?}");
        assert_eq!(listing.is_bypass, param == Param::BYPASS);
        assert_eq!(listing.steps, other.plugin.listings()[param.index()].steps, "{param:?}");
    }
}

fn a_state_keeps_its_released_form_and_crosses_formats(format: Format) {
    let sample = include_bytes!("../../../plugin/tests/samples/state-1.json");
    let mut track = load(format);
    assert!(track.plugin.load(sample));
    let (sample, state) =
        (serde_json::from_slice::<serde_json::Value>(sample).unwrap(), saved(&mut track));
    assert_eq!(state["fields"], sample["fields"]);
    for (id, value) in sample["params"].as_object().unwrap() {
        assert_eq!(&state["params"][id], value, "{id}");
    }
    for other in Format::BOTH {
        let mut other = load(other);
        assert!(other.plugin.load(&track.plugin.save()));
        assert_eq!(saved(&mut other), state);
    }
}

fn a_damaged_state_is_refused_and_changes_nothing(format: Format) {
    let mut track = start(format, &settings(&[("chorus.depth", "70")]), Pace::RealTime);
    let before = saved(&mut track);
    for (section, key, value) in [
        ("params", "chorus.wet", json!({"f32": 7.5})),
        ("params", "chorus.mode", json!({"i32": 99})),
        ("fields", "format", json!("999")),
    ] {
        let mut state = saved(&mut load(format));
        state[section][key] = value;
        assert!(!track.plugin.load(state.to_string().as_bytes()), "{key}");
        assert_eq!(saved(&mut track), before);
    }
    assert!(!track.plugin.load(b"") && !track.plugin.load(b"{\"params\":"));
    assert_eq!(saved(&mut track), before);
}
