//! What a right-click on a control offers: routes for a number, and MIDI controllers for anything.

use diptych_engine::{Kind, Param, Route, Routes, Source};
use egui::{
    Align, Button, Grid, Label, Layout, Popup, PopupCloseBehavior, Response, RichText, Slider, Ui,
    vec2,
};

use super::Controls;
use crate::panel::sound::Sound;
use crate::panel::theme;

const MENU_WIDTH: f32 = 340.0;
const ROW_HEIGHT: f32 = 22.0;

impl Controls<'_> {
    /// Returns true if the user asks to type a value.
    pub(super) fn routing_menu(&mut self, control: &Response, param: Param) -> bool {
        let menu = Popup::context_menu(control)
            .id(control.id.with("routing"))
            .style(egui::style::StyleModifier::default())
            .layout(Layout::top_down(Align::Min))
            .close_behavior(PopupCloseBehavior::CloseOnClickOutside);
        let is_number = param.kind() == Kind::Number;
        let shown = menu.show(|ui| {
            ui.set_width(if is_number { MENU_WIDTH } else { 0.7 * MENU_WIDTH });
            let types =
                row(ui, param.name(), |ui| is_number && ui.button("Type a value").clicked());
            if is_number {
                ui.separator();
                routes(ui, self.sound, param);
            }
            ui.separator();
            controllers(ui, self.sound, param);
            if types {
                ui.close();
            }
            types
        });
        shown.is_some_and(|shown| shown.inner)
    }
}

fn routes(ui: &mut Ui, sound: &mut Sound, param: Param) {
    let all = *sound.settings().routes();
    let own = || all.iter().filter(|route| route.target() == param);
    own().for_each(|route| route_row(ui, sound, route, route.source().name()));
    if all.len() == Routes::MOST {
        ui.weak(format!("All {} routes are in use. The Stage page lists them.", Routes::MOST));
        return;
    }
    ui.weak("Add a route from");
    let sources: Vec<_> = Source::all().collect();
    Grid::new("sources").spacing(vec2(4.0, 4.0)).show(ui, |ui| {
        for line in sources.chunks(3) {
            for &source in line {
                let button = Button::new(source.name()).min_size(vec2(MENU_WIDTH / 3.0 - 3.0, 0.0));
                let button = ui.add_enabled(own().all(|route| route.source() != source), button);
                if button.accessible_name(format!("Route from {}", source.name())).clicked() {
                    let amount = first_amount(source, param.to_normalized(sound.get(param)));
                    Route::new(source, param, amount)
                        .into_iter()
                        .for_each(|it| sound.drag_route(it));
                }
            }
            ui.end_row();
        }
    });
}

/// Half of the range, on the side that has room for it.
fn first_amount(source: Source, position: f64) -> f64 {
    match source.is_bipolar() {
        true => 25.0,
        false if position <= 0.5 => 50.0,
        false => -50.0,
    }
}

fn controllers(ui: &mut Ui, sound: &mut Sound, param: Param) {
    let all = *sound.settings().controllers();
    for (number, _) in all.iter().filter(|&(_, target)| target == param) {
        controller_row(ui, sound, number, &format!("MIDI CC {number}"));
    }
    if ui.add_sized([ui.available_width(), 24.0], Button::new("Learn a MIDI CC")).clicked() {
        sound.learn(Some(param));
        ui.close();
    }
}

/// A title, and at the right whatever `contents` adds, last first.
fn row<R>(ui: &mut Ui, title: &str, contents: impl FnOnce(&mut Ui) -> R) -> R {
    let (size, layout) =
        (vec2(ui.available_width(), ROW_HEIGHT), Layout::right_to_left(Align::Center));
    let row = ui.allocate_ui_with_layout(size, layout, |ui| {
        let spacing = ui.spacing_mut();
        (spacing.interact_size, spacing.button_padding) = (vec2(58.0, ROW_HEIGHT), vec2(6.0, 2.0));
        let result = contents(ui);
        ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
            ui.add(Label::new(RichText::new(title).color(theme::TEXT)).truncate())
        });
        result
    });
    row.inner
}

/// A route's amount, and the way to remove it.
pub(in crate::panel) fn route_row(ui: &mut Ui, sound: &mut Sound, route: Route, title: &str) {
    let (source, target, mut percent) = (route.source(), route.target(), route.percent());
    let name = format!("{} to {}", source.name(), target.name());
    ui.push_id(&name, |ui| {
        row(ui, title, |ui| {
            let removed = ui.button("Remove").accessible_name(format!("Remove {name}")).clicked();
            let amount = egui::DragValue::new(&mut percent).range(-100.0..=100.0);
            ui.add(amount.speed(0.2).max_decimals(1).suffix(" %"))
                .accessible_name(format!("{name} value"));
            let slider = Slider::new(&mut percent, -100.0..=100.0).show_value(false);
            ui.add(slider.handle_shape(egui::style::HandleShape::Rect { aspect_ratio: 0.5 }))
                .accessible_name(&name);
            match Route::new(source, target, percent) {
                _ if removed => sound.remove_route(route),
                Some(moved) if moved != route => sound.drag_route(moved),
                _ => {}
            }
        })
    });
}

pub(in crate::panel) fn controller_row(ui: &mut Ui, sound: &mut Sound, number: u8, title: &str) {
    if row(ui, title, |ui| {
        ui.button("Forget").accessible_name(format!("Forget CC {number}")).clicked()
    }) {
        sound.map_controller(number, None);
    }
}
