//! Counts a bundle's use of the heap on the audio thread, by standing in for glibc's allocator.

#![allow(unsafe_code, reason = "a loaded library's allocations can only be seen from C")]

use std::ffi::c_void;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use diptych_tools::host::Log;

static COUNT: AtomicUsize = AtomicUsize::new(0);

pub fn audio_allocations() -> usize {
    COUNT.load(Relaxed)
}

macro_rules! counted {
    ($($name:ident => $real:ident($($argument:ident: $type:ty),+) $(-> $result:ty)?;)+) => {$(
        unsafe extern "C" {
            fn $real($($argument: $type),+) $(-> $result)?;
        }

        #[unsafe(no_mangle)]
        unsafe extern "C" fn $name($($argument: $type),+) $(-> $result)? {
            if Log::in_plugin_audio() {
                COUNT.fetch_add(1, Relaxed);
            }
            // SAFETY: the call is passed on as it came.
            unsafe { $real($($argument),+) }
        }
    )+};
}

counted! {
    malloc => __libc_malloc(size: usize) -> *mut c_void;
    calloc => __libc_calloc(count: usize, size: usize) -> *mut c_void;
    realloc => __libc_realloc(block: *mut c_void, size: usize) -> *mut c_void;
    free => __libc_free(block: *mut c_void);
}
