//! Holds building and resetting the engine to the stack that it promises, so that every run of the
//! emulator tests the ARM build.

use cortex_m::register::msp;

const LIMIT_BYTES: usize = 16_000;
/// What is left unpainted, for the frame of the painting itself.
const MARGIN_BYTES: usize = 128;
const PAINT: u32 = 0xa5a5_a5a5;

unsafe extern "C" {
    /// The stack's lowest word, from `memory.x`.
    static mut _stack_end: u32;
}

/// Paint on all of the stack that is free.
pub struct Paint {
    words: usize,
}

impl Paint {
    #[inline(never)]
    pub fn new() -> Self {
        let bottom = &raw mut _stack_end;
        let words = (msp::read() as usize - MARGIN_BYTES - bottom.addr()) / 4;
        for word in 0..words {
            // SAFETY: nothing lives this far under the stack pointer, and the emulator has no interrupts.
            unsafe { bottom.wrapping_add(word).write_volatile(PAINT) };
        }
        Self { words }
    }

    /// Panics if the calls since [`Self::new`] have gone deeper than the limit.
    pub fn check(self) {
        // SAFETY: the word is within the stack.
        let read = |word| unsafe { (&raw const _stack_end).wrapping_add(word).read_volatile() };
        let bytes = MARGIN_BYTES
            + 4 * (self.words - (0..self.words).take_while(|&word| read(word) == PAINT).count());
        assert!(bytes < LIMIT_BYTES, "the engine took {bytes} bytes of stack");
    }
}
