//! Resizing from inside the window: the grip in its corner, and the request to the host.
//!
//! Left to itself, the framework resizes the window and then reports each change of size to the
//! host as a request. That fails in two ways on X11. A host that undoes the change while it thinks
//! (JUCE) gets its own sizes echoed back, and the window flickers for ever. A host that blocks the
//! change (Ardour) is never asked. So we ask the host ourselves, once for each wish of the user's.

use std::cell::RefCell;
use std::error::Error;
use std::rc::Rc;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use egui::{CursorIcon, Event, Id, Rect, Sense, Ui, Vec2};
use nice_plug::editor::dpi::Size;
use nice_plug::editor::{HostCallbacks, HostMainThreadCaller, HostMethods};
use nice_plug_egui::resizable_window::paint_resize_corner;

use crate::state::Window;

const GRIP: f32 = 16.0;

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// The size, zoom included, that the user has asked for and the host has yet to hear of.
#[derive(Clone, Default)]
pub(super) struct Wish {
    size: Arc<Mutex<Option<Vec2>>>,
    main_thread: Option<Waker>,
}

impl Wish {
    pub(super) fn make(&mut self, size: Vec2) {
        *lock(&self.size) = Some(size);
        // Elsewhere this is the main thread, and the framework's own report carries the wish.
        if cfg!(target_os = "linux")
            && let Some(waker) = &mut self.main_thread
        {
            waker.call_main_thread();
        }
    }
}

#[derive(Clone)]
struct Waker(Arc<Mutex<Box<dyn HostMainThreadCaller>>>);

impl HostMainThreadCaller for Waker {
    fn call_main_thread(&mut self) {
        lock(&self.0).call_main_thread();
    }
}

/// The main thread's way to the host.
#[derive(Clone)]
pub(super) struct Messenger {
    host: Rc<RefCell<Box<dyn HostCallbacks>>>,
    pub wish: Wish,
}

impl Messenger {
    /// Also gives the methods that the framework is to use in place of the host's.
    pub(super) fn between(host: HostMethods) -> (Self, HostMethods) {
        let waker = Waker(Arc::new(Mutex::new(host.main_thread_caller)));
        let wish = Wish { size: Arc::default(), main_thread: Some(waker.clone()) };
        let messenger = Self { host: Rc::new(RefCell::new(host.callbacks)), wish };
        let callbacks = Box::new(messenger.clone());
        (messenger, HostMethods { callbacks, main_thread_caller: Box::new(waker) })
    }

    pub(super) fn pass_on_wish(&self, scale: f64) -> Result<(), Box<dyn Error>> {
        // A host may answer a request by calling straight back in.
        let Ok(mut host) = self.host.try_borrow_mut() else { return Ok(()) };
        let wish = lock(&self.wish.size).take();
        wish.map_or(Ok(()), |size| host.request_resize(super::logical(size).into(), scale))
    }
}

impl HostCallbacks for Messenger {
    fn request_resize(&mut self, _: Size, scale: f64) -> Result<(), Box<dyn Error>> {
        self.pass_on_wish(scale)
    }

    fn destroyed(&mut self) {
        if let Ok(mut host) = self.host.try_borrow_mut() {
            host.destroyed();
        }
    }
}

/// Draws the grip, and gives the size in points that it has just been dragged to.
pub(super) fn grip(ui: &Ui, window: Rect) -> Option<Vec2> {
    let corner = Rect::from_min_max(window.max - Vec2::splat(GRIP), window.max);
    let response = ui
        .interact(corner, Id::unique("grip"), Sense::DRAG)
        .on_hover_and_drag_cursor(CursorIcon::ResizeNwSe);
    paint_resize_corner(ui, &response);

    // egui finds the widget under a press from where the pointer ends that frame. A hand that sets
    // off at once has left the window by then, so go by where the press was.
    let pointer = ui.input(|input| input.pointer.clone());
    let held = ui.data_mut(|data| {
        let held = data.get_temp_mut_or_default::<bool>(response.id);
        let grabbed = pointer.primary_pressed()
            && pointer.press_origin().is_some_and(|at| corner.contains(at));
        // The frame of the release still counts: it may bring the last of the movement.
        std::mem::replace(held, pointer.primary_down() && (*held || grabbed)) || grabbed
    });
    let release = |event: &Event| match *event {
        Event::PointerButton { pos, pressed: false, .. } => Some(pos),
        _ => None,
    };
    let pointer = ui
        .input(|input| input.events.iter().find_map(release))
        .or(pointer.latest_pos())
        .filter(|_| held)?;
    let size = (pointer.to_vec2() + Vec2::splat(GRIP / 2.0))
        .round()
        .clamp(Window::SMALLEST.size(), Window::LARGEST.size());
    let moved = ui.data_mut(|data| {
        std::mem::replace(data.get_temp_mut_or_default(response.id), size) != size
    });
    moved.then_some(size)
}
