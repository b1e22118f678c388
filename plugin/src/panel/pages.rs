//! The pages. A module's page leads with a few knobs beside a picture, and has its detail below.

mod cards;
mod chorus;
mod eq;
mod global;
mod presets;
mod stage;
mod tuner;

use diptych_engine::{Module, Param, Picture};
use egui::{Align2, Button, Label, Rect, RichText, Ui, vec2};

use self::cards::Cards;
pub(super) use self::presets::Browser;
pub(super) use self::tuner::Ear;
use super::controls::Controls;
use super::place::{self, columns, cut_left, cut_top, rows};
use super::theme::{self, GAP};
use super::{Page, Panel, chain, files};
use crate::layout;

const TITLE_HEIGHT: f32 = 26.0;
/// The least height of the leading knobs and the picture. A page that needs more scrolls.
const LEAD_HEIGHT: f32 = 140.0;
/// Fewer controls than this join the leading ones, and don't get a line of cards to themselves.
const FEWEST_ON_CARDS: usize = 3;

impl Panel {
    pub(super) fn page(&mut self, ui: &mut Ui, rect: Rect) {
        match self.page {
            Page::Module(module) => self.module_page(ui, rect, module),
            Page::Global => self.global_page(ui, rect),
            Page::Stage => self.stage_page(ui, rect),
            Page::Tuner => self.tuner_page(ui, rect),
            Page::Presets => self.presets_page(ui, rect),
            Page::Hardware => self.hardware.page(ui, rect, &mut self.sound, &mut self.monitor),
        }
    }

    fn module_page(&mut self, ui: &mut Ui, rect: Rect, module: Module) {
        let (title, mut body) = cut_top(rect, TITLE_HEIGHT);
        self.module_title(ui, title, module);
        if let Some(kind) = module.asset() {
            let bar;
            (bar, body) = cut_top(body, files::BAR_HEIGHT);
            self.file_bar(ui, bar, kind);
        }
        match module.picture() {
            Picture::Voices => self.chorus_page(ui, body, module),
            Picture::Bands => self.eq_page(ui, body, module),
            _ => {
                let (mut leading, mut detail) = (module.leading().to_vec(), layout::detail(module));
                if detail.len() < FEWEST_ON_CARDS {
                    leading.append(&mut detail);
                }
                let cards = Cards::by_group(ui, body.width(), module, &detail);
                let detail = self.lead(ui, body, module, &leading, cards.height());
                cards.show(
                    ui,
                    detail.min,
                    &mut Controls::new(&mut self.sound, theme::accent(module)),
                );
            }
        }
    }

    fn module_title(&mut self, ui: &mut Ui, rect: Rect, module: Module) {
        let accent = theme::accent(module);
        let (rect, remove) = cut_left(rect, rect.width() - 72.0 - GAP);
        let remove = ui.place(remove.shrink2(vec2(0.0, 2.0)), Button::new("Remove").small());
        if remove.on_hover_text(chain::REMOVAL).clicked() {
            self.remove_pedal(module);
        }
        let mut controls = Controls::new(&mut self.sound, accent);
        let (switch, rest) = cut_left(rect, 42.0);
        controls.slide(ui, switch.shrink2(vec2(0.0, 2.0)), module.on());
        let slot = rest.with_min_x(rest.right() - 54.0).shrink2(vec2(0.0, 2.0));
        theme::text(
            ui.painter(),
            slot.left_center() - vec2(6.0, 0.0),
            Align2::RIGHT_CENTER,
            "Slot",
            12.0,
            theme::DIM,
        );
        controls.cell(ui, slot, module.slot());
        let off = !self.sound.is_on(module.on());
        heading(
            ui,
            rest.with_max_x(slot.left() - 44.0),
            module.name(),
            accent,
            off.then_some("Off"),
            module.help(),
        );
    }

    /// Fills `rect` with the leading knobs and the picture, but for `detail_height`, which it returns.
    fn lead(
        &mut self,
        ui: &mut Ui,
        rect: Rect,
        module: Module,
        leading: &[Param],
        detail_height: f32,
    ) -> Rect {
        let below = if detail_height > 0.0 { detail_height + GAP } else { 0.0 };
        let (lead, detail) = cut_top(rect, (rect.height() - below).max(LEAD_HEIGHT));
        ui.expand_to_include_y(lead.bottom() + below - 1.0);
        let mut controls = Controls::new(&mut self.sound, theme::accent(module));
        let picture = faceplate(ui, lead, leading, &mut controls);
        self.pictures.show(ui, picture, module, &self.sound.playing(), &self.monitor);
        detail.with_max_y(detail.top() + detail_height)
    }
}

pub(super) fn heading(
    ui: &mut Ui,
    rect: Rect,
    name: &str,
    colour: egui::Color32,
    badge: Option<&str>,
    help: &str,
) {
    place::row(ui, rect, |ui| {
        ui.label(RichText::new(name).size(20.0).color(colour));
        if let Some(badge) = badge {
            ui.label(RichText::new(badge).color(theme::WARM));
        }
        ui.add_space(4.0);
        ui.add(Label::new(RichText::new(help).color(theme::FAINT)).truncate());
    });
}

/// Draws the leading controls like the face of a pedal at the left of `rect`, and returns the rest.
fn faceplate(ui: &mut Ui, rect: Rect, params: &[Param], controls: &mut Controls) -> Rect {
    const CHIP_HEIGHT: f32 = 24.0;
    const CHIP_WIDTH: f32 = 80.0;
    const MOST_CHIPS: usize = 6;
    let (choices, knobs): (Vec<Param>, Vec<Param>) =
        params.iter().partition(|param| (1..=MOST_CHIPS).contains(&param.choices().len()));
    let chips_height = choices.len() as f32 * (CHIP_HEIGHT + GAP);
    let lines = if rect.height() - chips_height > 240.0 && knobs.len() > 3 { 2 } else { 1 };
    let per_line = knobs.len().div_ceil(lines).max(1);
    let chips_width =
        choices.iter().map(|param| param.choices().len() as f32 * CHIP_WIDTH).fold(0.0, f32::max);
    let width = (per_line as f32 * 88.0).max(chips_width).max(rect.width() * 0.34) + 2.0 * GAP;

    let (plate, rest) = cut_left(rect, width);
    ui.painter().rect_filled(plate, theme::RADIUS, theme::tint(theme::CARD, controls.accent, 0.09));
    theme::outline(
        ui.painter(),
        plate,
        theme::RADIUS,
        theme::tint(theme::CARD, controls.accent, 0.28),
    );
    let mut room = plate.shrink(GAP);
    for &choice in &choices {
        let (mut chips, below) = cut_top(room, CHIP_HEIGHT);
        // Words say what they are, and bare numbers don't.
        if choice.choices().iter().all(|name| name.parse::<u32>().is_ok()) {
            let label;
            (label, chips) = cut_left(chips, 0.8 * CHIP_WIDTH);
            let (at, align) = (label.center(), egui::Align2::CENTER_CENTER);
            theme::text(ui.painter(), at, align, choice.label(), 13.0, theme::DIM);
        }
        controls.chips(ui, chips, choice);
        room = below;
    }
    for (line, knobs) in rows(room, lines, 12.0).zip(knobs.chunks(per_line)) {
        let spare = line.width() * (1.0 - knobs.len() as f32 / per_line as f32);
        let line = line.shrink2(vec2(spare / 2.0, (line.height() - 130.0).max(0.0) / 2.0));
        for (place, &param) in columns(line, knobs.len(), 4.0).zip(knobs) {
            // Where two voices lead with the same control, the voice's name tells them apart.
            let twins = params.iter().filter(|other| other.label() == param.label()).count() > 1;
            let group = param.group().rsplit('/').next().filter(|_| twins);
            controls.labelled(ui, place, param, group.unwrap_or(param.label()));
        }
    }
    rest
}
