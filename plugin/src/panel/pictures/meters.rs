//! Input and output levels, now and over the last seconds.

use std::ops::RangeInclusive;

use egui::{Align2, Id, Rect, Role, Sense, Stroke, Ui, WidgetInfo, lerp, remap_clamp, vec2};

use super::plot::Curve;
use super::{Plot, decibels};
use crate::panel::place::rows;
use crate::panel::theme;
use crate::tap::{Monitor, Reading};

const RANGE_DB: RangeInclusive<f32> = -60.0..=0.0;
/// How far a meter falls in one reading.
const FALL_DB: f32 = 1.5;
/// The time axis of a picture that scrolls, in seconds.
pub(super) const PAST: RangeInclusive<f32> = -Monitor::READING_SECONDS..=0.0;

/// One number from each reading, against [`PAST`].
pub(super) fn history(monitor: &Monitor, value: impl Fn(&Reading) -> f32) -> Curve {
    let interval = Monitor::READING_SECONDS / (Monitor::READINGS - 1) as f32;
    let newest_first = monitor.readings().iter().rev().enumerate();
    newest_first.map(|(age, reading)| (-interval * age as f32, value(reading))).collect()
}

/// The header's stereo meters, each with a clip light that stays lit until it is clicked.
pub(in crate::panel) fn levels(ui: &Ui, rect: Rect, monitor: &mut Monitor) {
    for (stage, (line, name)) in rows(rect, 2, 4.0).zip(["In", "Out"]).enumerate() {
        let painter = ui.painter();
        theme::text(
            painter,
            line.left_center() + vec2(20.0, 0.0),
            Align2::RIGHT_CENTER,
            name,
            11.0,
            theme::DIM,
        );
        let bars = line
            .with_min_x(line.left() + 25.0)
            .with_max_x(line.right() - 15.0)
            .shrink2(vec2(0.0, 1.0));
        for (side, bar) in rows(bars, 2, 1.0).enumerate() {
            let peaks = monitor
                .readings()
                .iter()
                .rev()
                .map(|reading| [reading.input, reading.output][stage][side]);
            let level = peaks
                .zip(0u8..)
                .map(|(peak, age)| decibels(peak) - FALL_DB * f32::from(age))
                .fold(f32::MIN, f32::max);
            let edge =
                |db: f32| lerp(bar.x_range(), remap_clamp(db.min(level), RANGE_DB, 0.0..=1.0));
            painter.rect_filled(bar, 1.0, theme::WELL);
            painter.rect_filled(bar.with_max_x(edge(0.0)), 1.0, theme::WARM);
            painter.rect_filled(bar.with_max_x(edge(-6.0)), 1.0, theme::GOOD);
        }

        let light = line.with_min_x(line.right() - line.height());
        let response = ui.interact(light, Id::unique(("clip", stage)), Sense::click());
        let clipped = &mut monitor.clipped[stage];
        *clipped &= !response.clicked();
        response.widget_info(|| {
            WidgetInfo::selected(Role::Button, true, *clipped, format!("{name} clip light"))
        });
        painter.circle(
            light.center(),
            4.5,
            if *clipped { theme::BAD } else { theme::WELL },
            Stroke::new(1.0, theme::LINE),
        );
        response.on_hover_text("Lights when the level passes 0 dBFS. Click to clear it.");
    }
}

pub(in crate::panel) fn level_history(ui: &Ui, rect: Rect, monitor: &Monitor) {
    let plot = Plot::new(ui, rect, "Peak level", PAST, *RANGE_DB.start()..=6.0)
        .ruled(Some("s"), Some("dB"));
    let peak = |[left, right]: [f32; 2]| decibels(left.max(right));
    plot.area(
        &history(monitor, |reading| peak(reading.input)),
        *RANGE_DB.start(),
        theme::DIM.gamma_multiply(0.2),
    );
    plot.line(&history(monitor, |reading| peak(reading.output)), Stroke::new(1.5, theme::BRAND));
    plot.legend(&[("Input", theme::DIM), ("Output", theme::BRAND)]);
    if monitor.readings().is_empty() {
        plot.note("Play something to see its level");
    }
}
