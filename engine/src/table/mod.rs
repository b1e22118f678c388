//! The parameter table, put together from the effects' descriptors, and the handles into it.

mod assets;
mod controllers;
mod entries;
pub(crate) mod global;
mod header;
mod looks;
mod module;
mod param;
mod routes;
mod settings;
mod tail;
mod text;
mod values;

pub use controllers::Controllers;
pub(crate) use entries::STEPS;
pub use module::Module;
pub use param::Param;
pub use routes::{Route, Routes, Source};
pub use settings::Settings;
pub(crate) use values::Values;
