//! A stream of bytes in which a reader can look ahead.

use std::io::{self, ErrorKind, Read};

const PIECE: usize = 1 << 16;

pub(super) struct Input {
    stream: Box<dyn Read + Send + Sync>,
    buffer: Vec<u8>,
    used: usize,
    /// The bytes that came before the buffer.
    before: u64,
    ended: bool,
}

impl Input {
    pub fn new(stream: impl Read + Send + Sync + 'static) -> Self {
        Self { stream: Box::new(stream), buffer: Vec::new(), used: 0, before: 0, ended: false }
    }

    pub fn position(&self) -> u64 {
        self.before + self.used as u64
    }

    /// The next `length` bytes, or fewer at the end. They stay to be read.
    #[inline]
    pub fn peek(&mut self, length: usize) -> io::Result<&[u8]> {
        if self.buffer.len() - self.used < length {
            self.fill(length)?;
        }
        Ok(&self.buffer[self.used..self.buffer.len().min(self.used + length)])
    }

    fn fill(&mut self, length: usize) -> io::Result<()> {
        while !self.ended && self.buffer.len() - self.used < length {
            self.before = self.position();
            self.buffer.drain(..std::mem::take(&mut self.used));
            let filled = self.buffer.len();
            self.buffer.resize(filled + PIECE, 0);
            let read = self.stream.read(&mut self.buffer[filled..]);
            self.buffer.truncate(filled + read.as_ref().unwrap_or(&0));
            match read {
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                read => self.ended = read? == 0,
            }
        }
        Ok(())
    }

    /// Passes over `length` bytes, and tells whether there were as many.
    pub fn skip(&mut self, mut length: u64) -> io::Result<bool> {
        while length > 0 {
            let step = self.peek(length.min(PIECE as u64) as usize)?.len();
            if step == 0 {
                return Ok(false);
            }
            self.used += step;
            length -= step as u64;
        }
        Ok(true)
    }

    /// Reads exactly `length` bytes.
    pub fn bytes(&mut self, length: usize) -> io::Result<&[u8]> {
        if self.peek(length)?.len() < length {
            return Err(ErrorKind::UnexpectedEof.into());
        }
        self.used += length;
        Ok(&self.buffer[self.used - length..self.used])
    }
}

impl Read for Input {
    #[inline]
    fn read(&mut self, into: &mut [u8]) -> io::Result<usize> {
        let bytes = self.peek(into.len().min(PIECE))?;
        let length = bytes.len();
        into[..length].copy_from_slice(bytes);
        self.used += length;
        Ok(length)
    }
}
