//! A titled graph with axes.

use std::ops::RangeInclusive;

use egui::{
    Align2, Color32, Mesh, Painter, Pos2, Rect, Shape, Stroke, Ui, lerp, pos2, remap, vec2,
};

use crate::panel::theme;

const AXIS_TEXT: f32 = 10.5;

/// Points in the axes' units.
pub(in crate::panel) type Curve = Vec<(f32, f32)>;

#[derive(Clone)]
pub(in crate::panel) struct Plot {
    frame: Painter,
    painter: Painter,
    area: Rect,
    x: RangeInclusive<f32>,
    y: RangeInclusive<f32>,
    log_x: bool,
}

/// A line through `points`, cut at its sharp corners, whose mitres would otherwise be spikes.
pub(in crate::panel) fn stroke(painter: &Painter, points: Vec<Pos2>, stroke: Stroke) {
    let mut start = 0;
    for end in 1..points.len() {
        let turns_back =
            |next: &Pos2| (points[end] - points[end - 1]).dot(*next - points[end]) < 0.0;
        if points.get(end + 1).is_none_or(turns_back) {
            painter.line(points[start..=end].to_vec(), stroke);
            start = end;
        }
    }
}

/// A round step (1, 2 or 5 times a power of ten) that cuts `span` into at most `most` parts.
fn round_step(span: f32, most: f32) -> f32 {
    let least = span / most.max(1.0);
    let decade = 10f32.powf(least.log10().floor());
    [1.0, 2.0, 5.0]
        .into_iter()
        .map(|digit| digit * decade)
        .find(|&step| step >= least)
        .unwrap_or(10.0 * decade)
}

fn multiples(range: &RangeInclusive<f32>, step: f32) -> impl Iterator<Item = f32> + use<> {
    ((range.start() / step).ceil() as i32..=(range.end() / step).floor() as i32)
        .map(move |index| index as f32 * step)
}

fn number(value: f32, unit: &str) -> String {
    format!("{} {unit}", (value * 1000.0).round() / 1000.0 + 0.0).trim_end().to_owned()
}

impl Plot {
    pub(in crate::panel) fn new(
        ui: &Ui,
        rect: Rect,
        title: &str,
        x: RangeInclusive<f32>,
        y: RangeInclusive<f32>,
    ) -> Self {
        let frame = ui.painter_at(rect);
        frame.rect_filled(rect, theme::RADIUS, theme::WELL);
        theme::text(&frame, rect.min + vec2(12.0, 7.0), Align2::LEFT_TOP, title, 12.0, theme::DIM);
        let area = Rect::from_min_max(rect.min + vec2(50.0, 30.0), rect.max - vec2(18.0, 21.0));
        Self { painter: frame.with_clip_rect(area.expand(1.0)), frame, area, x, y, log_x: false }
    }

    /// A plot with no room for axes.
    pub(in crate::panel) fn lane(
        ui: &Ui,
        rect: Rect,
        title: &str,
        x: RangeInclusive<f32>,
        y: RangeInclusive<f32>,
    ) -> Self {
        let plot = Self::new(ui, rect, title, x, y);
        let area = Rect::from_min_max(rect.min + vec2(12.0, 24.0), rect.max - vec2(12.0, 5.0));
        Self { painter: plot.frame.with_clip_rect(area), area, ..plot }
    }

    /// Decibels, ruled every `step`, against the audible range on a log scale.
    pub(in crate::panel) fn frequency(
        ui: &Ui,
        rect: Rect,
        title: &str,
        db: RangeInclusive<f32>,
        step: f32,
    ) -> Self {
        let plot = Self { log_x: true, ..Self::new(ui, rect, title, 20.0..=20_000.0, db) };
        for hz in [50.0, 100.0, 200.0, 500.0, 1e3, 2e3, 5e3, 1e4] {
            let label = if hz < 1e3 { number(hz, "Hz") } else { number(hz / 1e3, "kHz") };
            // A narrow plot has room to name only the decades.
            let named = plot.area.width() > 440.0 || label.starts_with('1');
            plot.rule_x(hz, if named { &label } else { "" });
        }
        multiples(&plot.y, step).for_each(|db| plot.rule_y(db, &number(db, "dB")));
        plot
    }

    /// Rules both axes at round numbers. An axis whose unit is `None` is left bare.
    pub(in crate::panel) fn ruled(self, x_unit: Option<&str>, y_unit: Option<&str>) -> Self {
        let ticks = |range: &RangeInclusive<f32>, most| {
            multiples(range, round_step(range.end() - range.start(), most))
        };
        if let Some(unit) = x_unit {
            ticks(&self.x, self.area.width() / 56.0).for_each(|x| self.rule_x(x, &number(x, unit)));
        }
        if let Some(unit) = y_unit {
            ticks(&self.y, (self.area.height() / 32.0).max(3.5))
                .for_each(|y| self.rule_y(y, &number(y, unit)));
        }
        self
    }

    pub(super) fn rule_x(&self, x: f32, label: &str) {
        let x = self.at(x, 0.0).x;
        self.painter.vline(x, self.area.y_range(), Stroke::new(1.0, theme::GRID));
        theme::text(
            &self.frame,
            pos2(x, self.area.bottom() + 4.0),
            Align2::CENTER_TOP,
            label,
            AXIS_TEXT,
            theme::FAINT,
        );
    }

    fn rule_y(&self, y: f32, label: &str) {
        let y = self.at(*self.x.start(), y).y;
        self.painter.hline(self.area.x_range(), y, Stroke::new(1.0, theme::GRID));
        theme::text(
            &self.frame,
            pos2(self.area.left() - 6.0, y),
            Align2::RIGHT_CENTER,
            label,
            AXIS_TEXT,
            theme::FAINT,
        );
    }

    /// Names colours, or gives a reading, at the top right.
    pub(in crate::panel) fn legend(&self, entries: &[(&str, Color32)]) {
        let mut corner = self.area.right_top() - vec2(0.0, 23.0);
        for &(name, colour) in entries.iter().rev() {
            corner.x = theme::text(&self.frame, corner, Align2::RIGHT_TOP, name, 12.0, colour)
                .left()
                - 12.0;
        }
    }

    /// Says why there is nothing to see.
    pub(in crate::panel) fn note(&self, text: &str) {
        theme::text(
            &self.frame,
            self.area.center(),
            Align2::CENTER_CENTER,
            text,
            13.0,
            theme::FAINT,
        );
    }

    /// The same place on the screen with another vertical scale.
    pub(super) fn rescaled(&self, y: RangeInclusive<f32>) -> Self {
        Self { y, ..self.clone() }
    }

    pub(in crate::panel) fn at(&self, x: f32, y: f32) -> Pos2 {
        let (low, high) = (*self.x.start(), *self.x.end());
        let across =
            if self.log_x { (x / low).ln() / (high / low).ln() } else { (x - low) / (high - low) };
        let up = remap(y, self.y.clone(), 0.0..=1.0).clamp(-0.1, 1.1);
        self.area.lerp_inside(vec2(across, 1.0 - up))
    }

    pub(in crate::panel) fn value_at(&self, point: Pos2) -> (f32, f32) {
        let y = remap(point.y, self.area.bottom()..=self.area.top(), self.y.clone());
        (self.x_at((point.x - self.area.left()) / self.area.width()), y)
    }

    fn x_at(&self, across: f32) -> f32 {
        let (low, high) = (*self.x.start(), *self.x.end());
        if self.log_x { low * (high / low).powf(across) } else { lerp(low..=high, across) }
    }

    /// A function of x, at every other point across the plot.
    pub(in crate::panel) fn sample(&self, function: impl Fn(f32) -> f32) -> Curve {
        let steps = (self.area.width() / 2.0).max(1.0) as usize;
        (0..=steps)
            .map(|step| self.x_at(step as f32 / steps as f32))
            .map(|x| (x, function(x)))
            .collect()
    }

    pub(in crate::panel) fn line(&self, curve: &[(f32, f32)], pen: Stroke) {
        stroke(&self.painter, curve.iter().map(|&(x, y)| self.at(x, y)).collect(), pen);
    }

    /// Fills between the curve and the level `base`.
    pub(in crate::panel) fn area(&self, curve: &[(f32, f32)], base: f32, colour: Color32) {
        self.band(curve.iter().map(|&(x, y)| (x, base, y)), colour);
    }

    /// Fills between two levels at each x.
    pub(in crate::panel) fn band(
        &self,
        spans: impl Iterator<Item = (f32, f32, f32)>,
        colour: Color32,
    ) {
        let mut mesh = Mesh::default();
        for ((x, from, to), index) in spans.zip(0u32..) {
            mesh.colored_vertex(self.at(x, from), colour);
            mesh.colored_vertex(self.at(x, to), colour);
            if let Some(last) = (2 * index).checked_sub(2) {
                mesh.add_triangle(last, last + 1, last + 2);
                mesh.add_triangle(last + 1, last + 2, last + 3);
            }
        }
        self.painter.add(Shape::mesh(mesh));
    }

    pub(in crate::panel) fn dot(&self, x: f32, y: f32, colour: Color32) {
        self.frame.circle(
            self.area.clamp(self.at(x, y)),
            4.0,
            colour,
            Stroke::new(1.0, theme::WELL),
        );
    }
}
