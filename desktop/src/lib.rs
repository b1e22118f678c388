//! What Diptych's plugin and command line share: values as text, preset files, assets, the pedal's
//! client and the null test.

pub mod asset;
#[cfg(feature = "asset-files")]
#[doc(hidden)]
pub mod audio_file;
pub mod automation;
#[cfg(feature = "clap-host")]
#[doc(hidden)]
pub mod clap_host;
pub mod device;
mod error;
#[doc(hidden)]
pub mod files;
pub mod load;
#[cfg(feature = "midi-files")]
#[doc(hidden)]
pub mod midi_file;
pub mod null;
mod performance;
pub mod preset;
pub mod riff;
pub mod route;
#[cfg(feature = "midi-files")]
#[doc(hidden)]
pub mod score;
mod take;
pub mod value;

#[doc(hidden)]
pub use error::Context;
pub use error::{Error, Result};
pub use take::new_engine;
