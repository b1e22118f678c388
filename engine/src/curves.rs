//! The modules' formulas, for drawing. They hold whether or not the module is on.

use crate::dsp::{Rate, to_db};
use crate::effects::{drive, eq, reverb};
use crate::table::{Module, Param, Settings};

const EQ: Module = Param::named("eq.on").module().unwrap();
const DRIVE: Module = Param::named("drive.on").module().unwrap();
const REVERB: Module = Param::named("reverb.on").module().unwrap();

/// The equaliser's gain in dB at a frequency.
pub fn eq_db(settings: &Settings, rate: u32, hz: f64) -> f64 {
    settings.with_controls(EQ, |c| eq::response_db(c, Rate(f64::from(rate)), hz))
}

/// The drive's output for an input, with its gain, bias, level and mix.
pub fn drive(settings: &Settings, x: f64) -> f64 {
    settings.with_controls(DRIVE, |c| drive::transfer(c, x))
}

/// A dynamics module's output level for a steady input level. Silence is -200 dB, and any other
/// module returns its input.
pub fn dynamics_db(settings: &Settings, module: Module, input_db: f64) -> f64 {
    let gain_db = module
        .look()
        .dynamics
        .map_or(0.0, |dynamics| settings.with_controls(module, |c| (dynamics.curve)(c, input_db)));
    (input_db + gain_db).max(to_db(0.0))
}

/// The shortest `reverb.decay`, in seconds, that comes out as it is set with this tank and size.
pub fn shortest_decay(settings: &Settings) -> f64 {
    settings.with_controls(REVERB, reverb::shortest_decay)
}

/// The time after a click that shows a module's echoes, if its picture is
/// [`Echoes`](crate::Picture::Echoes).
pub fn echo_seconds(settings: &Settings, module: Module) -> Option<f64> {
    module.look().echo_seconds.map(|seconds| settings.with_controls(module, seconds))
}
