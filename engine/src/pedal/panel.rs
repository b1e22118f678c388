//! What the footswitches and knobs do. Times are in scans of a millisecond.

use embedded_storage_async::nor_flash::NorFlash;

use super::footswitch::{Footswitch, Gesture, TapTempo};
use super::knob::Knob;
use super::lights::{GREEN, alarm, beat_blinks, lit, slot_blinks, slot_colour};
use super::{Board, Core, Pedal};
use crate::link::{Action, Colour, Reading, SWITCHES};
use crate::{Event, KNOBS, Param};

/// A preset that is shown but not played is forgotten after this.
const BROWSE_TIME: u32 = 20_000;
/// The sound is stored when it has stayed the same this long, which spares the flash.
const SAVE_DELAY: u32 = 3_000;

#[derive(Default)]
pub(super) struct Panel {
    now: u32,
    switches: [Footswitch; SWITCHES],
    knobs: [Knob; KNOBS],
    tempo: TapTempo,
    /// The slot that a long press would play, and since when it has been shown.
    shown: Option<(u8, u32)>,
}

impl Panel {
    /// A new sound keeps its own values until a knob is turned.
    pub(super) fn release_knobs(&mut self) {
        self.knobs.iter_mut().for_each(Knob::sleep);
    }
}

impl<B: Board, F: NorFlash> Pedal<B, F> {
    /// Takes the controls' state, once a millisecond, and gives each footswitch's light.
    pub async fn scan(&mut self, reading: &Reading) -> [Colour; SWITCHES] {
        self.core.scan(reading).await;
        self.core.lights()
    }
}

impl<B: Board, F: NorFlash> Core<B, F> {
    pub(super) async fn scan(&mut self, reading: &Reading) {
        let now = self.panel.now.wrapping_add(1);
        self.panel.now = now;
        self.panel.shown.take_if(|(_, since)| now.wrapping_sub(*since) > BROWSE_TIME);

        for (index, &closed) in reading.switches.iter().enumerate() {
            if let Some(gesture) = self.panel.switches[index].scan(closed) {
                self.act(self.setup.switches[index], gesture).await;
            }
        }
        for (index, &value) in reading.knobs.iter().enumerate() {
            if let Some(position) = self.panel.knobs[index].scan(value)
                && let Some(param) = self.sound.knobs()[index]
            {
                self.apply(Event::Set(param, param.from_normalized(position)));
            }
        }

        if self.test.abandoned() {
            self.restart();
        }
        self.guard_against_overload().await;
        self.unsaved_for = self.unsaved_for.map(|time| time.saturating_add(1));
        if self.unsaved_for >= Some(SAVE_DELAY) {
            self.remember().await;
        }
    }

    async fn act(&mut self, action: Action, gesture: Gesture) {
        match (action, gesture) {
            (Action::Toggle(key), Gesture::Down) => {
                if let Some(param) = key.param() {
                    self.apply(Event::Set(param, (self.sound.settings().get(param) == 0).into()));
                }
            }
            (Action::Tap, Gesture::Down) => {
                if let Some(bpm) = self.panel.tempo.tap(self.panel.now) {
                    self.apply(Event::Set(Param::TEMPO, Param::TEMPO.count(bpm)));
                }
            }
            (Action::Presets, Gesture::Short) => {
                let next = self.store.slot_after(self.shown_slot().unwrap_or(0));
                self.panel.shown = next.map(|slot| (slot, self.panel.now));
            }
            (Action::Presets, Gesture::Long) => {
                if let Some(slot) = self.shown_slot()
                    && let Ok(mut sound) = self.store.read(slot).await
                {
                    // Whether the pedal is in the signal path is the other foot's business.
                    sound
                        .settings_mut()
                        .set(Param::BYPASS, self.sound.settings().get(Param::BYPASS));
                    self.play(Some(slot), sound);
                }
                self.panel.shown = None;
            }
            _ => {}
        }
    }

    fn shown_slot(&self) -> Option<u8> {
        self.panel.shown.map(|(slot, _)| slot).or(self.slot)
    }

    pub(super) fn lights(&self) -> [Colour; SWITCHES] {
        let (settings, now) = (self.sound.settings(), self.panel.now);
        self.setup.switches.map(|action| match action {
            // The way out of an overload may be another preset, so its number still shows.
            _ if self.guard.overload.is_some()
                && (action != Action::Presets || self.panel.shown.is_none()) =>
            {
                alarm(now)
            }
            Action::Nothing => Colour::OFF,
            Action::Toggle(key) => {
                // The bypass light is on while the effects are.
                let on = |param| (settings.get(param) != 0) != (param == Param::BYPASS);
                lit(key.param().is_some_and(on), GREEN)
            }
            Action::Tap => lit(
                beat_blinks(settings.value(Param::TEMPO), self.panel.tempo.since_tap(now)),
                GREEN,
            ),
            Action::Presets => match self.panel.shown {
                Some((slot, since)) => {
                    lit(slot_blinks(slot, now.wrapping_sub(since)), slot_colour(slot))
                }
                None => self.slot.map_or(Colour::OFF, slot_colour),
            },
        })
    }
}
