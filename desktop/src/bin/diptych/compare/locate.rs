//! Lines up recordings of any length: roughly by their envelopes, then exactly on a window of each.

use diptych::Result;

use super::WINDOW;
use super::align::{self, Alignment};
use super::recording::{Recording, both};
use super::survey::Survey;

/// A smoothing that lets envelopes match although their hops start at different places in the sound.
const SMOOTHING: [f64; 7] = [1.0, 4.0, 7.0, 8.0, 7.0, 4.0, 1.0];

/// `None` if the recordings have nothing in common.
pub fn find(
    [a, b]: &mut [Recording; 2],
    channels: usize,
    survey: &Survey,
) -> Result<Option<Alignment>> {
    let mut best: Option<Alignment> = None;
    for starts in guesses(survey) {
        let read = |recording: &mut Recording, start| {
            recording.rewind(channels)?.read(start..start + WINDOW)
        };
        let [a, b] = both(|| read(a, starts[0]), || read(b, starts[1]))?;
        let Some(mut found) = Alignment::find(&a, &b) else { continue };
        found.delay += starts[1] as f64 - starts[0] as f64;
        // In a loop, each turn nulls about as well. The first guess is the one that overlaps most.
        if best.as_ref().is_none_or(|best| found.is_clearly_better_than(best)) {
            best = Some(found);
        }
    }
    Ok(best)
}

/// Where windows of A and B that may hold the same sound start, the likeliest first.
fn guesses(survey: &Survey) -> Vec<[usize; 2]> {
    if survey.frames.iter().all(|&frames| frames <= WINDOW) {
        return vec![[0, 0]];
    }
    let levels = survey.envelopes.each_ref().map(|energies| levels(energies));
    let rises = levels.each_ref().map(|levels| rises(levels));
    // Levels find the most overlap, which a tone or a loop needs. Their changes find a short part of
    // a long take, and a steady sound that both have only some of.
    let mut lags: Vec<_> = [&levels, &rises]
        .into_iter()
        .filter_map(|[a, b]| align::rough_delay(&vec![a.clone()], &vec![b.clone()]))
        .map(|points| (points * survey.hop as f64).round() as isize)
        .collect();
    lags.dedup_by(|x, y| x.abs_diff(*y) < WINDOW / 16);
    if lags.is_empty() {
        lags.push(0);
    }
    lags.into_iter().map(|lag| starts(survey, &rises, lag)).collect()
}

fn levels(energies: &[f64]) -> Vec<f64> {
    let smoothed = |point: usize| {
        let earlier = energies[..=point].iter().rev();
        earlier.zip(SMOOTHING).map(|(energy, weight)| weight * energy.sqrt()).sum()
    };
    (0..energies.len()).map(smoothed).collect()
}

/// A recording's start counts as a rise from silence.
fn rises(levels: &[f64]) -> Vec<f64> {
    let before = [0.0].iter().chain(levels);
    levels.iter().zip(before).map(|(level, before)| level - before).collect()
}

/// The windows round the sharpest attack that both have. Only an attack pins down a steady tone.
fn starts(survey: &Survey, [a, b]: &[Vec<f64>; 2], lag: isize) -> [usize; 2] {
    let shift = lag / survey.hop as isize;
    let strength =
        |point: usize| Some((point, a[point].max(0.0) * b.get(point.checked_add_signed(shift)?)?));
    let attack = (0..a.len()).filter_map(strength).max_by(|x, y| x.1.total_cmp(&y.1));
    let attack = attack.map_or(0, |(point, _)| point * survey.hop);
    let shared = align::overlap(survey.frames, lag);
    let start = attack.saturating_sub(WINDOW / 4).min(shared.end.saturating_sub(WINDOW));
    // Some of what comes before the shared part is taken, in case the guess is a little off.
    let start = start.max(shared.start.saturating_sub(WINDOW / 16));
    [start, start.saturating_add_signed(lag)]
}
