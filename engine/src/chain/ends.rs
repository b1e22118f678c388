//! The two ends of the chain: conversion, input and output gain, mute and bypass.

use crate::controls::Controls;
use crate::dsp::{Fade, Gain, Ramp, Rate, SILENCE, Sample, Span, Stereo, from_f32, to_f32};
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
    /// Whether the gains have their parameters' values.
    configured: bool,
}

impl Ends {
    pub fn new(rate: Rate) -> Self {
        let bypass = Fade::new(rate, Fade::SECONDS);
        Self { input: Ramp::default(), output: Ramp::default(), bypass, configured: false }
    }

    pub fn is_bypassed(&self) -> bool {
        self.bypass.is_in()
    }

    pub fn accept_change(&mut self) {
        self.configured = false;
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
        if !self.configured {
            self.configure(globals, first);
        }
        self.input.tick();
        self.output.tick();
    }

    fn configure(&mut self, globals: Controls, at_once: bool) {
        self.configured = true;
        let gains =
            [globals.gain(INPUT_GAIN), globals.gain(OUTPUT_GAIN) * (1.0 - globals.get(MUTE))];
        for (ramp, gain) in [&mut self.input, &mut self.output].into_iter().zip(gains) {
            if at_once {
                *ramp = Ramp::resting(Gain::new(gain));
            } else {
                ramp.set(gain);
            }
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
