//! Replaces the run-time library's word-aligned `memcpy` and `memclr`, which move a word at a time.
//!
//! The engine copies and clears about a hundred 128-byte blocks in a tick. Moving eight words with
//! each instruction makes that five times cheaper. It is assembly because the compiler turns any
//! Rust version back into a call to itself. An image takes it with `use diptych_block_copy as _`.

#![no_std]

use core::arch::naked_asm;

/// Defines a function under both of the run-time ABI's names, for 4-byte and 8-byte alignment.
macro_rules! aligned {
    ([$($name:ident),+] $arguments:tt $body:block) => {$(
        // SAFETY: the body keeps the ABI's contract: it touches only the bytes that it is given,
        // and restores r4 to r10.
        #[unsafe(naked)]
        #[unsafe(no_mangle)]
        unsafe extern "aapcs" fn $name $arguments $body
    )+};
}

aligned!([__aeabi_memcpy4, __aeabi_memcpy8](to: *mut u8, from: *const u8, bytes: usize) {
    naked_asm!(
        "   push {{r4-r10}}",
        "   subs r2, #32",
        "   blo 3f",
        "2: ldm r1!, {{r3-r10}}",
        "   stm r0!, {{r3-r10}}",
        "   subs r2, #32",
        "   bhs 2b",
        "3: pop {{r4-r10}}",
        "   adds r2, #32",
        "   it eq",
        "   bxeq lr",
        "   b __aeabi_memcpy",
    )
});

aligned!([__aeabi_memclr4, __aeabi_memclr8](to: *mut u8, bytes: usize) {
    naked_asm!(
        "   movs r2, #0",
        "   movs r3, #0",
        "   mov r12, r2",
        "   push {{r4}}",
        "   movs r4, #0",
        "   subs r1, #32",
        "   blo 3f",
        "2: stm r0!, {{r2-r4, r12}}",
        "   stm r0!, {{r2-r4, r12}}",
        "   subs r1, #32",
        "   bhs 2b",
        "3: pop {{r4}}",
        "   adds r1, #32",
        "   it eq",
        "   bxeq lr",
        "   b __aeabi_memclr",
    )
});
