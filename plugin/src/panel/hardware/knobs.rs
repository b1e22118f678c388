//! What each of the pedal's knobs controls. The choice is part of the preset.

use diptych_engine::{KNOBS, Param};
use egui::{Button, Popup, Rect, ScrollArea, Ui};

use crate::layout;
use crate::panel::place::{columns, rows};
use crate::panel::sound::Sound;
use crate::panel::theme;
use crate::state::Label;

/// Low enough that the smallest window has room for every module.
const MENU_ROW: f32 = 21.0;

pub(super) fn card(ui: &mut Ui, rect: Rect, sound: &mut Sound) {
    let room = theme::card(ui.painter(), rect, "The pedal's knobs", theme::WARM).shrink(4.0);
    let label = sound.label();
    let mut knobs = label.knobs();
    let places = rows(room, KNOBS / 2, 4.0).flat_map(|line| columns(line, 2, 6.0));
    for ((knob, place), number) in knobs.iter_mut().zip(places).zip(1..) {
        let text = format!("{number}   {}", knob.map_or("Unassigned", Param::name));
        let button = ui.place(place, Button::new(text).right_text("").truncate());
        Popup::menu(&button.accessible_name(format!("Knob {number}"))).show(|ui| choose(ui, knob));
    }
    if knobs != label.knobs() {
        sound.set_label(Label::new(&label.name, &label.description, knobs));
    }
}

fn choose(ui: &mut Ui, knob: &mut Option<Param>) {
    (ui.spacing_mut().interact_size.y, ui.spacing_mut().item_spacing.y) = (MENU_ROW, 0.0);
    ui.selectable_value(knob, None, "Unassigned");
    for (name, params) in layout::groups() {
        ui.menu_button(name, |ui| {
            ScrollArea::vertical().max_height(320.0).show(ui, |ui| {
                for param in params {
                    ui.selectable_value(knob, Some(param), param.name());
                }
            });
        });
    }
}
