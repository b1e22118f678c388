//! The chain as a row of small pedals: click to open, stamp to switch, drag to reorder.

use std::f32::consts::TAU;

use diptych_engine::Module;
use egui::{
    Align2, Color32, CursorIcon, Id, Painter, Rect, Role, Sense, Stroke, StrokeKind, Ui,
    WidgetInfo, pos2, vec2,
};

use super::Page;
use super::controls::Controls;
use super::sound::Sound;
use super::theme::{self, tint};

const SPACING: f32 = 5.0;

fn pedal_id(module: Module) -> Id {
    Id::unique(("pedal", module.id()))
}

pub(super) fn show(ui: &mut Ui, rect: Rect, sound: &mut Sound, page: &mut Page) {
    let pitch = (rect.width() + SPACING) / Module::COUNT as f32;
    let place = |left: f32| {
        Rect::from_min_size(pos2(left, rect.top()), vec2(pitch - SPACING, rect.height()))
    };
    let mut order = sound.settings().order().to_vec();

    // The pedal in hand follows the pointer, and the others make room for it.
    let context = ui.ctx().clone();
    let held_id = context.dragged_id().or(context.drag_stopped_id());
    let held = order.iter().position(|&module| Some(pedal_id(module)) == held_id);
    let held = held.zip(context.pointer_interact_pos()).map(|(index, pointer)| {
        let module = order.remove(index);
        let left =
            (pointer.x - pitch / 2.0).clamp(rect.left(), rect.left() + pitch * order.len() as f32);
        order.insert(((left - rect.left()) / pitch).round() as usize, module);
        (module, left)
    });
    if held.is_some() && context.drag_stopped_id().is_some() {
        sound.reorder(&order);
    }

    ui.painter().hline(rect.x_range(), rect.center().y, Stroke::new(2.0, theme::LINE));
    for (index, &module) in order.iter().enumerate() {
        if held.is_none_or(|(held, _)| held != module) {
            pedal(ui, place(rect.left() + pitch * index as f32), module, sound, page);
        }
    }
    if let Some((module, left)) = held {
        context.set_cursor_icon(CursorIcon::Grabbing);
        pedal(ui, place(left).translate(vec2(0.0, -4.0)), module, sound, page);
    }
}

fn pedal(ui: &mut Ui, rect: Rect, module: Module, sound: &mut Sound, page: &mut Page) {
    let open = *page == Page::Module(module);
    let response = ui.interact(rect, pedal_id(module), Sense::click_and_drag());
    response.widget_info(|| {
        WidgetInfo::selected(Role::Tab, true, open, format!("{} page", module.name()))
    });
    if response.clicked() {
        *page = Page::Module(module);
    }

    let (accent, on) = (theme::accent(module), sound.is_on(module.on()));
    let lift = if response.hovered() || response.has_focus() { 0.08 } else { 0.0 };
    let painter = ui.painter();
    painter.rect_filled(rect, 7.0, tint(theme::CARD, accent, lift + if on { 0.34 } else { 0.03 }));
    if open {
        painter.rect_stroke(rect, 7.0, Stroke::new(1.5, accent), StrokeKind::Inside);
    }
    let fits = theme::text_width(painter, module.name(), 12.0) < rect.width() - 4.0;
    let name: String = module.name().chars().take(if fits { usize::MAX } else { 4 }).collect();
    let ink = if on || open { theme::TEXT } else { theme::DIM };
    theme::text(
        painter,
        rect.center_top() + vec2(0.0, 12.0),
        Align2::CENTER_CENTER,
        &name,
        12.0,
        ink,
    );
    let badge =
        Rect::from_center_size(rect.center() - vec2(0.0, 2.0), vec2(32.0, rect.height() * 0.23));
    emblem(painter, badge, module, if on { accent } else { tint(theme::CARD, accent, 0.55) });

    response.on_hover_text(format!("{}\nDrag it to move it along the chain.", module.help()));
    let switch = Rect::from_min_max(
        pos2(rect.left() + 8.0, rect.bottom() - 23.0),
        rect.max - vec2(8.0, 3.0),
    );
    Controls::new(sound, accent).footswitch(ui, switch, module.on());
}

/// A sketch of what the module does to a wave: one or two curves of `t` from 0 to 1.
fn emblem(painter: &Painter, rect: Rect, module: Module, colour: Color32) {
    fn wave(turns: f32) -> f32 {
        (TAU * turns).sin()
    }
    fn bell(t: f32, centre: f32, width: f32) -> f32 {
        (-((t - centre) / width).powi(2)).exp()
    }
    let curves: &[fn(f32) -> f32] = match module.id() {
        "synth" => &[|t| (2.5 * t + 0.5).fract() * 2.0 - 1.0],
        "gate" => &[|t| if (0.25..0.75).contains(&t) { wave(4.0 * t) } else { 0.0 }],
        "compressor" => &[|t| (3.4 * t - 1.0).min(0.2 + 0.7 * t)],
        "wah" => &[|t| 2.0 * bell(t, 0.5, 0.17) - 1.0],
        "pitch" => &[|t| wave(t + 2.5 * t * t)],
        "drive" => &[|t| (2.5 * wave(2.0 * t)).clamp(-0.9, 0.9)],
        "eq" => &[|t| bell(t, 0.28, 0.14) - bell(t, 0.72, 0.12)],
        "phaser" => &[|t| 0.8 - 1.8 * (bell(t, 0.3, 0.07) + bell(t, 0.7, 0.07))],
        "flanger" => &[|t| 1.8 * wave(0.6 * t + 1.4 * t * t).abs() - 0.9],
        "chorus" => &[|t| wave(1.5 * t), |t| wave(1.5 * t + 0.22)],
        "rotary" => &[
            |t| (1.0 - (2.0 * t - 1.0).powi(2)).sqrt(),
            |t| -(1.0 - (2.0 * t - 1.0).powi(2)).sqrt(),
        ],
        "tremolo" => &[|t| wave(6.0 * t) * wave(t).abs()],
        "delay" => &[|t| {
            2.0 * bell(t, 0.12, 0.04) + 1.3 * bell(t, 0.48, 0.04) + 0.7 * bell(t, 0.84, 0.04) - 1.0
        }],
        "reverb" => &[|t| wave(6.0 * t) * 1.1 * (-2.6 * t).exp()],
        "agc" => &[|t| wave(4.0 * t) * (0.15 + 1.5 * t).min(0.9)],
        "limiter" => &[|t| (1.2 * wave(2.0 * t)).clamp(-0.65, 0.65), |_| 1.0],
        _ => &[|t| wave(2.0 * t)],
    };
    for curve in curves {
        let points = (0..=96)
            .map(|step| step as f32 / 96.0)
            .map(|t| rect.lerp_inside(vec2(t, 0.5 - curve(t) / 2.0)));
        super::pictures::stroke(painter, points.collect(), Stroke::new(1.4, colour));
    }
}
