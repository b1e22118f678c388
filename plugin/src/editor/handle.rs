//! An open window, as the framework holds it. All but resizing and news goes to egui's own handle.

use std::sync::Arc;

use nice_plug::editor::dpi::NativeSize;
use nice_plug::editor::{EditorHandle, ParentWindowHandle};
use nice_plug_egui::EguiEditorHandle;
use nice_plug_egui::baseview::{self, Error};

use super::resize::Messenger;
use crate::tap::News;

#[doc(hidden)]
pub struct Handle {
    pub(super) egui: EguiEditorHandle,
    pub(super) news: Arc<News>,
}

#[doc(hidden)]
pub struct OpenWindow {
    pub(super) native: baseview::Window,
    /// `None` in the standalone app.
    pub(super) messenger: Option<Messenger>,
}

impl EditorHandle for Handle {
    type Window = OpenWindow;
    type Error = Error;

    fn host_main_thread_callback(&self, window: &OpenWindow) {
        let scale = window.native.size().scale_factor;
        if let Some(Err(error)) = window.messenger.as_ref().map(|host| host.pass_on_wish(scale)) {
            nice_plug::nice_warn!("The window was not resized: {error}");
        }
        self.egui.host_main_thread_callback(&window.native);
    }

    fn run_until_closed(window: OpenWindow) -> Result<(), Error> {
        EguiEditorHandle::run_until_closed(window.native)
    }

    fn set_parent(&self, parent: ParentWindowHandle, window: &OpenWindow) -> Result<(), Error> {
        self.egui.set_parent(parent, &window.native)
    }

    fn show(&self, window: &OpenWindow) -> Result<(), Error> {
        self.news.post();
        self.egui.show(&window.native)
    }

    fn hide(&self, window: &OpenWindow) -> Result<(), Error> {
        self.egui.hide(&window.native)
    }

    fn set_size(&self, size: NativeSize<u32>, window: &OpenWindow) -> Result<(), Error> {
        self.egui.set_size(size, &window.native)
    }

    fn adjust_size(&self, size: NativeSize<u32>, window: &OpenWindow) -> Option<NativeSize<u32>> {
        self.egui.adjust_size(size, &window.native)
    }

    fn set_fallback_scale_factor(&self, scale: f64, window: &OpenWindow) -> Result<(), Error> {
        self.egui.set_fallback_scale_factor(scale, &window.native)
    }

    fn state_changed(&self) {
        self.news.post();
    }

    fn param_value_changed(&self, _: &str, _: f32) {
        self.news.post();
    }

    fn param_modulation_changed(&self, _: &str, _: f32) {
        self.news.post();
    }
}
