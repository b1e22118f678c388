//! Cutting up a rectangle, and laying widgets out in one.

use egui::{Align, Layout, Rect, Ui, UiBuilder};

use super::theme;

/// Lays widgets out from left to right in `rect`.
pub(super) fn row<R>(ui: &mut Ui, rect: Rect, contents: impl FnOnce(&mut Ui) -> R) -> R {
    let child = UiBuilder::new().max_rect(rect).layout(Layout::left_to_right(Align::Center));
    contents(&mut ui.new_child(child))
}

/// Lays widgets out from top to bottom in `rect`.
pub(super) fn column<R>(ui: &mut Ui, rect: Rect, contents: impl FnOnce(&mut Ui) -> R) -> R {
    let child = UiBuilder::new().max_rect(rect).layout(Layout::top_down(Align::Min));
    contents(&mut ui.new_child(child))
}

/// `rect` cut into equal columns with `gap` between them.
pub(super) fn columns(rect: Rect, count: usize, gap: f32) -> impl Iterator<Item = Rect> {
    let pitch = (rect.width() + gap) / count as f32;
    (0..count).map(move |index| {
        let left = rect.left() + pitch * index as f32;
        Rect::from_x_y_ranges(left..=left + pitch - gap, rect.y_range())
    })
}

/// `rect` cut into equal rows with `gap` between them.
pub(super) fn rows(rect: Rect, count: usize, gap: f32) -> impl Iterator<Item = Rect> {
    let flip = |rect: Rect| Rect::from_x_y_ranges(rect.y_range(), rect.x_range());
    columns(flip(rect), count, gap).map(flip)
}

/// The top `height` of `rect`, and what is left below a gap.
pub(super) fn cut_top(rect: Rect, height: f32) -> (Rect, Rect) {
    let edge = rect.top() + height;
    (rect.with_max_y(edge), rect.with_min_y(edge + theme::GAP))
}

/// The left `width` of `rect`, and what is left after a gap.
pub(super) fn cut_left(rect: Rect, width: f32) -> (Rect, Rect) {
    let edge = rect.left() + width;
    (rect.with_max_x(edge), rect.with_min_x(edge + theme::GAP))
}
