//! Which keys the panel keeps. The others belong to the host, whose transport must go on working.

use egui::Context;

/// How much of the keyboard the panel is using.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Claim {
    #[default]
    Shortcuts,
    /// A control has the focus, or a menu is open.
    Control,
    Text,
}

/// The kinds of key that the panel tells apart.
#[cfg_attr(target_os = "macos", allow(dead_code, reason = "there the framework sorts the keys"))]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Key {
    Tab,
    /// Z and Y.
    Undo,
    /// The arrows, Enter, Escape, Delete and Backspace.
    Control,
    /// Function keys, media keys and modifiers, which no text needs.
    Special,
    Other,
}

impl Claim {
    pub(super) fn of(context: &Context) -> Self {
        if context.text_edit_focused() {
            Self::Text
        } else if context.egui_wants_keyboard_input() || context.any_popup_open() {
            Self::Control
        } else {
            Self::Shortcuts
        }
    }

    /// `command` says whether Ctrl is down, or on macOS Cmd.
    pub(super) fn keeps(self, key: Key, command: bool) -> bool {
        match key {
            Key::Special => false,
            _ if self == Self::Text => true,
            Key::Undo => command,
            Key::Tab => !command,
            Key::Control => self == Self::Control && !command,
            Key::Other => false,
        }
    }
}

/// The keys, by the system's codes, that the host has seen go down. It must see just those come up.
#[cfg(not(target_os = "macos"))]
#[derive(Default)]
pub(super) struct Lent(std::collections::BTreeSet<u8>);

#[cfg(not(target_os = "macos"))]
impl Lent {
    /// Whether to pass a key on. `kept` only counts on its way down.
    pub(super) fn passes(&mut self, code: u8, down: bool, kept: bool) -> bool {
        if down && !kept {
            self.0.insert(code);
        }
        if down { !kept } else { self.0.remove(&code) }
    }
}
