//! MIDI, from a cable's bytes to the engine's cues. The plugin, the command and the pedal share it.
//!
//! ```
//! use diptych_engine::midi::{Parser, Receiver};
//! use diptych_engine::{Cue, Event, Param, Settings};
//!
//! let (mut parser, mut receiver, mut cues) = (Parser::default(), Receiver::default(), vec![]);
//! for byte in [0xb0, 11, 127] {
//!     if let Some(message) = parser.feed(byte) {
//!         receiver.take(message, 0.0, Settings::default().controllers(), |cue| cues.push(cue));
//!     }
//! }
//! assert_eq!(cues, [Cue::Event(Event::Set(Param::named("expression"), 1000))]);
//! ```

mod clock;
mod message;
mod parser;
mod receiver;

pub use message::Message;
pub use parser::Parser;
pub use receiver::Receiver;
