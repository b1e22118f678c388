//! A file dialog inside the panel. A system's own would hold up the host's window, and couldn't play each
//! file as it is clicked.

use std::path::{Path, PathBuf};

use diptych::asset::Kind;
use egui::{
    Align, Button, Context, Id, Key, Label, Layout, Modal, RichText, ScrollArea, TextEdit, Ui,
};

use super::folder::{self, Entry};
use crate::panel::theme;

const ROW_HEIGHT: f32 = 24.0;

pub(super) enum Answer {
    Try(PathBuf),
    Close,
}

pub(super) struct Dialog {
    pub kind: Kind,
    folder: PathBuf,
    /// The folder's path, or what is being typed over it.
    typed: String,
    entries: Result<Vec<Entry>, String>,
    places: Vec<(String, PathBuf)>,
}

/// The user's own folders, and on Windows the drives.
fn places() -> Vec<(String, PathBuf)> {
    let home = std::env::home_dir().unwrap_or_default();
    let own = ["Downloads", "Documents", "Desktop"].map(|name| (name.to_owned(), home.join(name)));
    let drives = ('C'..='Z')
        .filter(|_| cfg!(windows))
        .map(|letter| (format!("{letter}:"), format!("{letter}:\\").into()));
    [("Home".to_owned(), home)]
        .into_iter()
        .chain(own)
        .chain(drives)
        .filter(|(_, path)| path.is_dir())
        .collect()
}

impl Dialog {
    pub(super) fn new(kind: Kind, last: Option<&Path>) -> Self {
        let places = places();
        let start = last.into_iter().flat_map(Path::ancestors).find(|folder| folder.is_dir());
        let start =
            start.or(places.first().map(|(_, home)| &**home)).unwrap_or(Path::new("/")).to_owned();
        let mut dialog = Self {
            kind,
            folder: PathBuf::new(),
            typed: String::new(),
            entries: Ok(Vec::new()),
            places,
        };
        dialog.enter(start);
        dialog
    }

    fn enter(&mut self, folder: PathBuf) {
        self.entries = folder::list(&folder, self.kind)
            .map_err(|error| format!("This folder can't be opened: {}.", error.kind()));
        (self.typed, self.folder) = (folder.display().to_string(), folder);
    }

    /// `playing` is the name of the sound's asset, and `refusal` is why the last file wasn't taken.
    pub(super) fn show(
        &mut self,
        context: &Context,
        playing: Option<&str>,
        refusal: Option<String>,
    ) -> Option<Answer> {
        let room = context.content_rect().size();
        let modal = Modal::new(Id::unique("files")).show(context, |ui| {
            ui.set_width((room.x - 160.0).min(720.0));
            ui.label(RichText::new(super::title(self.kind)).size(18.0).color(theme::TEXT));
            let typed = self.path_rows(ui);
            let clicked = self.list(ui, (room.y - 260.0).min(420.0), playing);
            let done = ui.allocate_ui_with_layout(
                [ui.available_width(), 40.0].into(),
                Layout::right_to_left(Align::Center),
                |ui| {
                    let done = ui.button("Done").clicked();
                    let hint = || RichText::new("Click a file to hear it.").color(theme::FAINT);
                    let text = refusal
                        .map_or_else(hint, |refusal| RichText::new(refusal).color(theme::BAD));
                    ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
                        ui.add(Label::new(text.size(12.0)).wrap())
                    });
                    done.then_some(Answer::Close)
                },
            );
            typed.or(clicked).or(done.inner)
        });
        if modal.should_close() { Some(Answer::Close) } else { modal.inner }
    }

    fn path_rows(&mut self, ui: &mut Ui) -> Option<Answer> {
        let mut wanted = None;
        ui.horizontal_wrapped(|ui| {
            wanted = self
                .places
                .iter()
                .filter(|(name, _)| ui.small_button(name).clicked())
                .last()
                .map(|(_, path)| path.clone());
        });
        ui.horizontal(|ui| {
            if ui.add_enabled(self.folder.parent().is_some(), Button::new("Up")).clicked() {
                wanted = self.folder.parent().map(Path::to_owned);
            }
            let field = ui
                .add(TextEdit::singleline(&mut self.typed).desired_width(f32::INFINITY))
                .accessible_name("Path");
            if field.lost_focus() && ui.input(|input| input.key_pressed(Key::Enter)) {
                // Windows copies a path with quotes round it.
                wanted = Some(self.folder.join(self.typed.trim().trim_matches('"')));
            }
        });
        let wanted = wanted?;
        let is_file = wanted.is_file();
        self.enter(wanted.parent().filter(|_| is_file).unwrap_or(&wanted).to_owned());
        is_file.then_some(Answer::Try(wanted))
    }

    fn list(&mut self, ui: &mut Ui, height: f32, playing: Option<&str>) -> Option<Answer> {
        let (mut chosen, entries) = (None, self.entries.as_deref().unwrap_or_default());
        let area = ScrollArea::vertical()
            .id_salt(&self.folder)
            .auto_shrink(false)
            .max_height(height)
            .min_scrolled_height(height);
        ui.spacing_mut().item_spacing.y = 1.0;
        area.show_rows(ui, ROW_HEIGHT, entries.len().max(1), |ui, rows| {
            if entries.is_empty() {
                ui.label(
                    self.entries
                        .as_ref()
                        .err()
                        .map_or("There is nothing to load here.", String::as_str),
                );
            }
            ui.with_layout(Layout::top_down_justified(Align::Min), |ui| {
                for entry in entries.get(rows).unwrap_or_default() {
                    let text = match entry.is_folder {
                        true => RichText::new(format!("{}/", entry.name)).color(theme::BRAND),
                        false => RichText::new(&entry.name),
                    };
                    let row = ui.add(Button::selectable(entry.is_named(playing), text).truncate());
                    if row.clicked() {
                        chosen = Some((entry.path.clone(), entry.is_folder, row.double_clicked()));
                    }
                }
            });
        });
        match chosen? {
            (folder, true, false) => self.enter(folder),
            // The first click has opened a folder, or played a file.
            (file, false, true)
                if playing
                    .is_some_and(|name| file.file_stem().is_some_and(|stem| stem == name)) =>
            {
                return Some(Answer::Close);
            }
            (_, _, true) => {}
            (file, false, false) => return Some(Answer::Try(file)),
        }
        None
    }
}
