//! Output against input, for the drive and the dynamics.

use std::f64::consts::TAU;

use diptych_engine::{Module, Picture, Settings, curves};
use egui::{Rect, Stroke, Ui};

use super::Plot;
use super::meters::{PAST, history};
use crate::panel::place::{cut_left, cut_top};
use crate::panel::theme::{self, GAP};
use crate::tap::Monitor;

/// Side by side, unless that would make them tall and thin.
fn halves(rect: Rect) -> (Rect, Rect) {
    if rect.height() > 0.62 * rect.width() {
        cut_top(rect, 0.58 * rect.height())
    } else {
        cut_left(rect, (rect.width() - GAP) / 2.0)
    }
}

fn unchanged() -> Stroke {
    Stroke::new(1.0, theme::LINE)
}

pub(super) fn drive(ui: &Ui, rect: Rect, module: Module, settings: &Settings) {
    let (first, second) = halves(rect);
    let accent = theme::accent(module);
    let shape = |x: f64| curves::drive(settings, x) as f32;
    let reach = 1.1 * shape(1.0).abs().max(shape(-1.0).abs()).max(1.0);

    let plot = Plot::new(ui, first, "Output against input", -1.0..=1.0, -reach..=reach)
        .ruled(Some(""), Some(""));
    let curve = plot.sample(|x| shape(x.into()));
    plot.line(&plot.sample(|x| x), unchanged());
    plot.area(&curve, 0.0, accent.gamma_multiply(0.12));
    plot.line(&curve, Stroke::new(2.0, accent));

    let plot =
        Plot::new(ui, second, "A sine at -6 dB", 0.0..=2.0, -reach..=reach).ruled(None, Some(""));
    let sine = |turns: f32| 0.5 * (TAU * f64::from(turns)).sin();
    plot.line(&plot.sample(|turns| sine(turns) as f32), Stroke::new(1.0, theme::FAINT));
    plot.line(&plot.sample(|turns| shape(sine(turns))), Stroke::new(2.0, accent));
    plot.legend(&[("In", theme::FAINT), ("Out", accent)]);
}

pub(super) fn dynamics(
    ui: &Ui,
    rect: Rect,
    module: Module,
    settings: &Settings,
    monitor: &Monitor,
) {
    let Picture::Levels { floor_db, gain_db: [least, most], rides, .. } = module.picture() else {
        return;
    };
    let (floor, gains) = (f32::from(floor_db), f32::from(least)..=f32::from(most));
    let (first, second) = halves(rect);
    let accent = theme::accent(module);

    let plot = Plot::new(ui, first, "Output against input", floor..=6.0, floor..=6.0)
        .ruled(Some("dB"), Some("dB"));
    let curve = plot
        .sample(|db| (curves::dynamics_db(settings, module, db.into()) as f32).max(floor - 10.0));
    plot.line(&plot.sample(|db| db), unchanged());
    plot.area(&curve, floor - 10.0, accent.gamma_multiply(0.12));
    plot.line(&curve, Stroke::new(2.0, accent));

    let title = if rides { "Gain" } else { "Gain reduction" };
    let plot = Plot::new(ui, second, title, PAST, gains).ruled(Some("s"), Some("dB"));
    let curve =
        history(monitor, |reading| module.gain_db(&reading.meters).unwrap_or(0.0).max(-120.0));
    match curve.first() {
        _ if settings.get(module.on()) == 0 => plot.note("Switched off"),
        None => plot.note("Play to see it work"),
        Some((_, now)) => {
            plot.area(&curve, 0.0, accent.gamma_multiply(0.25));
            plot.line(&curve, Stroke::new(1.5, accent));
            plot.legend(&[(&format!("{now:.1} dB"), accent)]);
        }
    }
}
