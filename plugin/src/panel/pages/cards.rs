//! Small controls on titled cards, wrapped to the width of the page.

use diptych_engine::{Module, Param};
use egui::{Pos2, Rect, Ui, vec2};

use crate::panel::controls::Controls;
use crate::panel::place::columns;
use crate::panel::theme::{self, GAP};

const CARD_HEIGHT: f32 = 106.0;

struct Card {
    title: String,
    /// Each with the width that it needs.
    params: Vec<(Param, f32)>,
}

impl Card {
    fn width(&self) -> f32 {
        self.params.iter().map(|(_, width)| width).sum::<f32>() + 2.0 * GAP
    }
}

pub(super) struct Cards {
    lines: Vec<Vec<Card>>,
    width: f32,
}

fn line_width(line: &[Card]) -> f32 {
    line.iter().map(|card| card.width() + GAP).sum::<f32>() - GAP
}

impl Cards {
    /// One card for each of the table's groups.
    pub(super) fn by_group(ui: &Ui, width: f32, module: Module, params: &[Param]) -> Self {
        let mut groups: Vec<(&str, Vec<Param>)> = Vec::new();
        for &param in params {
            let title = param
                .group()
                .rsplit('/')
                .next()
                .filter(|&title| title != module.name())
                .unwrap_or("Detail");
            match groups.iter_mut().find(|(known, _)| *known == title) {
                Some((_, members)) => members.push(param),
                None => groups.push((title, vec![param])),
            }
        }
        Self::new(ui, width, &groups)
    }

    /// A group that is too wide for one line is shared evenly between several.
    pub(super) fn new(ui: &Ui, width: f32, groups: &[(&str, Vec<Param>)]) -> Self {
        let mut lines: Vec<Vec<Card>> = Vec::new();
        for (title, params) in groups.iter().filter(|(_, params)| !params.is_empty()) {
            let sized: Vec<_> =
                params.iter().map(|&param| (param, Controls::width(ui, param))).collect();
            let parts = (sized.iter().map(|(_, width)| width).sum::<f32>() / (width - 2.0 * GAP))
                .ceil()
                .max(1.0);
            for (index, part) in sized.chunks(sized.len().div_ceil(parts as usize)).enumerate() {
                let title = if index == 0 { title } else { "More" };
                let card = Card { title: title.to_owned(), params: part.to_vec() };
                match lines.last_mut().filter(|line| line_width(line) + GAP + card.width() <= width)
                {
                    Some(line) => line.push(card),
                    None => lines.push(vec![card]),
                }
            }
        }
        Self { lines, width }
    }

    pub(super) fn height(&self) -> f32 {
        (self.lines.len() as f32 * (CARD_HEIGHT + GAP) - GAP).max(0.0)
    }

    pub(super) fn show(&self, ui: &mut Ui, mut corner: Pos2, controls: &mut Controls) {
        for line in &self.lines {
            let count: usize = line.iter().map(|card| card.params.len()).sum();
            let spare = (self.width - line_width(line)) / count as f32;
            let mut left = corner;
            for card in line {
                let size = vec2(card.width() + spare * card.params.len() as f32, CARD_HEIGHT);
                let mut room = theme::card(
                    ui.painter(),
                    Rect::from_min_size(left, size),
                    &card.title,
                    controls.accent,
                );
                for &(param, width) in &card.params {
                    let place;
                    (place, room) = room.split_left_right_at_x(room.left() + width + spare);
                    controls.labelled(
                        ui,
                        place.shrink2(vec2((place.width() - width.max(96.0)).max(0.0) / 2.0, 0.0)),
                        param,
                        param.label(),
                    );
                }
                left.x += size.x + GAP;
            }
            corner.y += CARD_HEIGHT + GAP;
        }
    }
}

/// Small controls side by side in `rect`.
pub(super) fn strip(ui: &mut Ui, rect: Rect, params: &[Param], controls: &mut Controls) {
    for (place, &param) in columns(rect, params.len(), 0.0).zip(params) {
        controls.labelled(ui, place, param, param.label());
    }
}
