//! From a stream of bytes to messages.

use super::Message;

/// Reads a cable's bytes, with running status, SysEx, and real-time bytes anywhere. Each cable needs its own.
#[derive(Clone, Debug, Default)]
pub struct Parser {
    /// The message so far. Its status is 0 while data is to be skipped.
    bytes: [u8; 3],
    length: usize,
}

impl Parser {
    /// Takes a byte, and gives the message that it completes.
    pub fn feed(&mut self, byte: u8) -> Option<Message> {
        if byte >= 0xf8 {
            return Message::from_bytes(&[byte]);
        }
        if byte >= 0x80 {
            (self.bytes[0], self.length) = (byte, 1);
            return None;
        }
        let whole = match self.bytes[0] {
            0xc0..0xe0 | 0xf1 | 0xf3 => 2,
            0x80..=0xef | 0xf2 => 3,
            _ => return None,
        };
        self.bytes[self.length] = byte;
        self.length += 1;
        if self.length < whole {
            return None;
        }
        let message = Message::from_bytes(&self.bytes[..whole]);
        self.length = 1;
        // Only a channel's status runs on.
        if self.bytes[0] >= 0xf0 {
            self.bytes[0] = 0;
        }
        message
    }
}
