//! The panel: a header, the chain of modules, one page, and a line for messages.

mod chain;
mod controls;
mod hardware;
mod header;
mod library;
mod pages;
mod pictures;
mod place;
mod sound;
#[cfg(test)]
mod tests;
mod theme;

use std::path::PathBuf;
use std::sync::{Arc, Mutex};

use diptych::device::Emulator;
use diptych_engine::Module;
use egui::{
    CentralPanel, Context, Key, Label, Modifiers, Rect, RichText, ScrollArea, Ui, UiBuilder, vec2,
};

use self::hardware::Hardware;
use self::library::Library;
use self::pictures::Pictures;
use self::sound::{History, Sound};
use self::theme::GAP;
use crate::instance::Instance;
use crate::lock;
use crate::tap::Monitor;

const HEADER_HEIGHT: f32 = 50.0;
const FOOTER_HEIGHT: f32 = 26.0;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Page {
    Module(Module),
    Global,
    Presets,
    Hardware,
}

/// What outlasts the window, but is not saved with the project.
#[derive(Default)]
pub(crate) struct Memory {
    page: Option<Page>,
    history: History,
}

/// The outcome of the last action that had one to report.
type Notice = Option<Result<String, String>>;

pub(crate) struct Panel {
    sound: Sound,
    monitor: Monitor,
    memory: Arc<Mutex<Memory>>,
    page: Page,
    notice: Notice,
    library: Library,
    browser: pages::Browser,
    hardware: Hardware,
    pictures: Pictures,
}

impl Panel {
    pub(crate) fn new(
        instance: Arc<Instance>,
        memory: Arc<Mutex<Memory>>,
        preset_folder: PathBuf,
        emulator: Emulator,
    ) -> Self {
        let Memory { page, history } = std::mem::take(&mut *lock(&memory));
        let monitor = Monitor::attach(instance.socket.clone());
        let sound = Sound::new(instance, history);
        Self {
            page: page.or_else(|| first_page(&sound)).unwrap_or(Page::Presets),
            sound,
            monitor,
            memory,
            notice: None,
            library: Library::open(preset_folder),
            browser: pages::Browser::default(),
            hardware: Hardware::new(emulator),
            pictures: Pictures::default(),
        }
    }

    pub(crate) fn install_style(context: &Context) {
        theme::install(context);
    }

    pub(crate) fn show(&mut self, ui: &mut Ui) {
        self.monitor.update();
        self.sound.refresh();
        if let Some(reason) = self.sound.take_refusal() {
            self.notice = Some(Err(format!("The project's saved state was not loaded: {reason}.")));
        }
        self.shortcuts(ui);

        CentralPanel::no_frame().show(ui, |ui| {
            let all = ui.max_rect();
            ui.painter().rect_filled(all, 0.0, theme::BACKGROUND);
            let (header, rest) = all.split_top_bottom_at_y(all.top() + HEADER_HEIGHT);
            let (rest, footer) = rest.split_top_bottom_at_y(all.bottom() - FOOTER_HEIGHT);
            let rest = rest.shrink2(vec2(GAP + 2.0, 0.0));
            let chain_height = if all.height() < 660.0 { 80.0 } else { 100.0 };
            let (chain, page) = rest.split_top_bottom_at_y(rest.top() + chain_height);
            self.header(ui, header);
            chain::show(ui, chain.shrink2(vec2(0.0, GAP)), &mut self.sound, &mut self.page);
            ui.scope_builder(UiBuilder::new().max_rect(page), |ui| {
                ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
                    self.page(ui, Rect::from_min_size(ui.cursor().min, page.size()));
                });
            });
            self.footer(ui, footer);
        });

        // This also covers a drag whose control has gone from the page.
        if !ui.input(|input| input.pointer.any_down()) {
            self.sound.finish();
        }
        self.hardware.update(
            ui.ctx(),
            self.page == Page::Hardware,
            &mut self.sound,
            &mut self.monitor,
            &mut self.notice,
        );
        if self.sound.take_edited() {
            ui.ctx().request_repaint();
        }
        self.sound.tell_host();
    }

    fn shortcuts(&mut self, ui: &Ui) {
        if ui.ctx().text_edit_focused() {
            return;
        }
        let pressed = |modifiers, key| ui.input_mut(|input| input.consume_key(modifiers, key));
        // Space is the host's, and must not also press the button that has the focus.
        pressed(Modifiers::NONE, Key::Space);
        if pressed(Modifiers::COMMAND | Modifiers::SHIFT, Key::Z)
            || pressed(Modifiers::COMMAND, Key::Y)
        {
            self.sound.redo();
        } else if pressed(Modifiers::COMMAND, Key::Z) {
            self.sound.undo();
        }
    }

    fn open(&mut self, page: Page) {
        if page == Page::Presets {
            self.library.scan();
            self.browser.start_from(&self.sound.label());
        }
        self.page = page;
    }

    fn footer(&mut self, ui: &mut Ui, rect: Rect) {
        if let Some(complaint) = self.sound.complaint.take() {
            self.notice = Some(Err(complaint));
        }
        let (text, colour) = match &self.notice {
            Some(Ok(text)) => (text.as_str(), theme::GOOD),
            Some(Err(text)) => (text.as_str(), theme::BAD),
            None => (controls::HINT, theme::FAINT),
        };
        let text = RichText::new(text).size(12.0).color(colour);
        let noticed = self.notice.is_some();
        place::row(ui, rect.shrink2(vec2(GAP + 4.0, 0.0)).with_max_x(rect.right() - 24.0), |ui| {
            if noticed && ui.small_button("Dismiss").clicked() {
                self.notice = None;
            }
            ui.add(Label::new(text).truncate());
        });
    }
}

/// The page of the first module that is on.
fn first_page(sound: &Sound) -> Option<Page> {
    let mut order = sound.settings().order().into_iter();
    order.find(|module| sound.is_on(module.on())).map(Page::Module)
}

impl Drop for Panel {
    fn drop(&mut self) {
        let memory = Memory { page: Some(self.page), history: self.sound.close() };
        *lock(&self.memory) = memory;
    }
}
