//! Ids and names, joined at compile time.

/// A string of at most 39 bytes. A longer one stops the build.
#[derive(Clone, Copy)]
pub(super) struct Text {
    bytes: [u8; 39],
    length: u8,
}

impl Text {
    /// The parts that are not empty, with `separator` between them.
    pub const fn join(parts: &[&str], separator: u8) -> Self {
        let (mut bytes, mut length, mut part) = ([0; 39], 0, 0);
        while part < parts.len() {
            let text = parts[part].as_bytes();
            if length > 0 && !text.is_empty() {
                bytes[length] = separator;
                length += 1;
            }
            bytes.split_at_mut(length).1.split_at_mut(text.len()).0.copy_from_slice(text);
            length += text.len();
            part += 1;
        }
        Self { bytes, length: length as u8 }
    }

    pub const fn as_str(&self) -> &str {
        match str::from_utf8(self.bytes.split_at(self.length as usize).0) {
            Ok(text) => text,
            Err(_) => "",
        }
    }
}
