//! The messages that Diptych acts on.

/// A MIDI 1.0 message. Channels count from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[allow(missing_docs, reason = "they are MIDI's own")]
pub enum Message {
    /// A velocity of 0 lifts the key.
    NoteOn {
        channel: u8,
        note: u8,
        velocity: u8,
    },
    NoteOff {
        channel: u8,
        note: u8,
    },
    Control {
        channel: u8,
        number: u8,
        value: u8,
    },
    Program {
        channel: u8,
        number: u8,
    },
    /// In sixteenth notes.
    SongPosition(u16),
    /// One of 24 in a quarter note.
    Clock,
    Start,
    Continue,
    Stop,
}

impl Message {
    /// A whole message, from its status byte on. `None` for one that is cut off or of no use.
    pub fn from_bytes(bytes: &[u8]) -> Option<Self> {
        let (&status, data) = bytes.split_first()?;
        let data = |place: usize| data.get(place).copied().filter(|&byte| byte < 0x80);
        let channel = status & 0xf;
        Some(match status {
            0x80..0x90 => Self::NoteOff { channel, note: data(0)? },
            0x90..0xa0 => Self::NoteOn { channel, note: data(0)?, velocity: data(1)? },
            0xb0..0xc0 => Self::Control { channel, number: data(0)?, value: data(1)? },
            0xc0..0xd0 => Self::Program { channel, number: data(0)? },
            0xf2 => Self::SongPosition(u16::from(data(0)?) | u16::from(data(1)?) << 7),
            0xf8 => Self::Clock,
            0xfa => Self::Start,
            0xfb => Self::Continue,
            0xfc => Self::Stop,
            _ => return None,
        })
    }

    /// `None` for a message to the whole system.
    pub fn channel(self) -> Option<u8> {
        match self {
            Self::NoteOn { channel, .. }
            | Self::NoteOff { channel, .. }
            | Self::Control { channel, .. }
            | Self::Program { channel, .. } => Some(channel),
            _ => None,
        }
    }
}
