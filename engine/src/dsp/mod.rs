//! The blocks that effects are made of.
//!
//! Blocks that touch audio are `#[inline(always)]`, so that they compile into the vector path of
//! the effect that uses them.

mod block;
mod fade;
mod filter;
mod level;
mod lfo;
mod line;
mod num;
mod one_pole;
mod ramp;
mod rate;
pub(crate) mod vector;
pub(crate) mod wave;

pub use block::TICK;
pub(crate) use block::{Block, SILENCE, Span, Stereo, mono};
pub(crate) use fade::{Crossfade, Fade};
pub(crate) use filter::{Filter, Integrator, Prototype, Response};
pub(crate) use level::{Detector, Follower};
pub(crate) use lfo::Lfo;
pub(crate) use line::{Line, Plan, Sweep, lagrange};
pub(crate) use num::{Gain, Wide, bleed, narrow, quotient};
pub use num::{Sample, from_f32, to_f32};
pub(crate) use one_pole::OnePole;
pub(crate) use ramp::Ramp;
pub(crate) use rate::{Rate, approach, balance, from_db, lerp, to_db};
