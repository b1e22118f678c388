//! What the tools and their tests share.

pub mod host;
pub mod specimens;
