//! The parameter table, put together from the effects' descriptors, and the handles into it.

mod entries;
pub(crate) mod global;
mod header;
mod looks;
mod module;
mod param;
mod settings;
mod text;
mod values;

pub(crate) use entries::STEPS;
pub use module::Module;
pub use param::Param;
pub use settings::Settings;
pub(crate) use values::Values;
