//! Listening to the sides of an A/B, openly or as a blind ABX trial.

use egui::{Button, Ui};

use crate::tap::{Remote, Source};

/// The number of rounds is fixed beforehand: stopping when ahead would flatter the listener.
const ROUNDS: u32 = 12;

pub(super) struct Trial {
    x: Source,
    hearing_x: bool,
    answered: u32,
    right: u32,
}

impl Trial {
    fn round(answered: u32, right: u32) -> Self {
        Self {
            x: if fastrand::bool() { Source::A } else { Source::B },
            hearing_x: true,
            answered,
            right,
        }
    }

    fn result(&self) -> String {
        let percent = 100.0 * chance_by_guessing(self.right, ROUNDS);
        format!(
            "{} of {ROUNDS} right. Guessing does as well {percent:.2} % of the time.",
            self.right
        )
    }
}

/// The chance of at least `right` heads in `rounds` tosses of a coin.
fn chance_by_guessing(right: u32, rounds: u32) -> f64 {
    let ways =
        |heads: u32| (0..heads).map(|k| f64::from(rounds - k) / f64::from(k + 1)).product::<f64>();
    (right..=rounds).map(ways).sum::<f64>() / 2f64.powi(rounds as i32)
}

pub(super) fn show(ui: &mut Ui, trial: &mut Option<Trial>, player: &mut Remote) {
    ui.horizontal(|ui| {
        switches(ui, trial.as_mut().filter(|trial| trial.answered < ROUNDS), player)
    });
    ui.horizontal(|ui| {
        let next = match trial.as_ref().filter(|trial| trial.answered < ROUNDS) {
            Some(running) => {
                ui.label(format!("Round {} of {ROUNDS}", running.answered + 1));
                let guesses = [("X is A", Source::A), ("X is B", Source::B)]
                    .map(|(text, side)| ui.button(text).clicked().then_some(side));
                let guess = guesses.into_iter().flatten().next();
                let next = guess.map(|guess| {
                    Trial::round(
                        running.answered + 1,
                        running.right + u32::from(guess == running.x),
                    )
                });
                if ui.button("Give up").clicked() {
                    *trial = None;
                    player.select(Source::Live);
                }
                next
            }
            None => {
                let start = ui.button("Start a blind trial").clicked();
                ui.label(
                    trial.as_ref().map_or("Can you tell which side X is?".into(), Trial::result),
                );
                start.then(|| Trial::round(0, 0))
            }
        };
        if let Some(next) = next {
            player.select(if next.answered < ROUNDS { next.x } else { Source::Live });
            *trial = Some(next);
        }
    });
}

fn switches(ui: &mut Ui, mut trial: Option<&mut Trial>, player: &mut Remote) {
    ui.label("Listen to");
    let last = trial.as_ref().map_or(("Difference", Source::Difference), |trial| ("X", trial.x));
    for (name, source) in [("Track", Source::Live), ("A", Source::A), ("B", Source::B), last] {
        let is_x = name == "X";
        let hearing_x =
            trial.as_ref().is_some_and(|trial| trial.hearing_x) && player.source() != Source::Live;
        let chosen = player.source() == source && is_x == hearing_x;
        if ui.add(Button::new(name).selected(chosen).min_size(egui::vec2(56.0, 0.0))).clicked() {
            player.select(source);
            if let Some(trial) = &mut trial {
                trial.hearing_x = is_x;
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_chance_of_guessing_is_the_binomial_tail() {
        for (right, ways) in [(0, 4096.0), (10, 79.0), (12, 1.0)] {
            assert!((chance_by_guessing(right, 12) - ways / 4096.0).abs() < 1e-12);
        }
    }
}
