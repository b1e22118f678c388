//! The effects, and the one list of them.

mod agc;
pub(crate) mod amp;
pub(crate) mod cab;
mod chorus;
mod common;
mod compressor;
mod delay;
mod descriptor;
pub(crate) mod drive;
mod effect;
mod ensemble;
pub(crate) mod eq;
mod flanger;
mod gate;
mod limiter;
mod look;
mod meters;
mod phaser;
mod pitch;
mod region;
pub(crate) mod reverb;
mod rotary;
mod synth;
mod tremolo;
mod wah;

pub(crate) use descriptor::Descriptor;
pub(crate) use effect::Effect;
pub(crate) use look::Look;
pub use look::Picture;
pub use meters::Meters;
pub(crate) use region::{Memory, REGIONS, Region, regions, regions_with};

use crate::controls::{Controls, Key};
use crate::dsp::{Plan, Rate};
use crate::in_place::in_place;
use core::mem::MaybeUninit;
use region::Lines;

/// Declares the chain in its default order, with each module's default slot.
macro_rules! chain {
    ($($slot:literal => $name:ident: $effect:ty,)+) => {
        pub(crate) const DEFAULT_SLOTS: &[i32] = &[$($slot),+];
        pub(crate) const DESCRIPTORS: &[Descriptor] = &[$($name::DESCRIPTOR),+];

        /// Names one of the effects.
        #[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[allow(non_camel_case_types)]
        pub(crate) enum Id { $($name),+ }

        impl Id {
            pub const ALL: [Self; DESCRIPTORS.len()] = [$(Self::$name),+];

            pub fn tail_seconds(self, controls: Controls) -> Option<f64> {
                match self { $(Self::$name => <$effect>::tail_seconds(controls)),+ }
            }

            /// Whether it needs only the part of its memory that spare memory can stand in for.
            pub fn is_compact(self, controls: Controls) -> bool {
                self != Self::reverb || reverb::is_compact(controls)
            }

            pub fn floor(self, row: &dyn Fn(usize) -> f64) -> f64 {
                match self { $(Self::$name => <$effect>::floor(row)),+ }
            }
        }

        /// The state of every effect.
        pub(crate) struct Effects { $($name: $effect),+ }

        impl Effects {
            #[inline(never)]
            pub fn build(place: &mut MaybeUninit<Self>, rate: Rate) -> &mut Self {
                in_place!(place, { $($name: make(rate, const { $name::DESCRIPTOR.lines })),+ })
            }

            #[inline(never)]
            pub fn renew(&mut self, id: Id, rate: Rate) {
                match id { $(Id::$name => self.$name = make(rate, const { $name::DESCRIPTOR.lines })),+ }
            }

            #[inline]
            pub fn get(&mut self, id: Id) -> &mut dyn Effect {
                match id { $(Id::$name => &mut self.$name),+ }
            }

            pub fn play(&mut self, key: Option<Key>) {
                $(self.$name.play(key);)+
            }

            pub fn hush(&mut self) {
                $(self.$name.hush();)+
            }

            pub fn report(&self, id: Id, meters: &mut Meters) {
                match id { $(Id::$name => self.$name.report(meters)),+ }
            }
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
    13 => amp: amp::Amp,
    14 => eq: eq::Eq,
    15 => cab: cab::Cab,
    16 => phaser: phaser::Phaser,
    18 => flanger: flanger::Flanger,
    20 => chorus: chorus::Chorus,
    21 => ensemble: ensemble::Ensemble,
    22 => rotary: rotary::Rotary,
    24 => tremolo: tremolo::Tremolo,
    26 => delay: delay::Delay,
    28 => reverb: reverb::Reverb,
    30 => agc: agc::Agc,
    32 => limiter: limiter::Limiter,
}

/// Declares the effects that have a `trails` row.
macro_rules! twins {
    ($($name:ident: $effect:ty,)+) => {
        /// A second of each effect that can ring on under its own next sound.
        pub(crate) struct Twins { $($name: $effect),+ }

        impl Twins {
            pub const IDS: &[Id] = &[$(Id::$name),+];

            #[inline(never)]
            pub fn build(place: &mut MaybeUninit<Self>, rate: Rate) -> &mut Self {
                in_place!(place, { $($name: make(rate, const { $name::DESCRIPTOR.lines })),+ })
            }

            pub fn get(&mut self, id: Id) -> Option<&mut dyn Effect> {
                match id { $(Id::$name => Some(&mut self.$name),)+ _ => None }
            }

            /// Takes over a running effect, and leaves one that needs renewing.
            #[inline(never)]
            pub fn swap(&mut self, id: Id, effects: &mut Effects) {
                match id { $(Id::$name => core::mem::swap(&mut self.$name, &mut effects.$name),)+ _ => {} }
            }

            pub fn trail_seconds(id: Id, controls: Controls) -> f64 {
                match id { $(Id::$name => <$effect>::trail_seconds(controls),)+ _ => 0.0 }
            }
        }
    };
}

twins! {
    delay: delay::Delay,
    reverb: reverb::Reverb,
}

#[inline(never)]
fn make<E: Effect>(rate: Rate, lines: Lines) -> E {
    E::new(&mut Plan::new(rate, lines.samples(rate)))
}
