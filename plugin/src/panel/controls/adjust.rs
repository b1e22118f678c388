//! How every knob and cell answers the mouse and the keyboard.

use diptych::value;
use diptych_engine::Param;
use egui::accesskit::Action;
use egui::text::{CCursor, CCursorRange};
use egui::text_edit::TextEditState;
use egui::{
    Align2, CursorIcon, EventFilter, FontId, Id, Key, Rect, Response, Sense, TextEdit, Ui,
    WidgetInfo,
};

use super::{Controls, wheel};
use crate::params::is_stepped;

/// How far the pointer moves to cross a whole range, in points.
const TRAVEL: f32 = 220.0;
/// How much of the range one notch of the wheel covers.
const NOTCH: f64 = 0.02;
const FINE: f32 = 0.1;

/// The count `notches` away from `count`: at least one step, so that no range is too fine to move.
pub(in crate::panel) fn stepped(param: Param, count: i32, notches: f32, fine: bool) -> i32 {
    let least = notches.signum() as i32;
    if is_stepped(param) {
        return count + least * (notches.abs().round() as i32).max(1);
    }
    let distance = f64::from(notches * if fine { FINE } else { 1.0 }) * NOTCH;
    let moved = param.from_normalized((param.to_normalized(count) + distance).clamp(0.0, 1.0));
    if moved == count { count + least } else { moved }
}

impl Controls<'_> {
    /// Makes `rect` adjust `param`. A typed value is entered in `field`.
    pub(super) fn adjust(
        &mut self,
        ui: &mut Ui,
        rect: Rect,
        field: Rect,
        param: Param,
    ) -> Response {
        let id = Id::unique(("control", param.id()));
        let response = ui.interact(rect, id, Sense::click_and_drag());
        let fine = ui.input(|input| input.modifiers.shift);

        // The position is kept apart from the count, so that slow drags add up.
        if response.drag_started_by(egui::PointerButton::Primary) {
            self.sound.touch(param);
            ui.data_mut(|data| data.insert_temp(id, param.to_normalized(self.sound.get(param))));
            response.request_focus();
        }
        if response.dragged_by(egui::PointerButton::Primary) {
            let delta = response.drag_delta();
            let distance = f64::from((delta.x - delta.y) / TRAVEL * if fine { FINE } else { 1.0 });
            let position = ui.data_mut(|data| {
                let position = data.get_temp_mut_or_default::<f64>(id);
                *position = (*position + distance).clamp(0.0, 1.0);
                *position
            });
            self.sound.drag(param, param.from_normalized(position));
        }

        let notches =
            whole_notches(ui, id, param, wheel(ui, &response)) + key_notches(ui, &response);
        if notches != 0.0 {
            self.sound.nudge(param, stepped(param, self.sound.get(param), notches, fine));
        }
        let pressed = |key| response.has_focus() && ui.input(|input| input.key_pressed(key));
        if response.double_clicked() || pressed(Key::Delete) || pressed(Key::Backspace) {
            self.sound.set(param, param.default_count());
        }

        let on_field =
            field != rect && response.interact_pointer_pos().is_some_and(|at| field.contains(at));
        let start_typing = self.routing_menu(&response, param)
            || pressed(Key::Enter)
            || (response.clicked() && on_field);
        if start_typing {
            begin_typing(ui, id, value::format(param, self.sound.get(param)));
        } else if response.clicked() {
            response.request_focus();
        }

        let count = self.sound.get(param);
        response.widget_info(|| WidgetInfo::slider(true, param.value(count), param.name()));
        self.explain(response, param).on_hover_and_drag_cursor(CursorIcon::ResizeVertical)
    }

    /// Shows the text field of a control that is being typed into. Call it after painting.
    pub(super) fn typing(&mut self, ui: &mut Ui, field: Rect, control: &Response, param: Param) {
        let id = field_id(control.id);
        let Some(Typing { mut text, shown }) = ui.data_mut(|data| data.remove_temp::<Typing>(id))
        else {
            return;
        };
        if !shown {
            // The field waits a frame, or the Enter or click that opened it would close it.
            ui.data_mut(|data| data.insert_temp(id, Typing { text, shown: true }));
            ui.interact(field, id, Sense::focusable_noninteractive()).request_focus();
            ui.ctx().request_repaint();
            return;
        }
        let edit = TextEdit::singleline(&mut text).id(id).font(FontId::proportional(12.5));
        let response = ui.place(field, edit.align(Align2::CENTER_CENTER).margin(1.0));
        let response = response.accessible_name(format!("{} value", param.name()));
        if ui.memory(|memory| memory.has_focus(id)) {
            ui.data_mut(|data| data.insert_temp(id, Typing { text, shown }));
        } else if response.lost_focus() && !ui.input(|input| input.key_pressed(Key::Escape)) {
            match value::parse(param, &text) {
                Ok(count) => self.sound.set(param, count),
                Err(error) => self.sound.complaint = Some(error.to_string()),
            }
        }
    }
}

#[derive(Clone, Default)]
struct Typing {
    text: String,
    shown: bool,
}

fn field_id(control: Id) -> Id {
    control.with("field")
}

fn begin_typing(ui: &Ui, control: Id, text: String) {
    let id = field_id(control);
    let mut state = TextEditState::default();
    state.cursor.set_char_range(Some(CCursorRange::two(
        CCursor::new(0),
        CCursor::new(text.chars().count()),
    )));
    state.store(ui.ctx(), id);
    ui.data_mut(|data| data.insert_temp(id, Typing { text, shown: false }));
}

/// A touchpad sends fractions of a notch, which a stepped parameter saves up.
fn whole_notches(ui: &Ui, id: Id, param: Param, notches: f32) -> f32 {
    if notches == 0.0 || !is_stepped(param) {
        return notches;
    }
    ui.data_mut(|data| {
        let saved = data.get_temp_mut_or_default::<f32>(id);
        let total = *saved + notches;
        *saved = total.fract();
        total.trunc()
    })
}

/// Arrow keys, and a screen reader's steps.
fn key_notches(ui: &Ui, response: &Response) -> f32 {
    let focused = response.has_focus();
    if focused {
        let filter = EventFilter {
            horizontal_arrows: true,
            vertical_arrows: true,
            ..EventFilter::default()
        };
        ui.memory_mut(|memory| memory.set_focus_lock_filter(response.id, filter));
    }
    ui.input(|input| {
        let presses = |keys: [Key; 2], action| {
            let typed: usize =
                keys.iter().filter(|_| focused).map(|&key| input.num_presses(key)).sum();
            (typed + input.num_accesskit_action_requests(response.id, action)) as f32
        };
        presses([Key::ArrowUp, Key::ArrowRight], Action::Increment)
            - presses([Key::ArrowDown, Key::ArrowLeft], Action::Decrement)
    })
}
