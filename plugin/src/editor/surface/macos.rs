//! What the framework doesn't tell or do on macOS.

use std::error::Error;
use std::path::PathBuf;
use std::sync::Mutex;
use std::time::{Duration, Instant};

use egui::Context;
use egui_baseview::baseview::WindowContext;
use egui_baseview::{Frame, KeyCapture};
use keyboard_types::NamedKey;
use objc2::runtime::AnyClass;
use objc2::sel;
use objc2_core_foundation::{CFString, CFUserNotification};

use super::keys::{Claim, Key};
use crate::lock;

/// A view that is out of sight isn't drawn, and only the main thread may ask a window.
const LONGEST_WAIT: Duration = Duration::from_secs(1);

/// The framework draws by a method that came with macOS 14, and calling it earlier ends the process.
pub(super) fn check_system() -> Result<(), &'static str> {
    const REASON: &str = "Diptych's panel needs macOS 14 or later. \
        In a DAW the effect still works, with the DAW's own controls.";
    let method = sel!(displayLinkWithTarget:selector:);
    if AnyClass::get(c"NSView").is_some_and(|view| view.responds_to(method)) {
        return Ok(());
    }
    let [title, text] = [crate::NAME, REASON].map(CFString::from_str);
    // The system shows the notice, and this returns at once.
    CFUserNotification::display_notice(0.0, 0, None, None, None, Some(&title), Some(&text), None);
    Err(REASON)
}

pub(super) struct Surface {
    /// When a frame was first wanted since the last was drawn.
    waiting_since: Mutex<Option<Instant>>,
}

impl Surface {
    pub(super) fn new(_: &WindowContext, _: bool) -> Result<Self, Box<dyn Error>> {
        Ok(Self { waiting_since: Mutex::new(None) })
    }

    /// A caller that is told yes asks for a frame.
    pub(super) fn is_visible(&self) -> bool {
        lock(&self.waiting_since).get_or_insert_with(Instant::now).elapsed() < LONGEST_WAIT
    }

    /// The framework passes no drop on, and here the window takes none.
    pub(super) fn has_drops(&self) -> bool {
        false
    }

    pub(super) fn take_drops(&self) -> Vec<PathBuf> {
        Vec::new()
    }

    /// Follows each frame. Here the framework does pass on the keys that it is told to leave.
    pub(super) fn share_keys(&self, context: &Context, frame: &mut Frame) {
        use NamedKey::*;
        *lock(&self.waiting_since) = None;
        let claim = Claim::of(context);
        let controls =
            [ArrowLeft, ArrowUp, ArrowRight, ArrowDown, Enter, Escape, Delete, Backspace];
        let keys = controls.map(|key| (key, Key::Control)).into_iter().chain([(Tab, Key::Tab)]);
        let kept = keys.filter(|&(_, kind)| claim.keeps(kind, false)).map(|(key, _)| key.into());
        frame.set_key_capture(match claim {
            Claim::Text => KeyCapture::CaptureAll,
            _ => KeyCapture::CaptureKeys(kept.collect()),
        });
    }
}
