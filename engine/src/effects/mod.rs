//! The effects, and what the chain needs from each.

pub(crate) mod agc;
mod chorus;
mod common;
pub(crate) mod compressor;
mod delay;
pub(crate) mod drive;
pub(crate) mod eq;
mod flanger;
pub(crate) mod gate;
pub(crate) mod limiter;
mod phaser;
mod pitch;
mod region;
mod reverb;
mod rotary;
mod synth;
mod tremolo;
mod wah;

pub(crate) use region::{Region, regions};

use crate::chain::Key;
use crate::dsp::Rate;
use crate::dsp::{Plan, Sample, Span, Stereo};
use crate::params::{Controls, Module, Section, Values};
use region::Lines;

/// Declares the chain in its default order, with each module's default slot.
macro_rules! chain {
    ($($slot:literal => $name:ident: $effect:ty,)+) => {
        pub(crate) const DEFAULT_SLOTS: &[i32] = &[$($slot),+];
        pub(crate) const DESCRIPTORS: &[Descriptor] = &[$($name::DESCRIPTOR),+];

        #[allow(non_camel_case_types)]
        enum Place { $($name),+ }

        pub(crate) struct Effects { $($name: $effect),+ }

        impl Effects {
            pub fn new(rate: Rate) -> Self {
                Self { $($name: make(rate, const { $name::DESCRIPTOR.lines })),+ }
            }

            pub fn renew(&mut self, module: Module, rate: Rate) {
                $(if module.index() == Place::$name as usize { self.$name = make(rate, const { $name::DESCRIPTOR.lines }) })+
            }

            #[inline]
            pub fn get(&mut self, module: Module) -> &mut dyn Effect {
                $(if module.index() == Place::$name as usize { return &mut self.$name })+
                &mut self.chorus
            }

            pub fn play(&mut self, key: Option<Key>) {
                $(self.$name.play(key);)+
            }

            pub fn report(&self, module: Module, meters: &mut Meters) {
                $(if module.index() == Place::$name as usize { self.$name.report(meters) })+
            }
        }

        pub(crate) fn tail_seconds(module: Module, values: &Values) -> Option<f64> {
            [$(<$effect>::tail_seconds),+][module.index()](values.controls(module))
        }
    };
}

chain! {
    2 => synth: synth::Synth,
    4 => gate: gate::Gate,
    6 => compressor: compressor::Compressor,
    8 => wah: wah::Wah,
    10 => pitch: pitch::Pitch,
    12 => drive: drive::Drive,
    14 => eq: eq::Eq,
    16 => phaser: phaser::Phaser,
    18 => flanger: flanger::Flanger,
    20 => chorus: chorus::Chorus,
    22 => rotary: rotary::Rotary,
    24 => tremolo: tremolo::Tremolo,
    26 => delay: delay::Delay,
    28 => reverb: reverb::Reverb,
    30 => agc: agc::Agc,
    32 => limiter: limiter::Limiter,
}

/// An effect's part of the parameter table, and the memory that it needs.
pub(crate) struct Descriptor {
    pub id: &'static str,
    pub name: &'static str,
    pub help: &'static str,
    pub sections: &'static [Section],
    pub on_by_default: bool,
    lines: Lines,
}

impl Descriptor {
    const fn new(
        (id, name): (&'static str, &'static str),
        help: &'static str,
        sections: &'static [Section],
    ) -> Self {
        Self { id, name, help, sections, on_by_default: false, lines: Lines::NONE }
    }

    /// Memory for `count` lines that are `seconds` long in all.
    const fn with_lines(self, count: usize, seconds: f64) -> Self {
        Self { lines: Lines { count, seconds, slow: false }, ..self }
    }

    /// The same, in the memory that may be external.
    const fn with_slow_lines(self, count: usize, seconds: f64) -> Self {
        Self { lines: Lines { count, seconds, slow: true }, ..self }
    }
}

/// The chain starts an effect with `configure` and `tick(true)`, which put its ramps at their
/// values for frame 0. Then each tick is `configure` if need be, `tick(false)`, and one or more
/// calls of `process` that together cover the tick.
pub(crate) trait Effect {
    /// Takes its lines from `plan`. They start silent.
    fn new(plan: &mut Plan) -> Self
    where
        Self: Sized;

    /// Called in each tick in which a parameter moved, and in the one after so that ramps rest.
    fn configure(&mut self, controls: Controls);

    /// Moves the modulators to the end of the coming tick, or to time zero if it is the `first`.
    fn tick(&mut self, first: bool);

    /// Processes the span in place. Loops that vectorise go through [`crate::dsp::vector`].
    fn process(&mut self, audio: &mut Stereo, memory: &mut [Sample], span: Span);

    /// The time from the end of an overloaded input to exact zeros, unless it sounds on for ever.
    fn tail_seconds(_: Controls) -> Option<f64>
    where
        Self: Sized,
    {
        Some(0.0)
    }

    fn play(&mut self, _: Option<Key>) {}

    fn report(&self, _: &mut Meters) {}
}

#[inline(never)]
fn make<E: Effect>(rate: Rate, lines: Lines) -> E {
    let mut plan = Plan { rate, used: 0 };
    let effect = E::new(&mut plan);
    debug_assert!(plan.used <= lines.samples(rate), "{}", core::any::type_name::<E>());
    effect
}

/// What the modules are doing. A module that is off reports zeros.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Meters {
    /// Each chorus voice's delay, left and right.
    pub chorus_delay_ms: [[f32; 2]; 8],
    /// Each chorus voice's oscillator in -1..1, left and right.
    pub chorus_oscillator: [[f32; 2]; 8],
    /// The chorus's `lfo`, `random`, `envelope` and `pitch` sources.
    pub chorus_sources: [f32; 4],
    /// The gate's gain: negative is a reduction.
    pub gate_db: f32,
    /// The compressor's gain, before makeup.
    pub compressor_db: f32,
    /// The automatic gain control's gain.
    pub agc_db: f32,
    /// The limiter's gain.
    pub limiter_db: f32,
}
