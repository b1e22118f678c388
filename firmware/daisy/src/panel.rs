//! A pedal board's knobs, footswitches and lights.

use diptych_engine::KNOBS;
use diptych_engine::link::{Colour, Reading, SWITCHES};
use embassy_stm32::Peri;
use embassy_stm32::adc::{Adc, AdcChannel, AnyAdcChannel, SampleTime};
use embassy_stm32::gpio::{Input, Level, Output, Pin, Pull, Speed};
use embassy_stm32::peripherals::ADC1;

/// The controls, with `None` for those that a board lacks.
pub struct Panel {
    pub name: &'static str,
    /// Whether only the left input is wired.
    pub mono_input: bool,
    pub knobs: [Option<AnyAdcChannel<'static, ADC1>>; KNOBS],
    /// Each with its light.
    pub footswitches: [Option<(Input<'static>, Led)>; SWITCHES],
}

pub enum Led {
    /// Lit when its pin is high.
    Plain(Output<'static>),
    /// Red, green and blue, each lit when its pin is low.
    Rgb([Output<'static>; 3]),
}

impl Led {
    pub fn plain(pin: Peri<'static, impl Pin>) -> Self {
        Self::Plain(Output::new(pin, Level::Low, Speed::Low))
    }

    pub fn rgb(
        red: Peri<'static, impl Pin>,
        green: Peri<'static, impl Pin>,
        blue: Peri<'static, impl Pin>,
    ) -> Self {
        Self::Rgb([
            Output::new(red, Level::High, Speed::Low),
            Output::new(green, Level::High, Speed::Low),
            Output::new(blue, Level::High, Speed::Low),
        ])
    }
}

/// A pot's wiper, between ground and the analogue 3.3 V.
pub fn knob(pin: impl AdcChannel<ADC1> + 'static) -> Option<AnyAdcChannel<'static, ADC1>> {
    Some(pin.degrade_adc())
}

/// A momentary switch to ground.
pub fn footswitch(pin: Peri<'static, impl Pin>, led: Led) -> Option<(Input<'static>, Led)> {
    Some((Input::new(pin, Pull::Up), led))
}

impl Panel {
    /// The converter gives 16 bits.
    pub(crate) fn read(&mut self, adc: &mut Adc<'static, ADC1>) -> Reading {
        Reading {
            switches: self
                .footswitches
                .each_ref()
                .map(|switch| switch.as_ref().is_some_and(|(pin, _)| pin.is_low())),
            knobs: self.knobs.each_mut().map(|knob| {
                knob.as_mut().map_or(0, |pin| adc.blocking_read(pin, SampleTime::CYCLES64_5))
            }),
        }
    }

    pub(crate) fn show(&mut self, lights: [Colour; SWITCHES]) {
        for (footswitch, colour) in self.footswitches.iter_mut().zip(lights) {
            match footswitch {
                Some((_, Led::Plain(pin))) => pin.set_level((colour != Colour::OFF).into()),
                Some((_, Led::Rgb(pins))) => {
                    for (pin, lit) in pins.iter_mut().zip([colour.red, colour.green, colour.blue]) {
                        pin.set_level((!lit).into());
                    }
                }
                None => {}
            }
        }
    }
}
