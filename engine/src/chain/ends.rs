//! The two ends of the chain: conversion, input and output gain, mute and bypass.

use crate::controls::Controls;
use crate::dsp::{Fade, Ramp, Rate, SILENCE, Sample, Span, Stereo, from_f32, to_f32};
use crate::table::global::{INPUT_GAIN, MUTE, OUTPUT_GAIN};

/// A caller's sample format.
pub(super) trait Io: Copy {
    fn read(from: &[Self], to: &mut [Sample]);
    fn write(from: &[Sample], to: &mut [Self]);
    fn bypassed(self) -> Self;
}

impl Io for Sample {
    #[inline(always)]
    fn read(from: &[Self], to: &mut [Sample]) {
        to.copy_from_slice(from);
    }

    #[inline(always)]
    fn write(from: &[Sample], to: &mut [Self]) {
        to.copy_from_slice(from);
    }

    #[inline(always)]
    fn bypassed(self) -> Self {
        self
    }
}

impl Io for f32 {
    #[inline(always)]
    fn read(from: &[Self], to: &mut [Sample]) {
        to.iter_mut().zip(from).for_each(|(to, &x)| *to = from_f32(x));
    }

    #[inline(always)]
    fn write(from: &[Sample], to: &mut [Self]) {
        to.iter_mut().zip(from).for_each(|(to, &x)| *to = to_f32(x));
    }

    #[inline(always)]
    fn bypassed(self) -> Self {
        // A subnormal would slow the next plugin. Zeros keep their sign.
        let ordinary = self.is_normal() || self.to_bits() << 1 == 0;
        if ordinary { self } else { to_f32(from_f32(self)) }
    }
}

pub(super) struct Ends {
    input: Ramp,
    output: Ramp,
    bypass: Fade,
    /// Ticks in which the gains must still be worked out.
    unconfigured: u8,
}

impl Ends {
    pub fn new(rate: Rate) -> Self {
        let bypass = Fade::new(rate, Fade::SECONDS);
        Self { input: Ramp::default(), output: Ramp::default(), bypass, unconfigured: 2 }
    }

    pub fn is_bypassed(&self) -> bool {
        self.bypass.is_in()
    }

    pub fn accept_change(&mut self) {
        self.unconfigured = 2;
    }

    /// Returns true while the bypass is moving.
    #[inline]
    pub fn tick_bypass(&mut self, bypass: bool, first: bool) -> bool {
        let resting = if bypass { self.bypass.is_in() } else { self.bypass.is_out() };
        if first {
            self.bypass.jump(bypass);
        } else if !resting {
            self.bypass.tick(bypass);
        }
        !resting
    }

    #[inline]
    pub fn tick_gains(&mut self, globals: Controls, first: bool) {
        for _ in 0..self.unconfigured.min(1 + u8::from(first)) {
            self.unconfigured -= 1;
            self.input.go(globals.gain(INPUT_GAIN));
            self.output.go(globals.gain(OUTPUT_GAIN) * (1.0 - globals.get(MUTE)));
        }
    }

    #[inline(always)]
    pub fn read<T: Io>(&self, io: &[&mut [T]; 2], audio: &mut Stereo, span: Span) {
        for (block, io) in audio.iter_mut().zip(io) {
            T::read(&io[..span.frames().len()], &mut block[span.frames()]);
        }
        self.input.scale(audio, span);
    }

    #[inline(always)]
    pub fn write<T: Io>(&self, audio: &mut Stereo, io: &mut [&mut [T]; 2], span: Span) {
        self.output.scale(audio, span);
        for (block, io) in audio.iter_mut().zip(io) {
            let io = &mut io[..span.frames().len()];
            if self.is_bypassed() {
                io.iter_mut().for_each(|x| *x = x.bypassed());
                continue;
            }
            if !self.bypass.is_out() {
                let mut dry = SILENCE;
                T::read(io, &mut dry[span.frames()]);
                self.bypass.ramp.blend(block, &dry, span);
            }
            T::write(&block[span.frames()], io);
        }
    }
}
