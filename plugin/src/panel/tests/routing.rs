//! Routes and MIDI controllers, from a control's menu and from the Stage page.

use diptych_engine::Settings;
use diptych_engine::midi::Message;

use super::*;
use crate::panel::theme;

impl Rig {
    fn wiring(&self) -> [String; 2] {
        self.instance.values.wiring().to_text()
    }

    fn control(&mut self, number: u8, value: u8) {
        self.processor.process(Channels::default(), Conditions::default(), |block| {
            block.receive(0, Message::Control { channel: 3, number, value });
        });
        self.settle();
    }

    /// Where the marks of moving values are.
    fn dots(&self) -> Vec<Pos2> {
        let dot = |clipped: &egui::epaint::ClippedShape| match clipped.shape {
            egui::Shape::Circle(circle) if circle.fill == theme::WARM => Some(circle.center),
            _ => None,
        };
        self.ui.output().shapes.iter().filter_map(dot).collect()
    }
}

#[test]
fn a_route_is_added_changed_and_removed_and_each_is_a_step_of_undo() {
    let mut rig = Rig::new();
    rig.right_click("Chorus Depth");
    rig.click("Route from Macro 2");
    assert_eq!(rig.wiring()[0], "macro2:chorus.depth:50");
    assert!(rig.instance.take_dirty() && rig.calls().is_empty());
    let slider = rig.ui.get_by_label("Macro 2 to Chorus Depth").rect();
    rig.drag(slider.center(), vec2(-slider.width(), 0.0));
    assert_eq!(rig.wiring()[0], "macro2:chorus.depth:-100");
    rig.key(Key::Escape);

    rig.click("Stage");
    rig.click("Remove Macro 2 to Chorus Depth");
    for wanted in ["", "macro2:chorus.depth:-100", "macro2:chorus.depth:50"] {
        assert_eq!(rig.wiring()[0], wanted);
        rig.click("Undo");
    }
    assert_eq!(rig.instance.values.settings(), Settings::default());
    rig.click("Redo");
    assert_eq!(rig.wiring()[0], "macro2:chorus.depth:50");
}

#[test]
fn a_ninth_route_is_not_offered() {
    let mut rig = Rig::new();
    rig.right_click("Chorus Voice 2 Delay");
    diptych_engine::Source::all()
        .take(8)
        .for_each(|it| rig.click(&format!("Route from {}", it.name())));
    assert!(rig.shows("All 8 routes are in use") && !rig.shows("Route from"));
}

#[test]
fn a_routed_knob_shows_where_the_engine_has_it_even_in_silence() {
    let mut rig = Rig::new();
    rig.route(DEPTH, "Expression");
    let centre = rig.centre("Chorus Depth") + vec2(0.0, 2.0);
    for value in [0, 32, 64, 127] {
        rig.control(11, value);
        rig.play(0.0);
        let [dot] = rig.dots()[..] else { panic!("{:?}", rig.dots()) };
        // The knob's three quarters of a turn start at the bottom left.
        let turned = ((dot - centre).angle().to_degrees() + 225.0) % 360.0 / 270.0;
        assert!((turned - 0.15 - 0.5 * f32::from(value) / 127.0).abs() < 0.005, "{turned}");
        assert_eq!(rig.value(DEPTH), 15.0);
    }
    rig.ui.hover_at(centre);
    rig.ui.run_steps(60);
    assert!(rig.shows("Routes take it from 15 % to 65 %. Now 65 %."));
}

#[test]
fn a_number_a_switch_and_a_choice_each_learn_a_controller_and_forget_it() {
    for (label, id, top) in [
        ("Chorus Depth", "chorus.depth", 100.0),
        ("Bypass", "bypass", 1.0),
        ("Chorus Mode: chorus", "chorus.mode", 1.0),
    ] {
        let (mut rig, param) = (Rig::new(), Param::named(id));
        rig.right_click(label);
        rig.click("Learn a MIDI CC");
        rig.control(123, 0);
        assert!(rig.shows("Move a MIDI controller"));
        rig.control(16, 127);
        assert!(rig.shows("in place of Macro 1") && rig.wiring()[1] == format!("16={id}"));
        rig.control(16, 127);
        assert_eq!([param, Param::named("macro1")].map(|param| rig.value(param)), [top, 0.0]);

        rig.right_click(label);
        rig.click("Forget CC 16");
        assert_eq!(rig.wiring()[1], "16=none");
        rig.key(Key::Escape);
        (0..2).for_each(|_| rig.click("Undo"));
        assert_eq!(rig.wiring()[1], "");
    }
}

#[test]
fn learning_ends_when_it_is_cancelled_or_the_window_is_hidden() {
    let ways: [fn(&mut Rig); 2] = [|rig| rig.click("Cancel"), |rig| rig.instance.let_go()];
    for end in ways {
        let mut rig = Rig::new();
        rig.right_click("Chorus Depth");
        rig.click("Learn a MIDI CC");
        end(&mut rig);
        rig.control(11, 127);
        assert_eq!((&*rig.wiring()[1], rig.value(Param::named("expression"))), ("", 100.0));
        assert!(!rig.shows("Move a MIDI controller"));
    }
}
