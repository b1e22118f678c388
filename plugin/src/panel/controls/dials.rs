//! The two faces of a number: a knob, and a cell in a grid.

use std::f32::consts::PI;

use diptych::value;
use diptych_engine::Param;
use egui::{Align2, Rect, Stroke, Ui, Vec2, lerp, vec2};

use super::{Controls, LABEL_SIZE, LINE_HEIGHT};
use crate::panel::theme::{self, tint};

/// The direction of a knob's pointer at a position from 0 to 1: three quarters of a turn.
fn pointer(position: f32) -> Vec2 {
    Vec2::angled(PI * (0.75 + 1.5 * position))
}

impl Controls<'_> {
    /// The positions between which the control is filled: from zero, where the range spans it.
    fn span(&self, param: Param) -> (f32, f32) {
        let origin = if param.max_count() > 0 { param.clamp_count(0) } else { param.min_count() };
        (param.to_normalized(origin) as f32, param.to_normalized(self.sound.get(param)) as f32)
    }

    /// The positions between which routes can take the parameter, and the one that it is at.
    fn sweep(&self, param: Param) -> Option<[f32; 3]> {
        let ([low, high], now) = self.sound.sweep(param)?;
        Some([low, high, now].map(|count| param.to_normalized(count) as f32))
    }

    /// A knob as large as `rect` allows, between its label and its value.
    pub(super) fn knob(&mut self, ui: &mut Ui, rect: Rect, param: Param, label: &str) {
        let radius =
            (rect.width().min(rect.height() - 2.0 * LINE_HEIGHT + 2.0) / 2.0 - 4.0).min(46.0);
        let rect = Rect::from_center_size(
            rect.center(),
            vec2(rect.width(), 2.0 * (radius + LINE_HEIGHT + 3.0)),
        );
        let field = rect.with_min_y(rect.bottom() - LINE_HEIGHT);
        let response = self.adjust(ui, rect, field, param);

        let painter = ui.painter();
        let (mark, ink) = self.ink(param);
        let (origin, position) = self.span(param);
        let centre = rect.center() + vec2(0.0, 2.0);
        let width = (radius / 8.0).max(3.0);
        let arc = |radius: f32, from: f32, to: f32| {
            (0..=40)
                .map(|step| centre + radius * pointer(lerp(from..=to, step as f32 / 40.0)))
                .collect()
        };
        painter.line(arc(radius, 0.0, 1.0), Stroke::new(width, theme::WELL));
        if (position - origin).abs() > 0.004 {
            painter.line(arc(radius, origin, position), Stroke::new(width, mark));
        }
        let cap = radius - width - 1.5;
        let lit = response.hovered() || response.dragged();
        let rim =
            if response.has_focus() { self.accent } else { tint(theme::LINE, theme::TEXT, 0.08) };
        painter.circle_filled(
            centre + vec2(0.0, cap * 0.12),
            cap + 0.5,
            theme::WELL.gamma_multiply(0.6),
        );
        painter.circle(
            centre,
            cap,
            tint(theme::RAISED, theme::TEXT, if lit { 0.14 } else { 0.05 }),
            Stroke::new(1.0, rim),
        );
        painter.circle_filled(
            centre,
            cap * 0.76,
            tint(theme::RAISED, theme::TEXT, if lit { 0.08 } else { 0.0 }),
        );
        let line = [0.35, 0.92].map(|reach| centre + cap * reach * pointer(position));
        painter.line_segment(line, Stroke::new(width * 0.6, ink));
        if let Some([low, high, now]) = self.sweep(param) {
            painter.line(arc(cap, low, high), Stroke::new(width * 0.6, theme::WARM));
            let dot = centre + cap * pointer(now);
            painter.circle(dot, width * 0.5 + 1.8, theme::WARM, Stroke::new(1.0, theme::WELL));
        }

        let size = if radius > 28.0 { LABEL_SIZE + 1.5 } else { LABEL_SIZE };
        theme::text(painter, rect.center_top(), Align2::CENTER_TOP, label, size, theme::DIM);
        let text = value::format(param, self.sound.get(param));
        theme::text(painter, field.center(), Align2::CENTER_CENTER, &text, size, ink);
        self.typing(ui, field, &response, param);
    }

    /// A bar that shows its value, for a grid whose headings name it.
    pub(in crate::panel) fn cell(&mut self, ui: &mut Ui, rect: Rect, param: Param) {
        let response = self.adjust(ui, rect, rect, param);
        let painter = ui.painter();
        let (mark, ink) = self.ink(param);
        let (origin, position) = self.span(param);
        let [from, to] =
            [origin.min(position), origin.max(position)].map(|at| lerp(rect.x_range(), at));
        painter.rect_filled(rect, 3.0, theme::WELL);
        painter.rect_filled(
            Rect::from_x_y_ranges(from..=to, rect.y_range()),
            3.0,
            tint(theme::WELL, mark, 0.42),
        );
        if let Some(sweep) = self.sweep(param) {
            let [low, high, now] = sweep.map(|at| lerp(rect.x_range(), at));
            painter.hline(low..=high, rect.bottom() - 1.5, Stroke::new(2.0, theme::WARM));
            let dot = egui::pos2(now, rect.bottom() - 2.0);
            painter.circle(dot, 3.3, theme::WARM, Stroke::new(1.0, theme::WELL));
        }
        if response.hovered() || response.has_focus() {
            theme::outline(painter, rect, 3.0, self.accent);
        }
        let count = self.sound.get(param);
        let ink = if count == 0 { theme::FAINT } else { ink };
        theme::text(
            painter,
            rect.center(),
            Align2::CENTER_CENTER,
            &value::format(param, count),
            LABEL_SIZE,
            ink,
        );
        self.typing(ui, rect, &response, param);
    }
}
