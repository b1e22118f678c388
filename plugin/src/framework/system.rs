//! MIDI's clock, start, stop and song position, which the framework only passes on as SysEx.

use nice_plug::prelude::SysExMessage;

/// Any message of up to three bytes that the framework has no event for.
#[doc(hidden)]
#[derive(Clone, Debug, PartialEq)]
pub struct SystemMessage([u8; 3], usize);

impl SysExMessage for SystemMessage {
    type Buffer = [u8; 3];

    fn from_buffer(message: &[u8]) -> Option<Self> {
        let mut bytes = [0; 3];
        bytes.get_mut(..message.len())?.copy_from_slice(message);
        Some(Self(bytes, message.len()))
    }

    fn as_buffer(&self) -> ([u8; 3], usize) {
        (self.0, self.1)
    }
}
