//! An open window, as the framework holds it. All but the user's wish to resize goes to egui's.

use nice_plug::editor::dpi::NativeSize;
use nice_plug::editor::{EditorHandle, ParentWindowHandle};
use nice_plug_egui::EguiEditorHandle;
use nice_plug_egui::baseview::{self, Error};

use super::resize::Messenger;

#[doc(hidden)]
pub struct Handle(pub(super) EguiEditorHandle);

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
        self.0.host_main_thread_callback(&window.native);
    }

    fn run_until_closed(window: OpenWindow) -> Result<(), Error> {
        EguiEditorHandle::run_until_closed(window.native)
    }

    fn set_parent(&self, parent: ParentWindowHandle, window: &OpenWindow) -> Result<(), Error> {
        self.0.set_parent(parent, &window.native)
    }

    fn show(&self, window: &OpenWindow) -> Result<(), Error> {
        self.0.show(&window.native)
    }

    fn hide(&self, window: &OpenWindow) -> Result<(), Error> {
        self.0.hide(&window.native)
    }

    fn set_size(&self, size: NativeSize<u32>, window: &OpenWindow) -> Result<(), Error> {
        self.0.set_size(size, &window.native)
    }

    fn adjust_size(&self, size: NativeSize<u32>, window: &OpenWindow) -> Option<NativeSize<u32>> {
        self.0.adjust_size(size, &window.native)
    }

    fn set_fallback_scale_factor(&self, scale: f64, window: &OpenWindow) -> Result<(), Error> {
        self.0.set_fallback_scale_factor(scale, &window.native)
    }

    fn state_changed(&self) {
        self.0.state_changed();
    }

    fn param_value_changed(&self, id: &str, position: f32) {
        self.0.param_value_changed(id, position);
    }

    fn param_modulation_changed(&self, id: &str, offset: f32) {
        self.0.param_modulation_changed(id, offset);
    }
}
