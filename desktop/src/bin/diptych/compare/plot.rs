//! A comparison as an SVG picture.

use super::Findings;
use super::sketch::Sketch;
use super::spectrum::Band;

const LEFT: f64 = 64.0;
const WIDTH: f64 = 800.0;
const HEIGHT: f64 = 200.0;
/// From one chart's top to the next's.
const PITCH: f64 = 280.0;
const BLUE: &str = "#2166ac";
const ORANGE: &str = "#e08214";
const RED: &str = "#b2182b";

/// A value, and the text beside its grid line. An axis runs from its first mark to its last.
type Marks = Vec<(f64, String)>;

struct Trace {
    name: &'static str,
    colour: &'static str,
    points: Vec<(f64, f64)>,
}

pub fn draw(findings: &Findings, sketch: &Sketch) -> String {
    let Findings { delay, fit, response, .. } = findings;
    let charts = [waveforms(findings, sketch), levels(findings, sketch), bands(response)];
    let placed = |(n, chart): (usize, &String)| {
        format!("<g transform='translate({LEFT} {})'>{chart}</g>\n", 80.0 + PITCH * n as f64)
    };
    let null = fit.null_text();
    let polarity = if fit.gain() < 0.0 { ", inverted" } else { "" };
    format!(
        "<svg xmlns='http://www.w3.org/2000/svg' width='904' height='880' font-family='sans-serif' font-size='12'>\n\
         <rect width='904' height='880' fill='white'/>\n\
         <text x='{LEFT}' y='32' font-size='17'>B against A: delay {delay:.3} frames, gain {:+.2} dB{polarity}, null {null}</text>\n\
         {}</svg>\n",
        fit.gain_db(),
        charts.iter().enumerate().map(placed).collect::<String>(),
    )
}

/// The left channel for 10 ms round A's peak.
fn waveforms(findings: &Findings, sketch: &Sketch) -> String {
    let trace = |name, colour, signal: &[f64], scale: f64| {
        let point =
            |(n, x): (usize, &f64)| (1000.0 * n as f64 / f64::from(findings.rate), x * scale);
        Trace { name, colour, points: signal.iter().enumerate().map(point).collect() }
    };
    let [a, b, residual] = &sketch.waveforms;
    let traces = [
        trace("A", BLUE, a, 1.0),
        trace("B, matched", ORANGE, b, 1.0 / findings.fit.gain()),
        trace("Residual", RED, residual, 1.0),
    ];
    let peak = (1.1 * sketch.peak).max(1e-3);
    chart(
        "Waveform at A's peak",
        &marks(0.0, 10.0, 5, 0, " ms"),
        &marks(-peak, peak, 4, 3, ""),
        &traces,
    )
}

fn levels(findings: &Findings, sketch: &Sketch) -> String {
    let seconds = |frames: usize| frames as f64 / f64::from(findings.rate);
    let trace = |name, colour, peaks: &[f64]| {
        let point = |(n, peak): (usize, &f64)| (seconds(n * sketch.stride), 20.0 * peak.log10());
        Trace { name, colour, points: peaks.iter().enumerate().map(point).collect() }
    };
    let traces = [trace("A", BLUE, &sketch.levels[0]), trace("Residual", RED, &sketch.levels[1])];
    let time = marks(0.0, seconds(findings.frames), 5, 2, " s");
    chart("Peak level", &time, &marks(-150.0, 0.0, 5, 0, " dB"), &traces)
}

fn bands(response: &[Band]) -> String {
    let frequencies = [20.0, 50.0, 100.0, 200.0, 500.0, 1e3, 2e3, 5e3, 1e4, 2e4];
    let x: Marks = frequencies.iter().map(|hz: &f64| (hz.log10(), format!("{hz} Hz"))).collect();
    let span = response.iter().fold(1.0, |span, band| band.db.abs().ceil().max(span)).min(24.0);
    let points = response.iter().map(|band| (band.hz.log10(), band.db)).collect();
    let trace = Trace { name: "B over A", colour: ORANGE, points };
    chart("Frequency response, where A has signal", &x, &marks(-span, span, 4, 1, " dB"), &[trace])
}

fn marks(low: f64, high: f64, steps: u32, decimals: usize, unit: &str) -> Marks {
    let values = (0..=steps).map(|step| low + (high - low) * f64::from(step) / f64::from(steps));
    values.map(|value| (value, format!("{value:.decimals$}{unit}"))).collect()
}

fn chart(title: &str, x_marks: &Marks, y_marks: &Marks, traces: &[Trace]) -> String {
    let share = |marks: &Marks, value: f64| {
        ((value - marks[0].0) / (marks[marks.len() - 1].0 - marks[0].0)).clamp(0.0, 1.0)
    };
    let (to_x, to_y) = (|x| WIDTH * share(x_marks, x), |y| HEIGHT * (1.0 - share(y_marks, y)));
    let mut svg = format!("<text y='-12' font-size='14' font-weight='bold'>{title}</text>");
    for (x, label) in x_marks.iter().map(|(x, label)| (to_x(*x), label)) {
        svg += &format!("<path d='M{x:.1} 0v{HEIGHT}' stroke='#ddd'/>");
        svg +=
            &format!("<text x='{x:.1}' y='{}' text-anchor='middle'>{label}</text>", HEIGHT + 18.0);
    }
    for (y, label) in y_marks.iter().map(|(y, label)| (to_y(*y), label)) {
        svg += &format!("<path d='M0 {y:.1}h{WIDTH}' stroke='#ddd'/>");
        svg += &format!("<text x='-6' y='{:.1}' text-anchor='end'>{label}</text>", y + 4.0);
    }
    for (n, Trace { name, colour, points }) in traces.iter().enumerate() {
        // The first point comes twice, so that a trace of one point shows as a dot.
        let points = points.first().into_iter().chain(points);
        let points: String =
            points.map(|&(x, y)| format!("{:.1},{:.1} ", to_x(x), to_y(y))).collect();
        let width = if n == 0 { 3 } else { 1 };
        svg += &format!(
            "<polyline points='{points}' fill='none' stroke='{colour}' stroke-width='{width}' stroke-linecap='round' stroke-linejoin='round'/>"
        );
        let x = WIDTH - 90.0 * (traces.len() - 1 - n) as f64;
        svg += &format!("<text x='{x}' y='-12' text-anchor='end' fill='{colour}'>{name}</text>");
    }
    svg
}
