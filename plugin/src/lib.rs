//! Diptych as a CLAP and VST3 plugin: the engine behind a host's parameters, with a panel.
//!
//! ```text
//! clap, vst3, standalone    each format's side of the conversation with a host
//! framework                 the plugin as nice-plug sees it
//! editor, panel             the window, and what is drawn in it
//! processor                 the audio thread
//! instance                  all that those threads share
//! state, tap                the saved state, and the panel's feed
//! params, wiring, song      positions and ids, routes and the CC map, and the host's transport
//! ```

mod buffers;
mod clap;
mod editor;
mod framework;
mod instance;
mod layout;
mod panel;
mod params;
mod processor;
mod song;
#[cfg(feature = "standalone")]
#[doc(hidden)]
pub mod standalone;
mod state;
mod tap;
mod vst3;
mod wiring;

pub use framework::Diptych;

use std::sync::{Mutex, MutexGuard, PoisonError};

const NAME: &str = "Diptych";
const VERSION: &str = env!("CARGO_PKG_VERSION");

/// A panic in the panel must not spread to the host's threads by way of a poisoned lock.
fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
