//! The preset browser, and saving a preset of one's own.

use diptych::preset::Preset;
use diptych_engine::Module;
use egui::{
    Align2, Button, Label, Rect, Response, RichText, Role, ScrollArea, Sense, TextEdit, Ui,
    WidgetInfo, vec2,
};

use crate::panel::Panel;
use crate::panel::library::Entry;
use crate::panel::place::{self, cut_left, cut_top};
use crate::panel::theme::{self, GAP};
use crate::state;

const ROW_HEIGHT: f32 = 42.0;
const FORM_WIDTH: f32 = 270.0;

/// What has been typed into the page.
#[derive(Default)]
pub(in crate::panel) struct Browser {
    search: String,
    name: String,
    description: String,
}

impl Browser {
    pub(in crate::panel) fn start_from(&mut self, label: &state::Label) {
        (self.name, self.description) = (label.name.clone(), label.description.clone());
    }

    /// Whether each word of the search is in the entry's name, description or modules.
    fn matches(&self, entry: &Entry) -> bool {
        let mut text =
            format!("{} {}", entry.name, if entry.file.is_some() { "user" } else { "factory" });
        if let Ok(preset) = &entry.preset {
            text.extend(
                modules(preset)
                    .map(|module| module.name())
                    .chain([&*preset.description])
                    .flat_map(|word| [" ", word]),
            );
        }
        let text = text.to_lowercase();
        self.search.to_lowercase().split_whitespace().all(|word| text.contains(word))
    }
}

fn modules(preset: &Preset) -> impl Iterator<Item = Module> {
    preset.settings.order().into_iter().filter(|module| preset.settings.get(module.on()) != 0)
}

impl Panel {
    pub(super) fn presets_page(&mut self, ui: &mut Ui, rect: Rect) {
        let (list, form) = cut_left(rect, rect.width() - FORM_WIDTH - GAP);
        let (search, list) = cut_top(list, 28.0);
        let field = TextEdit::singleline(&mut self.browser.search)
            .hint_text("Search by name, description or effect");
        ui.place(search, field.margin(vec2(10.0, 5.0))).accessible_name("Search");
        place::column(ui, list, |ui| self.preset_list(ui));
        let form = theme::card(ui.painter(), form, "Save this sound", theme::BRAND);
        place::column(ui, form.shrink(4.0), |ui| self.save_form(ui));
    }

    /// A preset that can't be read leaves the sound as it is.
    pub(in crate::panel) fn load_preset(&mut self, index: usize) {
        self.notice = match self.library.entries[index].read() {
            Ok(preset) => {
                self.sound.load(&preset);
                self.browser.start_from(&self.sound.label());
                None
            }
            Err(error) => Some(Err(format!("Not loaded: {error}"))),
        };
    }

    fn preset_list(&mut self, ui: &mut Ui) {
        let current = self.library.locate(&self.sound.preset()).map(|(index, _)| index);
        let found: Vec<usize> = (0..self.library.entries.len())
            .filter(|&index| self.browser.matches(&self.library.entries[index]))
            .collect();
        if found.is_empty() {
            ui.weak("No preset matches the search.");
        }
        ui.spacing_mut().item_spacing.y = 3.0;
        ScrollArea::vertical().id_salt("presets").auto_shrink(false).show_rows(
            ui,
            ROW_HEIGHT,
            found.len(),
            |ui, visible| {
                for &index in &found[visible] {
                    if preset_row(ui, &self.library.entries[index], current == Some(index))
                        .clicked()
                    {
                        self.load_preset(index);
                    }
                }
            },
        );
    }

    fn save_form(&mut self, ui: &mut Ui) {
        let label = ui.label("Name");
        ui.add(TextEdit::singleline(&mut self.browser.name).desired_width(f32::INFINITY))
            .labelled_by(label.id);
        let label = ui.label("Description");
        ui.add(TextEdit::multiline(&mut self.browser.description).desired_width(f32::INFINITY))
            .labelled_by(label.id);

        let name = self.browser.name.trim().to_owned();
        let replaces = !name.is_empty() && self.library.file_for(&name).exists();
        let button = Button::new(if replaces { "Replace" } else { "Save" })
            .min_size(vec2(ui.available_width(), 28.0));
        if ui
            .add_enabled(!name.is_empty(), button)
            .on_disabled_hover_text("Give it a name first")
            .clicked()
        {
            let preset = Preset {
                name,
                description: self.browser.description.trim().to_owned(),
                ..self.sound.preset()
            };
            self.notice = Some(match self.library.save(&preset) {
                Ok(file) => {
                    self.sound.load(&preset);
                    Ok(format!("Saved as {}", file.display()))
                }
                Err(error) => Err(format!("Not saved: {error}")),
            });
        }
        if replaces {
            ui.label(RichText::new("You already have a preset of this name.").color(theme::WARM));
        }
        ui.add_space(GAP);
        ui.weak("Your presets are TOML files, which the diptych command reads too. They are in:");
        ui.add(
            Label::new(RichText::new(self.library.folder.display().to_string()).small())
                .selectable(true),
        );
    }
}

fn preset_row(ui: &mut Ui, entry: &Entry, current: bool) -> Response {
    let (rect, response) =
        ui.allocate_exact_size(vec2(ui.available_width() - 12.0, ROW_HEIGHT), Sense::click());
    response.widget_info(|| WidgetInfo::selected(Role::ListBoxOption, true, current, &entry.name));
    let lit = response.hovered() || response.has_focus();
    let fill = if current {
        theme::tint(theme::CARD, theme::BRAND, 0.22)
    } else if lit {
        theme::RAISED
    } else {
        theme::CARD
    };
    ui.painter().rect_filled(rect, 6.0, fill);

    let inner = rect.shrink2(vec2(12.0, 4.0));
    let painter = ui.painter_at(inner);
    let name =
        theme::text(&painter, inner.left_top(), Align2::LEFT_TOP, &entry.name, 14.5, theme::TEXT);
    let mut left = name.right() + 12.0;
    let mut tag = |text: &str, colour| {
        left = theme::text(
            &painter,
            egui::pos2(left, name.center().y + 1.0),
            Align2::LEFT_CENTER,
            text,
            11.0,
            colour,
        )
        .right()
            + 8.0;
    };
    if entry.file.is_some() {
        tag("USER", theme::DIM);
    }
    let (about, colour) = match &entry.preset {
        Ok(preset) => {
            modules(preset).for_each(|module| tag(module.name(), theme::accent(module)));
            (preset.description.replace('\n', " "), theme::FAINT)
        }
        Err(error) => (error.to_string().replace('\n', " "), theme::BAD),
    };
    let shown =
        theme::text(&painter, inner.left_bottom(), Align2::LEFT_BOTTOM, &about, 12.0, colour);
    if shown.right() > inner.right() { response.on_hover_text(about) } else { response }
}
