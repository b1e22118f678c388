//! Requests and replies over a stream of bytes that may lose, damage or withhold them.

use std::io::{self, ErrorKind};
use std::sync::mpsc::RecvTimeoutError;
use std::time::{Duration, Instant};

use diptych_engine::Param;
use diptych_engine::link::{
    self, Deframer, Frame, FrameError, OpenReply, OpenRequest, Refusal, Reply, Request, Sound,
};

use crate::{Error, Result, bail};

/// How long a request waits for its reply before it is sent again.
const RESEND_AFTER: Duration = Duration::from_millis(700);
/// A link that damages a request or its reply this many times running is broken.
const MAX_TRIES: u32 = 30;
/// A write to flash may first have to erase sectors, at up to 0.3 s each.
const FLASH_PATIENCE: Duration = Duration::from_secs(15);
const UNEXPECTED: &str = "gave an unexpected reply";

/// A stream of bytes to a device and back.
pub(super) trait Transport: Send {
    /// An error of the kind `TimedOut` means lost bytes. Any other means that the stream has closed.
    fn send(&mut self, bytes: &[u8]) -> io::Result<()>;
    /// The next bytes that arrive within `wait`.
    fn receive(&mut self, wait: Duration) -> Result<Vec<u8>, RecvTimeoutError>;
    /// Why the stream has closed, as the rest of a sentence about the device.
    fn closed_because(&mut self) -> String;
}

/// The reply to an open request.
#[allow(clippy::large_enum_variant, reason = "there is one at a time")]
pub(super) enum Answer {
    Open(OpenReply),
    Done,
    Sound(Box<Sound>),
    /// As firmware that is older than the request does.
    Refused,
}

pub(super) struct Connection {
    /// What messages call the device.
    pub(super) name: String,
    /// How to give it this release's firmware.
    pub(super) update_hint: &'static str,
    /// How long the device may stay silent.
    patience: Duration,
    transport: Box<dyn Transport>,
    deframer: Box<Deframer>,
    sequence: u16,
    alive: bool,
}

impl Connection {
    pub(super) fn new(
        name: String,
        update_hint: &'static str,
        patience: Duration,
        transport: impl Transport + 'static,
    ) -> Self {
        Self {
            name,
            update_hint,
            patience,
            transport: Box::new(transport),
            deframer: Box::default(),
            sequence: 0,
            alive: true,
        }
    }

    /// Whether the last request was answered.
    pub(super) fn is_alive(&self) -> bool {
        self.alive
    }

    /// Sends a request until it is answered. `accept` takes what it needs from the expected reply.
    pub(super) fn ask<T>(
        &mut self,
        request: &Request,
        accept: impl FnOnce(Reply) -> Option<T>,
    ) -> Result<T> {
        let mut accept = Some(accept);
        let (patience, hint) = (self.patience_for(request), self.update_hint);
        let encode = |sequence, buffer: &mut [u8]| link::encode(sequence, request, buffer);
        let answer = self.exchange(patience, encode, |frame| {
            Ok(match frame.message()? {
                Reply::Refused(refusal) => Err(explain(refusal, request, hint)),
                reply => accept
                    .take()
                    .and_then(|accept| accept(reply))
                    .ok_or_else(|| UNEXPECTED.to_owned()),
            })
        })?;
        answer.map_err(|fault| self.error(&fault))
    }

    pub(super) fn ask_open(&mut self, request: &OpenRequest) -> Result<Answer> {
        let message = (OpenRequest::NUMBER, request);
        let encode = |sequence, buffer: &mut [u8]| link::encode(sequence, &message, buffer);
        let uses_flash = matches!(
            request,
            OpenRequest::Configure(_)
                | OpenRequest::Assets
                | OpenRequest::PutAsset { .. }
                | OpenRequest::KeepAsset(_)
        );
        let patience = if uses_flash { self.patience.max(FLASH_PATIENCE) } else { self.patience };
        let answer = self.exchange(patience, encode, |frame| {
            Ok(match (frame.message(), frame.message()) {
                (Ok((OpenReply::NUMBER, reply)), _) => Ok(Answer::Open(reply)),
                (_, Ok(Reply::Done)) => Ok(Answer::Done),
                (_, Ok(Reply::Sound(sound))) => Ok(Answer::Sound(sound.into())),
                (_, Ok(Reply::Refused(_))) => Ok(Answer::Refused),
                (_, Err(FrameError::Version(theirs))) => return Err(FrameError::Version(theirs)),
                _ => Err(UNEXPECTED),
            })
        })?;
        answer.map_err(|fault| self.error(fault))
    }

    /// Sends what `encode` writes until `read` makes sense of a frame with the same number.
    fn exchange<T>(
        &mut self,
        patience: Duration,
        encode: impl FnOnce(u16, &mut [u8]) -> Result<usize, FrameError>,
        mut read: impl FnMut(&Frame) -> Result<T, FrameError>,
    ) -> Result<T> {
        // Zero is the number of the pedal's reply to a damaged frame.
        self.sequence = self.sequence.checked_add(1).unwrap_or(1);
        self.alive = false;
        let mut buffer = [0; link::MAX_FRAME_BYTES];
        let Ok(length) = encode(self.sequence, &mut buffer) else {
            bail!("a request is too large for the link");
        };

        let (give_up, mut heard) = (Instant::now() + patience, false);
        for _ in 0..MAX_TRIES {
            match self.transport.send(&buffer[..length]) {
                Err(error) if error.kind() != ErrorKind::TimedOut => return Err(self.closed()),
                _ => {}
            }
            let mut resend_at = give_up.min(Instant::now() + RESEND_AFTER.max(self.patience / 6));
            while let Some(wait) = resend_at.checked_duration_since(Instant::now()) {
                let bytes = match self.transport.receive(wait) {
                    Ok(bytes) => bytes,
                    Err(RecvTimeoutError::Timeout) => break,
                    Err(RecvTimeoutError::Disconnected) => return Err(self.closed()),
                };
                heard = true;
                let mut bytes = &bytes[..];
                while let Some(frame) = self.deframer.feed(&mut bytes) {
                    let outcome = frame.and_then(|frame| {
                        if frame.sequence == self.sequence {
                            return read(&frame).map(Some);
                        }
                        match frame.message() {
                            Ok(Reply::Refused(Refusal::Damaged)) => Err(FrameError::Damaged),
                            Err(version @ FrameError::Version(_)) => Err(version),
                            _ => Ok(None),
                        }
                    });
                    match outcome {
                        Ok(Some(answer)) => {
                            self.alive = true;
                            return Ok(answer);
                        }
                        Err(FrameError::Version(theirs)) => return Err(self.other_version(theirs)),
                        // Damage either way: resend soon, once the rest of it has had time to come.
                        Err(_) => {
                            resend_at = resend_at.min(Instant::now() + Duration::from_millis(20));
                        }
                        // A second reply to an earlier request.
                        Ok(None) => {}
                    }
                }
            }
            if Instant::now() >= give_up {
                break;
            }
        }
        let (name, seconds) = (&self.name, patience.as_secs());
        if heard {
            bail!(
                "{name} sends only damaged or foreign data; check the cable, and that it runs Diptych"
            );
        }
        bail!("{name} didn't answer within {seconds} s; check that it runs Diptych's firmware")
    }

    fn patience_for(&self, request: &Request) -> Duration {
        use Request::{Configure, Erase, Load, Save, Send};
        match request {
            Send(_) | Save(..) | Load(_) | Erase(_) | Configure(_) => {
                self.patience.max(FLASH_PATIENCE)
            }
            _ => self.patience,
        }
    }

    /// `fault` is the rest of a sentence about the device.
    fn error(&self, fault: &str) -> Error {
        Error::new(format_args!("{} {fault}", self.name))
    }

    fn other_version(&self, theirs: u8) -> Error {
        let ours = link::VERSION;
        let hint = if theirs > ours { "update this program" } else { self.update_hint };
        self.error(&format!(
            "speaks version {theirs} of the link, and this program version {ours}; {hint}"
        ))
    }

    fn closed(&mut self) -> Error {
        let reason = self.transport.closed_because();
        self.error(&reason)
    }
}

fn explain(refusal: Refusal, request: &Request, update_hint: &str) -> String {
    match (refusal, request) {
        (Refusal::UnknownParameter(key), _) => {
            let lack = key.param().map_or("this sound's routes or CC map", Param::id);
            format!("doesn't have {lack}; {update_hint}")
        }
        (Refusal::EmptySlot, Request::Load(slot) | Request::Read(slot) | Request::Erase(slot)) => {
            format!("has no preset in slot {slot}")
        }
        (Refusal::NoSuchSlot, _) => format!("has only slots 1 to {}", link::SLOTS),
        (Refusal::Storage, _) => {
            "can't use its flash, or the preset there is from newer firmware".to_owned()
        }
        (Refusal::Rate, Request::Begin { rate, .. }) => {
            format!("hasn't the memory to run at {rate} Hz; use audio at 48000 Hz or less")
        }
        (Refusal::NotTesting, _) => {
            "left the null test; it was restarted, or kept waiting".to_owned()
        }
        _ => format!("didn't understand a request; {update_hint}"),
    }
}
