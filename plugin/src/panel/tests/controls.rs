//! Knobs and undo.

use super::*;

#[test]
fn a_drag_is_one_gesture_and_one_step_of_undo() {
    let mut rig = Rig::new();
    rig.drag(rig.centre("Chorus Depth"), vec2(0.0, -110.0));
    assert_eq!(rig.value(DEPTH), 65.0);
    let mut calls = rig.calls();
    assert!(calls.len() > 5);
    calls.dedup();
    let gesture =
        [Call::Begin("chorus.depth"), Call::Set("chorus.depth"), Call::End("chorus.depth")];
    assert_eq!(calls, gesture);

    rig.click("Undo");
    assert_eq!((rig.value(DEPTH), rig.calls()), (15.0, gesture.to_vec()));
    rig.ui.key_press_modifiers(Modifiers::COMMAND | Modifiers::SHIFT, Key::Z);
    rig.settle();
    assert_eq!(rig.value(DEPTH), 65.0);
}

#[test]
fn shift_makes_a_drag_ten_times_finer() {
    let mut rig = Rig::new();
    rig.ui.event(Event::ModifiersChanged(Modifiers::SHIFT));
    rig.drag(rig.centre("Chorus Depth"), vec2(0.0, -110.0));
    assert_eq!(rig.value(DEPTH), 20.0);
}

#[test]
fn the_wheel_and_the_arrows_nudge_and_a_double_click_resets() {
    let mut rig = Rig::new();
    let knob = rig.centre("Chorus Depth");
    rig.ui.hover_at(knob);
    for _ in 0..3 {
        let (unit, phase, source) =
            (egui::MouseWheelUnit::Line, egui::TouchPhase::Move, egui::MouseWheelSource::Unknown);
        rig.ui.event(Event::MouseWheel {
            unit,
            delta: vec2(0.0, 1.0),
            modifiers: Modifiers::NONE,
            phase,
            source,
        });
    }
    rig.settle();
    assert_eq!(rig.value(DEPTH), 21.0);

    rig.click("Chorus Depth");
    rig.key(Key::ArrowDown);
    assert_eq!(rig.value(DEPTH), 19.0);
    rig.click("Undo");
    assert_eq!(rig.value(DEPTH), 15.0, "a run of nudges is one step");
    rig.click("Redo");

    rig.ui.hover_at(knob);
    [true, false, true, false].into_iter().for_each(|pressed| rig.button(knob, pressed));
    assert_eq!(rig.value(DEPTH), 15.0);
}

#[test]
fn a_value_can_be_typed_and_a_wrong_one_is_named() {
    let mut rig = Rig::new();
    for (text, key, value) in
        [("42,5 %", Key::Enter, 42.5), ("7", Key::Escape, 42.5), ("deep", Key::Enter, 42.5)]
    {
        rig.click("Chorus Depth");
        rig.key(Key::Enter);
        rig.ui.event(Event::Text(text.into()));
        rig.key(key);
        assert_eq!(rig.value(DEPTH), value, "{text}");
    }
    assert!(rig.shows("deep"));
}

#[test]
fn a_click_on_a_knobs_value_and_a_cells_menu_start_typing() {
    let mut rig = Rig::new();
    let value = rig.ui.get_by_label("Chorus Depth").rect().center_bottom() - vec2(0.0, 8.0);
    rig.ui.hover_at(value);
    [true, false].into_iter().for_each(|pressed| rig.button(value, pressed));
    rig.settle();
    rig.ui.event(Event::Text("33".into()));
    rig.key(Key::Enter);
    assert_eq!(rig.value(DEPTH), 33.0);

    let cell = Param::named("chorus.voice2.delay");
    rig.right_click(cell.name());
    rig.click("Type a value");
    rig.ui.event(Event::Text("0.02 s".into()));
    rig.key(Key::Enter);
    assert_eq!(rig.value(cell), 20.0);
}

#[test]
fn hovering_shows_the_help() {
    let mut rig = Rig::new();
    rig.ui.hover_at(rig.centre("Chorus Depth"));
    rig.ui.run_steps(60);
    assert!(rig.shows(DEPTH.help()));
}

#[test]
fn closing_in_the_middle_of_a_drag_ends_the_gesture() {
    let mut rig = Rig::new();
    rig.pull(rig.centre("Chorus Depth"), vec2(0.0, -50.0));
    let Rig { ui, instance, calls, .. } = rig;
    drop(ui);
    instance.call_host();
    assert_eq!(calls.lock().unwrap().last(), Some(&Call::End("chorus.depth")));
}

#[test]
fn an_eq_handle_drags_frequency_and_gain_together() {
    let mut rig = Rig::new();
    rig.add("EQ");
    rig.drag(rig.centre("Band 3 handle"), vec2(100.0, -40.0));
    let [frequency, gain] = ["eq.band3.frequency", "eq.band3.gain"].map(Param::named);
    assert!(rig.value(frequency) > 1200.0 && rig.value(gain) > 3.0);
    rig.click("Undo");
    assert_eq!((rig.value(frequency), rig.value(gain)), (800.0, 0.0));
}
