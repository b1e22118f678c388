//! The library's one error type.

use std::fmt::{self, Display};
use std::io::{self, ErrorKind};

/// A failure, as a sentence for the user that names its cause.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error(String);

/// A result whose error is [`Error`].
pub type Result<T, E = Error> = std::result::Result<T, E>;

impl Error {
    #[doc(hidden)]
    pub fn new(message: impl Display) -> Self {
        Self(in_plain_words(message.to_string()))
    }
}

/// What the serial port's crate and the system's loader say, with no error's number.
const UNNUMBERED: [(&str, &str); 9] = [
    (": No such file or directory", ": it doesn't exist"),
    (": Permission denied", ": you don't have permission"),
    (": Device or resource busy", ": another program is using it"),
    (": Not a typewriter", ": it isn't a serial port"),
    (": Is a directory", ": it is a folder"),
    (": Failed to load plugin descriptor library", ""),
    (": cannot read file data", ""),
    (": invalid ELF header", " isn't a plugin for this system"),
    (": file too short", " isn't a plugin for this system"),
];

/// Rewords the system's error in a message. It is found in the text, since other crates pass it on
/// only as text.
fn in_plain_words(message: String) -> String {
    UNNUMBERED.iter().fold(without_number(message), |text, (bare, plain)| text.replace(bare, plain))
}

fn without_number(message: String) -> String {
    let code = message.split_once(" (os error ").and_then(|(_, rest)| rest.split_once(')'));
    let Some(code) = code.and_then(|(code, _)| code.parse().ok()) else { return message };
    let (error, number) = (io::Error::from_raw_os_error(code), format!(" (os error {code})"));
    let plain = match error.kind() {
        ErrorKind::NotFound => "it doesn't exist",
        ErrorKind::AlreadyExists => "a file has that name",
        ErrorKind::PermissionDenied => "you don't have permission",
        ErrorKind::IsADirectory => "it is a folder",
        ErrorKind::NotADirectory => "its path goes through a file, as if that were a folder",
        ErrorKind::InvalidFilename => "its name is too long, or has a character that no name may",
        ErrorKind::ReadOnlyFilesystem => "the disk is read-only",
        ErrorKind::StorageFull | ErrorKind::QuotaExceeded => "the disk is full",
        ErrorKind::FileTooLarge => "it is too large for this disk",
        ErrorKind::ResourceBusy | ErrorKind::ExecutableFileBusy => "another program is using it",
        ErrorKind::BrokenPipe => "the program that was reading it has stopped",
        _ => {
            let words = error.to_string().replace(&number, "");
            &format!("the system says \"{}\"", words.trim_end_matches('.'))
        }
    };
    message.replace(&error.to_string(), plain).replace(&number, "")
}

impl Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for Error {}

/// Puts what was being done, or where, before an error's own words.
#[doc(hidden)]
pub trait Context<T> {
    fn context(self, subject: impl Display) -> Result<T>;
}

impl<T, E: Display> Context<T> for Result<T, E> {
    fn context(self, subject: impl Display) -> Result<T> {
        self.map_err(|error| Error::new(format_args!("{subject}: {error}")))
    }
}

/// Returns an [`Error`] with a formatted message.
#[doc(hidden)]
#[macro_export]
macro_rules! bail {
    ($($message:tt)+) => {
        return Err($crate::Error::new(format_args!($($message)+)))
    };
}
