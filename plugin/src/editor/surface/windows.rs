//! What the framework doesn't tell or do on Windows.
//!
//! It hooks the thread's messages and swallows every key that is meant for its window. A later hook
//! runs first, so ours readdresses the keys that the panel has no use for to the host's window.
//!
//! It also hears drops and passes none on. So its OLE target is revoked, and the same hook takes the
//! message that a window with none gets.

#![allow(unsafe_code, reason = "Win32 is a C interface")]

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::error::Error;
use std::ffi::OsString;
use std::os::windows::ffi::OsStringExt;
use std::path::PathBuf;
use std::ptr::null_mut;
use std::sync::Mutex;

use egui::Context;
use egui_baseview::Frame;
use egui_baseview::baseview::WindowContext;
use raw_window_handle::{HasWindowHandle, RawWindowHandle};
use windows_sys::Win32::Foundation::{HWND, LPARAM, LRESULT, WPARAM};
use windows_sys::Win32::System::Ole::RevokeDragDrop;
use windows_sys::Win32::System::Threading::GetCurrentThreadId;
use windows_sys::Win32::UI::Input::KeyboardAndMouse::*;
use windows_sys::Win32::UI::Shell::{DragAcceptFiles, DragFinish, DragQueryFileW, HDROP};
use windows_sys::Win32::UI::WindowsAndMessaging::*;

use super::keys::{Claim, Key, Lent};
use crate::lock;

/// The files that have been dropped on each open panel, by its window.
static DROPS: Mutex<BTreeMap<isize, Vec<PathBuf>>> = Mutex::new(BTreeMap::new());

thread_local! {
    /// This thread's panels in hosts, by their windows.
    static PANELS: RefCell<BTreeMap<isize, (Claim, Lent)>> = const { RefCell::new(BTreeMap::new()) };
}

/// Handles as numbers, so that the pacer's thread can share them.
pub(super) struct Surface {
    window: isize,
    hook: isize,
}

impl Surface {
    pub(super) fn new(window: &WindowContext, hosted: bool) -> Result<Self, Box<dyn Error>> {
        let Ok(RawWindowHandle::Win32(handle)) = window.window_handle().map(|it| it.as_raw())
        else {
            return Err("the window is not Win32's".into());
        };
        let window = handle.hwnd.get();
        if hosted {
            PANELS.with_borrow_mut(|panels| panels.insert(window, Default::default()));
        }
        lock(&DROPS).insert(window, Vec::new());
        // SAFETY: the window is this thread's. The hook is for this thread alone, and goes before the
        // library can.
        let hook = unsafe {
            RevokeDragDrop(window as HWND);
            DragAcceptFiles(window as HWND, 1);
            SetWindowsHookExW(WH_GETMESSAGE, Some(hook), null_mut(), GetCurrentThreadId()) as isize
        };
        Ok(Self { window, hook })
    }

    pub(super) fn is_visible(&self) -> bool {
        let window = self.window as HWND;
        // SAFETY: these only read, on any thread, and allow a window that has gone.
        unsafe { IsWindowVisible(window) != 0 && IsIconic(GetAncestor(window, GA_ROOT)) == 0 }
    }

    pub(super) fn has_drops(&self) -> bool {
        lock(&DROPS).get(&self.window).is_some_and(|files| !files.is_empty())
    }

    pub(super) fn take_drops(&self) -> Vec<PathBuf> {
        lock(&DROPS).get_mut(&self.window).map(std::mem::take).unwrap_or_default()
    }

    /// Follows each frame.
    pub(super) fn share_keys(&self, context: &Context, _: &mut Frame) {
        let claim = Claim::of(context);
        PANELS.with_borrow_mut(|panels| panels.get_mut(&self.window).map(|panel| panel.0 = claim));
    }
}

impl Drop for Surface {
    fn drop(&mut self) {
        PANELS.try_with(|panels| panels.borrow_mut().remove(&self.window)).ok();
        lock(&DROPS).remove(&self.window);
        // SAFETY: it is our own hook.
        unsafe { UnhookWindowsHookEx(self.hook as HHOOK) };
    }
}

unsafe extern "system" fn hook(code: i32, removal: WPARAM, message: LPARAM) -> LRESULT {
    // SAFETY: with this code, the last argument is a message that the hook may change.
    unsafe {
        if code == HC_ACTION as i32 && removal & PM_REMOVE as usize != 0 {
            let message = &mut *(message as *mut MSG);
            if is_for_host(message, GetKeyState(VK_CONTROL.into()) < 0) {
                message.hwnd = GetParent(message.hwnd);
            } else if message.message == WM_DROPFILES
                && let Some(files) = lock(&DROPS).get_mut(&(message.hwnd as isize))
            {
                files.extend(take_files(message.wParam as HDROP));
                message.message = WM_NULL;
            }
        }
        CallNextHookEx(null_mut(), code, removal, message)
    }
}

/// # Safety
///
/// `drop` is a drop's handle, which this frees.
unsafe fn take_files(drop: HDROP) -> Vec<PathBuf> {
    // SAFETY: each name's buffer has room for it and its terminator.
    unsafe {
        let name = |index| {
            let mut name = vec![0; DragQueryFileW(drop, index, null_mut(), 0) as usize + 1];
            let length = DragQueryFileW(drop, index, name.as_mut_ptr(), name.len() as u32);
            OsString::from_wide(&name[..length as usize]).into()
        };
        let files = (0..DragQueryFileW(drop, u32::MAX, null_mut(), 0)).map(name).collect();
        DragFinish(drop);
        files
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
