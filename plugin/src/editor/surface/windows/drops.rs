//! Files that are dropped on the window. The framework hears drops and passes none on, so a target of
//! ours takes the place of its own. It revokes ours as it closes the window.

use std::ffi::OsString;
use std::os::windows::ffi::OsStringExt;
use std::path::PathBuf;
use std::ptr::null_mut;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, Mutex};

use windows::Win32::Foundation::POINTL;
use windows::Win32::System::Com::{DVASPECT_CONTENT, FORMATETC, IDataObject, TYMED_HGLOBAL};
use windows::Win32::System::Ole::{
    CF_HDROP, DROPEFFECT, DROPEFFECT_COPY, DROPEFFECT_NONE, IDropTarget, IDropTarget_Impl,
    ReleaseStgMedium,
};
use windows::Win32::System::SystemServices::MODIFIERKEYS_FLAGS as Keys;
use windows_core::{Interface, Ref, Result, implement};
use windows_sys::Win32::Foundation::HWND;
use windows_sys::Win32::System::Ole::{RegisterDragDrop, RevokeDragDrop};
use windows_sys::Win32::UI::Shell::DragQueryFileW;

use crate::lock;

pub(super) type Files = Arc<Mutex<Vec<PathBuf>>>;

/// Gives the list that the window's drops will join. The window is this thread's.
pub(super) fn accept(window: HWND) -> Files {
    let files = Files::default();
    let target = IDropTarget::from(Target { files: files.clone(), has_files: false.into() });
    // SAFETY: the pointer is a target's, of which OLE keeps a reference of its own.
    unsafe {
        RevokeDragDrop(window);
        RegisterDragDrop(window, target.as_raw());
    }
    files
}

#[implement(IDropTarget)]
struct Target {
    files: Files,
    /// Whether the drag that is over the window has any.
    has_files: AtomicBool,
}

fn paths(data: Ref<IDataObject>) -> Vec<PathBuf> {
    let list = FORMATETC {
        cfFormat: CF_HDROP.0,
        dwAspect: DVASPECT_CONTENT.0,
        lindex: -1,
        tymed: TYMED_HGLOBAL.0 as u32,
        ..Default::default()
    };
    // SAFETY: the medium is of the kind that was asked for, and lasts until it is released. Each name's
    // buffer has room for it and its terminator.
    unsafe {
        let Some(mut medium) = data.as_ref().and_then(|data| data.GetData(&list).ok()) else {
            return Vec::new();
        };
        let drop = medium.u.hGlobal.0;
        let name = |index| {
            let mut name = vec![0; DragQueryFileW(drop, index, null_mut(), 0) as usize + 1];
            let length = DragQueryFileW(drop, index, name.as_mut_ptr(), name.len() as u32);
            OsString::from_wide(&name[..length as usize]).into()
        };
        let files = (0..DragQueryFileW(drop, u32::MAX, null_mut(), 0)).map(name).collect();
        ReleaseStgMedium(&mut medium);
        files
    }
}

impl IDropTarget_Impl for Target_Impl {
    fn DragEnter(
        &self,
        data: Ref<IDataObject>,
        keys: Keys,
        at: &POINTL,
        effect: *mut DROPEFFECT,
    ) -> Result<()> {
        self.has_files.store(!paths(data).is_empty(), Relaxed);
        self.DragOver(keys, at, effect)
    }

    fn DragOver(&self, _: Keys, _: &POINTL, effect: *mut DROPEFFECT) -> Result<()> {
        // SAFETY: OLE gives a place for the answer.
        if let Some(effect) = unsafe { effect.as_mut() } {
            *effect = if self.has_files.load(Relaxed) { DROPEFFECT_COPY } else { DROPEFFECT_NONE };
        }
        Ok(())
    }

    fn DragLeave(&self) -> Result<()> {
        Ok(())
    }

    fn Drop(
        &self,
        data: Ref<IDataObject>,
        keys: Keys,
        at: &POINTL,
        effect: *mut DROPEFFECT,
    ) -> Result<()> {
        let files = paths(data);
        lock(&self.files).extend(files);
        self.DragOver(keys, at, effect)
    }
}
