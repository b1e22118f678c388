//! A host's window on Windows.

#![allow(unsafe_code, reason = "Win32 is a C interface")]

use std::ptr::{null, null_mut};
use std::time::{Duration, Instant};

use diptych_tools::host::{Size, Track};
use windows_sys::Win32::Foundation::{HWND, RECT};
use windows_sys::Win32::UI::Input::KeyboardAndMouse::{MAPVK_VK_TO_VSC, MapVirtualKeyW};
use windows_sys::Win32::UI::WindowsAndMessaging::*;
use windows_sys::w;

pub struct Window(HWND);

// Each `unsafe` block below passes Win32 this thread's own window, and pointers to locals.
#[allow(clippy::undocumented_unsafe_blocks)]
impl Window {
    pub fn open(track: &mut Track) -> Self {
        let (class, style) = (w!("#32770"), WS_POPUP | WS_VISIBLE | WS_CLIPCHILDREN);
        let none = null_mut();
        let window = unsafe {
            CreateWindowExW(0, class, w!("Host"), style, 0, 0, 9, 9, none, none, none, null())
        };
        track.plugin.open(window, None);
        Self(window)
    }

    pub fn close(self, track: &mut Track) {
        track.plugin.close();
        assert!(self.panel().is_null(), "the panel's window outlived its closing");
        unsafe { DestroyWindow(self.0) };
    }

    fn panel(&self) -> HWND {
        unsafe { GetWindow(self.0, GW_CHILD) }
    }

    pub fn panel_size(&self) -> Size {
        size_of(self.panel())
    }

    /// Sends the panel a key, as if it had the focus.
    pub fn strike(&self, key: u16) {
        let scan = unsafe { MapVirtualKeyW(key.into(), MAPVK_VK_TO_VSC) } as isize;
        for message in [WM_KEYDOWN, WM_KEYUP] {
            unsafe { PostMessageW(self.panel(), message, key.into(), scan << 16 | 1) };
        }
    }

    /// Runs the message loop, and gives the keys that went down for the host.
    pub fn run(&self, track: &mut Track, seconds: f64) -> Vec<u16> {
        let (end, mut keys) = (Instant::now() + Duration::from_secs_f64(seconds), Vec::new());
        while Instant::now() < end {
            let (width, height) = track.log.frame();
            if size_of(self.0) != (width, height) {
                unsafe { MoveWindow(self.0, 0, 0, width as i32, height as i32, 1) };
            }
            let mut message = MSG::default();
            if unsafe { PeekMessageW(&mut message, null_mut(), 0, 0, PM_REMOVE) } == 0 {
                std::thread::sleep(Duration::from_millis(2));
            } else if (message.hwnd, message.message) == (self.0, WM_KEYDOWN) {
                keys.push(message.wParam as u16);
            } else {
                unsafe { DispatchMessageW(&message) };
            }
            track.plugin.idle();
        }
        keys
    }
}

fn size_of(window: HWND) -> Size {
    let mut rect = RECT::default();
    // SAFETY: this passes a place for the answer.
    unsafe { GetClientRect(window, &mut rect) };
    (rect.right as u32, rect.bottom as u32)
}
