//! The parameter table, and the way from a count of steps to the value that an effect reads.

mod controls;
mod module;
mod param;
mod row;
mod settings;
mod smoother;
pub(crate) mod table;

pub(crate) use controls::{Controls, SYNC, Values};
pub use module::Module;
pub use param::{Kind, Param};
pub(crate) use row::{Row, Section, rows};
pub use settings::Settings;
pub(crate) use smoother::Smoother;
