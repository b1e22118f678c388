//! Building a struct where it will stay, a field at a time. A board's stack has no room for a whole
//! engine, and safe Rust makes no promise that a returned value is not copied.

use core::mem::MaybeUninit;

/// Fills a `&mut MaybeUninit<Self>`, and gives the `&mut Self`. A field is `name: value`, or after
/// a semicolon `name => builder` if it is itself built in place.
macro_rules! in_place {
    ($place:expr, { $($field:ident: $value:expr),* $(; $($inner:ident => $build:expr),+)? $(,)? }) => {{
        let place: &mut core::mem::MaybeUninit<Self> = $place;
        // A field that is left out stops the build here.
        let _ = |Self { $($field: _,)* $($($inner: _,)+)? }: &Self| ();
        $(in_place!(@field place, $field).write($value);)*
        $($($crate::in_place::fill(in_place!(@field place, $inner), $build);)+)?
        #[allow(unsafe_code, reason = "see `in_place.rs`")]
        // SAFETY: every field has been written.
        unsafe { place.assume_init_mut() }
    }};
    (@field $place:ident, $field:ident) => {{
        #[allow(unsafe_code, reason = "see `in_place.rs`")]
        // SAFETY: the field lies within `place`, which is borrowed and not packed.
        unsafe { $crate::in_place::uninit(&raw mut (*$place.as_mut_ptr()).$field) }
    }};
}
pub(crate) use in_place;

/// # Safety
///
/// `field` is aligned, and is the caller's alone for `'a`.
#[inline(always)]
#[allow(unsafe_code, reason = "a field of an unbuilt struct has only a raw pointer")]
pub(crate) unsafe fn uninit<'a, T>(field: *mut T) -> &'a mut MaybeUninit<T> {
    // SAFETY: the caller's promise, and any bytes are a valid `MaybeUninit`.
    unsafe { &mut *field.cast() }
}

/// Only a builder that has filled `place` can return a reference to it.
#[inline(always)]
pub(crate) fn fill<T>(
    place: &mut MaybeUninit<T>,
    build: impl FnOnce(&mut MaybeUninit<T>) -> &mut T,
) {
    let address = place.as_ptr();
    assert!(core::ptr::eq(build(place), address), "a builder returns its own place");
}

/// What a builder makes, for a caller that has the stack for it.
#[allow(unsafe_code, reason = "the one way to build it is the one that a board needs")]
pub(crate) fn by_value<T>(build: impl FnOnce(&mut MaybeUninit<T>) -> &mut T) -> T {
    let mut place = MaybeUninit::uninit();
    fill(&mut place, build);
    // SAFETY: `fill` has seen it filled.
    unsafe { place.assume_init() }
}
