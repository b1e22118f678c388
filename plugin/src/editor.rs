//! The panel's window. Each opening makes a new panel, and closing drops it with all that it holds.

mod handle;
mod pacer;
mod resize;

use std::error::Error;
use std::sync::atomic::Ordering;
use std::sync::{Arc, Mutex};

use diptych::device::Emulator;
use nice_plug::context::gui::GuiContext;
use nice_plug::editor::dpi::{LogicalSize, NativeSize};
use nice_plug::editor::{Editor, HostMethods, ParentWindowHandle, ResizeHint, SpawnedEditor};
use nice_plug::prelude::AtomicF32;
use nice_plug_egui::baseview::{HandlerError, WindowSize};
use nice_plug_egui::{
    EguiEditorState, EguiNiceSettings, Frame, NiceEguiApp, RepaintNotifier, create_egui_editor,
};

use self::handle::{Handle, OpenWindow};
use self::pacer::Pacer;
use self::resize::{Messenger, Wish};
use crate::panel::{Memory, Panel};
use crate::params::HostParams;
use crate::state::Window;
use crate::tap::{Monitor, News, Socket};

#[doc(hidden)]
pub struct PanelEditor {
    params: Arc<HostParams>,
    socket: Arc<Socket>,
    memory: Arc<Mutex<Memory>>,
    /// The screen's own scale, as the last window found it.
    system_scale: Arc<AtomicF32>,
}

impl PanelEditor {
    pub(crate) fn new(params: Arc<HostParams>, socket: Arc<Socket>) -> Self {
        Self { params, socket, memory: Arc::default(), system_scale: Arc::new(AtomicF32::new(1.0)) }
    }
}

fn logical(size: egui::Vec2) -> LogicalSize<f32> {
    LogicalSize::new(size.x, size.y)
}

impl Editor for PanelEditor {
    type Handle = Handle;

    fn spawn(
        &self,
        parent: Option<ParentWindowHandle>,
        wait_for_parent: bool,
        fallback_scale: Option<f64>,
        host: GuiContext,
        host_methods: Option<HostMethods>,
    ) -> Result<SpawnedEditor<Handle>, Box<dyn Error>> {
        let window = self.params.extras().window;
        let news = Arc::<News>::default();
        let monitor = Monitor::attach(self.socket.clone(), news.clone());
        let folder = diptych::preset::user_dir();
        let (messenger, host_methods) = host_methods.map(Messenger::between).unzip();
        let wish = messenger.as_ref().map(|messenger| messenger.wish.clone()).unwrap_or_default();
        let app = App {
            panel: Panel::new(
                self.params.clone(),
                host.clone(),
                monitor,
                self.memory.clone(),
                folder,
                Emulator::persistent(),
            ),
            params: self.params.clone(),
            system_scale: self.system_scale.clone(),
            zoom: window.zoom(),
            news: news.clone(),
            pacer: None,
            wish,
        };
        let state = EguiEditorState::from_size(logical(window.size()), window.zoom());
        let settings = EguiNiceSettings::new()
            .with_tile("Diptych")
            .with_repaint_poll_interval(pacer::FRAMEWORK_INTERVAL)
            .with_resize_hint(self.resize_hint());
        let SpawnedEditor { handle, window: native } =
            create_egui_editor(state, RepaintNotifier::new(), settings, app)
                .ok_or("the editor could not be created")?
                .spawn(parent, wait_for_parent, fallback_scale, host, host_methods)?;
        Ok(SpawnedEditor {
            handle: Handle { egui: handle, news },
            window: OpenWindow { native, messenger },
        })
    }

    fn size(&self) -> NativeSize<u32> {
        let window = self.params.extras().window;
        let scale = self.system_scale.load(Ordering::Relaxed);
        NativeSize::from_size(logical(window.size() * window.zoom()).into(), scale.into())
    }

    fn resize_hint(&self) -> ResizeHint {
        ResizeHint::resizable().with_min_logical_size(logical(Window::SMALLEST.size()))
    }
}

struct App {
    panel: Panel,
    params: Arc<HostParams>,
    system_scale: Arc<AtomicF32>,
    zoom: f32,
    wish: Wish,
    news: Arc<News>,
    pacer: Option<Pacer>,
}

impl NiceEguiApp for App {
    fn build(
        &mut self,
        context: egui::Context,
        _: GuiContext,
        frame: &mut Frame,
    ) -> Result<(), HandlerError> {
        self.system_scale.store(frame.baseview_window().scale_factor() as f32, Ordering::Relaxed);
        Panel::install_style(&context);
        Ok(())
    }

    fn ui(&mut self, ui: &mut egui::Ui, _: &mut Frame) {
        self.pacer.get_or_insert_with(|| Pacer::start(ui.ctx().clone(), self.news.clone()));
        let window = ui.max_rect();
        self.panel.show(ui);
        if let Some(size) = resize::grip(ui, window) {
            self.wish.make(size * self.zoom);
            ui.send_viewport_cmd(egui::ViewportCommand::InnerSize(size));
        }
    }

    /// `size` is in points, and its scale includes the zoom.
    fn resized(&mut self, size: WindowSize) {
        self.system_scale.store(size.scale_factor as f32 / self.zoom, Ordering::Relaxed);
        let window = &mut self.params.extras().window;
        window.width = size.logical.width.round() as u16;
        window.height = size.logical.height.round() as u16;
    }

    fn zoom_factor_changed(&mut self, zoom: f32) {
        self.zoom = zoom;
        let window = &mut self.params.extras().window;
        window.zoom_percent = (zoom * 100.0).round() as u16;
        self.wish.make(window.size() * zoom);
    }
}
