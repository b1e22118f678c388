//! A model of the Daisy Seed that runs the images that we ship, byte for byte, under Unicorn.
//!
//! It checks logic, not silicon: its peripherals do what their manuals say as far as the firmware
//! uses them, and its cycles come from assumed costs. `docs/model.md` gives its limits.

mod chip;
pub mod cost;
mod cpu;
mod link;
mod memory;
mod seed;
mod usb_host;

pub use chip::{Access, Chip, Frame, Pin, Revision};
pub use cpu::Mishap;
pub use seed::Seed;

/// The core's clock, which is the model's unit of time.
pub const CORE_HZ: u64 = 480_000_000;
/// Cycles in a millisecond.
pub const MILLISECOND: u64 = CORE_HZ / 1000;
/// Cycles in a frame of audio.
pub const FRAME: u64 = CORE_HZ / 48_000;
/// Frames between two of the codec's interrupts.
pub const BLOCK: usize = 32;
