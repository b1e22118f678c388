//! The picture on a pedal.

use std::f32::consts::TAU;

use diptych_engine::Module;
use egui::{Align2, Color32, Painter, Rect, Stroke, vec2};

use crate::panel::{pictures, theme};

/// A sketch of what the module does to a wave: a few curves of `t` from 0 to 1. A module that has
/// none gets its initial.
pub(super) fn draw(painter: &Painter, rect: Rect, module: Module, colour: Color32) {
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
        "amp" => &[|t| (6.0 * t - 3.0) / (6.0 * t - 3.0).hypot(1.0)],
        "cab" => &[|t| 1.8 / (1.0 + (2.6 * (t - 0.5)).powi(10)) + 0.3 * bell(t, 0.7, 0.08) - 1.0],
        "eq" => &[|t| bell(t, 0.28, 0.14) - bell(t, 0.72, 0.12)],
        "phaser" => &[|t| 0.8 - 1.8 * (bell(t, 0.3, 0.07) + bell(t, 0.7, 0.07))],
        "flanger" => &[|t| 1.8 * wave(0.6 * t + 1.4 * t * t).abs() - 0.9],
        "chorus" => &[|t| wave(1.5 * t), |t| wave(1.5 * t + 0.22)],
        "ensemble" => &[wave, |t| wave(t + 1.0 / 3.0), |t| wave(t + 2.0 / 3.0)],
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
        _ => return initial(painter, rect, module.name(), colour),
    };
    for curve in curves {
        let points = (0..=96)
            .map(|step| step as f32 / 96.0)
            .map(|t| rect.lerp_inside(vec2(t, 0.5 - curve(t) / 2.0)));
        pictures::stroke(painter, points.collect(), Stroke::new(1.4, colour));
    }
}

fn initial(painter: &Painter, rect: Rect, name: &str, colour: Color32) {
    let radius = rect.height() * 0.6;
    painter.circle_stroke(rect.center(), radius, Stroke::new(1.4, colour));
    let letter: String = name.chars().take(1).collect();
    theme::text(painter, rect.center(), Align2::CENTER_CENTER, &letter, 1.3 * radius, colour);
}
