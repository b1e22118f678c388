//! The grip in the window's corner.

use egui::{CursorIcon, Event, Id, Rect, Sense, Ui, Vec2};

use crate::state::Window;

const GRIP: f32 = 16.0;

/// Draws the grip, and gives the size in points that it has just been dragged to.
pub(super) fn show(ui: &Ui, window: Rect) -> Option<Vec2> {
    let corner = Rect::from_min_max(window.max - Vec2::splat(GRIP), window.max);
    let response = ui
        .interact(corner, Id::unique("grip"), Sense::DRAG)
        .on_hover_and_drag_cursor(CursorIcon::ResizeNwSe);
    let (tip, stroke) = (corner.max - Vec2::splat(2.0), ui.style().interact(&response).fg_stroke);
    for reach in [2.0, 6.0, 10.0, 14.0] {
        ui.painter().line_segment([tip - Vec2::X * reach, tip - Vec2::Y * reach], stroke);
    }

    // egui finds the widget under a press from where the pointer ends that frame. A hand that sets
    // off at once has left the window by then, so go by where the press was.
    let pointer = ui.input(|input| input.pointer.clone());
    let held = ui.data_mut(|data| {
        let held = data.get_temp_mut_or_default::<bool>(response.id);
        let grabbed = pointer.primary_pressed()
            && pointer.press_origin().is_some_and(|at| corner.contains(at));
        // The frame of the release still counts: it may bring the last of the movement.
        std::mem::replace(held, pointer.primary_down() && (*held || grabbed)) || grabbed
    });
    let release = |event: &Event| match *event {
        Event::PointerButton { pos, pressed: false, .. } => Some(pos),
        _ => None,
    };
    let pointer = ui
        .input(|input| input.events.iter().find_map(release))
        .or(pointer.latest_pos())
        .filter(|_| held)?;
    let size = (pointer.to_vec2() + Vec2::splat(GRIP / 2.0))
        .round()
        .clamp(Window::SMALLEST.size(), Window::LARGEST.size());
    let moved = ui.data_mut(|data| {
        std::mem::replace(data.get_temp_mut_or_default(response.id), size) != size
    });
    moved.then_some(size)
}
