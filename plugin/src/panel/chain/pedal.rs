//! One small pedal: its name, its picture and its footswitch.

use diptych_engine::Module;
use egui::{
    Align2, Id, Painter, Rect, Response, Role, Sense, Stroke, StrokeKind, Ui, WidgetInfo, pos2,
    vec2,
};

use super::emblem;
use crate::panel::controls::Controls;
use crate::panel::sound::Sound;
use crate::panel::theme::{self, tint};

/// What a footswitch and its light take up.
pub(in crate::panel) const SWITCH_WIDTH: f32 = 34.0;

pub(super) fn id(module: Module) -> Id {
    Id::unique(("pedal", module.id()))
}

/// A name, or its first letters if a pedal of this width has no room for it, and their size.
pub(in crate::panel) fn fitted_name(painter: &Painter, name: &str, width: f32) -> (String, f32) {
    let fits = |&size: &f32| theme::text_width(painter, name, size) < width - 2.0;
    match [12.0, 10.5].into_iter().find(fits) {
        Some(size) => (name.to_owned(), size),
        None => (name.chars().take(4).collect(), 12.0),
    }
}

pub(super) fn show(ui: &Ui, rect: Rect, module: Module, sound: &mut Sound, open: bool) -> Response {
    let response = ui.interact(rect, id(module), Sense::click_and_drag());
    response.widget_info(|| {
        WidgetInfo::selected(Role::Tab, true, open, format!("{} page", module.name()))
    });

    let (accent, on) = (theme::accent(module), sound.is_on(module.on()));
    let lift = if response.hovered() || response.has_focus() { 0.08 } else { 0.0 };
    let painter = ui.painter();
    painter.rect_filled(rect, 7.0, tint(theme::CARD, accent, lift + if on { 0.34 } else { 0.03 }));
    if open {
        painter.rect_stroke(rect, 7.0, Stroke::new(1.5, accent), StrokeKind::Inside);
    }
    let (name, size) = fitted_name(painter, module.name(), rect.width());
    let ink = if on || open { theme::TEXT } else { theme::DIM };
    let top = rect.center_top() + vec2(0.0, 12.0);
    theme::text(painter, top, Align2::CENTER_CENTER, &name, size, ink);
    let size = vec2((rect.width() - 12.0).min(32.0), rect.height() * 0.23);
    let badge = Rect::from_center_size(rect.center() - vec2(0.0, 2.0), size);
    emblem::draw(painter, badge, module, if on { accent } else { tint(theme::CARD, accent, 0.55) });

    let help = format!(
        "{}\nDrag it to move it along the chain, or right-click to remove it.",
        module.help()
    );
    let response = response.on_hover_text(help);
    let size = vec2((rect.width() - 16.0).max(SWITCH_WIDTH), 20.0);
    let switch = Rect::from_center_size(pos2(rect.center().x, rect.bottom() - 13.0), size);
    Controls::new(sound, accent).footswitch(ui, switch, module.on());
    response
}
