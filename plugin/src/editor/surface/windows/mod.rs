//! What the framework doesn't tell or do on Windows.
//!
//! It hooks the thread's messages and swallows every key that is meant for its window. A later hook
//! runs first, so ours readdresses the keys that the panel has no use for to the host's window.

#![allow(unsafe_code, reason = "Win32 is a C interface")]

mod drops;

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::error::Error;
use std::path::PathBuf;
use std::ptr::null_mut;

use egui::Context;
use egui_baseview::Frame;
use egui_baseview::baseview::WindowContext;
use raw_window_handle::{HasWindowHandle, RawWindowHandle};
use windows_sys::Win32::Foundation::{HWND, LPARAM, LRESULT, WPARAM};
use windows_sys::Win32::System::Threading::GetCurrentThreadId;
use windows_sys::Win32::UI::Input::KeyboardAndMouse::*;
use windows_sys::Win32::UI::WindowsAndMessaging::*;

use super::keys::{Claim, Key, Lent};
use crate::lock;

thread_local! {
    /// This thread's panels in hosts, by their windows.
    static PANELS: RefCell<BTreeMap<isize, (Claim, Lent)>> = const { RefCell::new(BTreeMap::new()) };
}

/// Handles as numbers, so that the pacer's thread can share them.
pub(super) struct Surface {
    window: isize,
    hook: Option<isize>,
    drops: drops::Files,
}

impl Surface {
    pub(super) fn new(window: &WindowContext, hosted: bool) -> Result<Self, Box<dyn Error>> {
        let Ok(RawWindowHandle::Win32(handle)) = window.window_handle().map(|it| it.as_raw())
        else {
            return Err("the window is not Win32's".into());
        };
        let window = handle.hwnd.get();
        let hook = hosted.then(|| {
            PANELS.with_borrow_mut(|panels| panels.insert(window, Default::default()));
            // SAFETY: the hook is for this thread alone, and goes before the library can.
            unsafe {
                SetWindowsHookExW(WH_GETMESSAGE, Some(hook), null_mut(), GetCurrentThreadId())
                    as isize
            }
        });
        Ok(Self { window, hook, drops: drops::accept(window as HWND) })
    }

    pub(super) fn is_visible(&self) -> bool {
        let window = self.window as HWND;
        // SAFETY: these only read, on any thread, and allow a window that has gone.
        unsafe { IsWindowVisible(window) != 0 && IsIconic(GetAncestor(window, GA_ROOT)) == 0 }
    }

    pub(super) fn has_drops(&self) -> bool {
        !lock(&self.drops).is_empty()
    }

    pub(super) fn take_drops(&self) -> Vec<PathBuf> {
        std::mem::take(&mut lock(&self.drops))
    }

    /// Follows each frame.
    pub(super) fn share_keys(&self, context: &Context, _: &mut Frame) {
        let claim = Claim::of(context);
        PANELS.with_borrow_mut(|panels| panels.get_mut(&self.window).map(|panel| panel.0 = claim));
    }
}

impl Drop for Surface {
    fn drop(&mut self) {
        if let Some(hook) = self.hook {
            PANELS.try_with(|panels| panels.borrow_mut().remove(&self.window)).ok();
            // SAFETY: it is our own hook.
            unsafe { UnhookWindowsHookEx(hook as HHOOK) };
        }
    }
}

unsafe extern "system" fn hook(code: i32, removal: WPARAM, message: LPARAM) -> LRESULT {
    // SAFETY: with this code, the last argument is a message that the hook may change.
    unsafe {
        if code == HC_ACTION as i32 && removal & PM_REMOVE as usize != 0 {
            let message = &mut *(message as *mut MSG);
            if is_for_host(message, GetKeyState(VK_CONTROL.into()) < 0) {
                message.hwnd = GetParent(message.hwnd);
            }
        }
        CallNextHookEx(null_mut(), code, removal, message)
    }
}

fn is_for_host(message: &MSG, command: bool) -> bool {
    let down = match message.message {
        WM_KEYDOWN | WM_SYSKEYDOWN => true,
        WM_KEYUP | WM_SYSKEYUP => false,
        _ => return false,
    };
    let code = message.wParam as VIRTUAL_KEY;
    PANELS.with_borrow_mut(|panels| {
        let panel = panels.get_mut(&(message.hwnd as isize));
        panel.is_some_and(|(claim, lent)| {
            lent.passes(code as u8, down, claim.keeps(sort(code), command))
        })
    })
}

fn sort(code: VIRTUAL_KEY) -> Key {
    match code {
        VK_TAB => Key::Tab,
        VK_Y | VK_Z => Key::Undo,
        VK_BACK | VK_RETURN | VK_ESCAPE | VK_LEFT..=VK_DOWN | VK_DELETE => Key::Control,
        VK_SHIFT..=VK_MENU | VK_F1..=VK_F24 | VK_VOLUME_MUTE..=VK_MEDIA_PLAY_PAUSE => Key::Special,
        _ => Key::Other,
    }
}
