//! A request out of its frame, and a reply into one.
//!
//! A message is as large as a sound. These functions are out of line so that their copies of it leave
//! the stack at once, where an `async` caller's would all keep their room. They are generic so that
//! the firmware compiles them for size, and not this crate for speed, which saves 11 kB.

use core::borrow::Borrow;

use super::EXPRESSION;
use crate::link::{self, Frame, OpenReply, OpenRequest, Refusal, Reply, Request, Sound};

#[allow(clippy::large_enum_variant, reason = "there is no allocator to box with")]
pub(super) enum Incoming<'a> {
    Closed(Request<'a>),
    Open(OpenRequest),
    Malformed,
}

impl<'a> Incoming<'a> {
    #[inline(never)]
    pub fn read(frame: impl Borrow<Frame<'a>>) -> Self {
        let frame = frame.borrow();
        if let Ok(request) = frame.message() {
            return Self::Closed(request);
        }
        match frame.message() {
            Ok((OpenRequest::NUMBER, request)) => Self::Open(request),
            _ => Self::Malformed,
        }
    }
}

pub(super) struct Outgoing<W> {
    pub sequence: u16,
    pub buffer: W,
    /// 0 until a reply is written.
    pub length: usize,
}

impl<W: AsMut<[u8]>> Outgoing<W> {
    #[inline(never)]
    pub fn reply(&mut self, reply: &Reply) {
        self.length = link::encode(self.sequence, reply, self.buffer.as_mut()).unwrap_or(0);
    }

    #[inline(never)]
    pub fn open(&mut self, reply: &OpenReply) {
        let message = (OpenReply::NUMBER, reply);
        self.length = link::encode(self.sequence, &message, self.buffer.as_mut()).unwrap_or(0);
    }

    /// Unless it is `whole`, it suits the first release's command. That would refuse a factory preset
    /// for its trails, and any sound for where the foot is.
    #[inline(never)]
    pub fn sound(&mut self, sound: &Sound, whole: bool) {
        let mut sound = sound.clone();
        if !whole {
            sound.drop_trails();
            sound.settings_mut().set(EXPRESSION, 0);
        }
        self.reply(&Reply::Sound(sound));
    }

    /// Writes a refusal, or [`Reply::Done`] if there is no other reply, and gives the frame's length.
    #[inline(never)]
    pub fn finish(&mut self, served: Result<(), Refusal>) -> usize {
        match served {
            Err(refusal) => self.reply(&Reply::Refused(refusal)),
            Ok(()) if self.length == 0 => self.reply(&Reply::Done),
            Ok(()) => {}
        }
        self.length
    }
}
