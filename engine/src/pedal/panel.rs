//! What the controls do. Times are in scans of a millisecond.

use embedded_storage_async::nor_flash::NorFlash;

use super::encoder::Encoder;
use super::footswitch::{Footswitch, Gesture, TapTempo};
use super::knob::Knob;
use super::lights::{GREEN, alarm, beat_blinks, lit, slot_blinks, slot_colour};
use super::toggle::Toggle;
use super::{Board, Core, EXPRESSION, Pedal, jobs};
use crate::link::{Colour, Job, Key, OpenReading, Reading, SWITCHES, TOGGLES};
use crate::{Event, KNOBS, Kind, Param};

/// A preset that is shown but not played is forgotten after this.
const BROWSE_TIME: u32 = 20_000;
/// The encoder's preset plays once it has rested this long.
const ENCODER_REST: u32 = 250;
/// The sound is stored when it has stayed the same this long, which spares the flash.
const SAVE_DELAY: u32 = 3_000;
/// Two footswitches that go down within this time are one press.
const TOGETHER: u32 = 120;
/// The encoder's click is a footswitch, after the others.
const CLICK: usize = SWITCHES;

#[derive(Default)]
pub(super) struct Panel {
    now: u32,
    switches: [Footswitch; CLICK + 1],
    /// What each switch that is down has changed, and from which count.
    undo: [Option<(Param, i32)>; CLICK + 1],
    knobs: [Knob; KNOBS],
    toggles: [Toggle; TOGGLES],
    encoder: Encoder,
    expression: Knob,
    pub reading: OpenReading,
    tempo: TapTempo,
    /// The slot that a long press would play, and since when it has been shown.
    shown: Option<(u8, u32)>,
    /// The scans until that slot plays.
    plays_in: Option<u32>,
    /// The scans for which a press still belongs to the one that opened or closed the tuner.
    deaf_for: u32,
}

impl Panel {
    /// A new sound keeps its own values until a control is moved again.
    pub(super) fn let_go(&mut self) {
        self.knobs.iter_mut().for_each(Knob::sleep);
        self.expression.sleep();
        for undo in &mut self.undo {
            undo.take_if(|(param, _)| !param.outlasts_presets());
        }
        (self.shown, self.plays_in) = (None, None);
    }

    /// The expression pedal's readings have a new meaning, which is no move of the foot.
    pub(super) fn recalibrate(&mut self) {
        self.expression = Knob::default();
    }
}

impl<B: Board, F: NorFlash> Pedal<B, F> {
    /// Takes the controls' state, once a millisecond, and gives each footswitch's light.
    pub async fn scan(&mut self, reading: &Reading) -> [Colour; SWITCHES] {
        self.core.scan(reading).await;
        self.core.lights()
    }

    /// Takes the state of a board's other controls, for the scans that follow.
    pub fn set_open_reading(&mut self, reading: OpenReading) {
        self.core.panel.reading = reading;
    }
}

impl<B: Board, F: NorFlash> Core<B, F> {
    pub(super) async fn scan(&mut self, reading: &Reading) {
        if let Some(slot) = self.scan_controls(reading) {
            self.choose(slot).await;
        }
        self.tune();
        self.shelve_some().await;
        if self.test.abandoned() {
            self.restart();
        }
        self.guard_against_overload().await;
        self.unsaved_for = self.unsaved_for.map(|time| time.saturating_add(1));
        // What a foot holds is no part of the sound.
        if self.unsaved_for >= Some(SAVE_DELAY) && self.panel.undo == [None; _] {
            self.remember().await;
        }
    }

    /// Gives the slot to play, if one has been chosen.
    fn scan_controls(&mut self, reading: &Reading) -> Option<u8> {
        let (now, open) = (self.panel.now.wrapping_add(1), self.panel.reading);
        (self.panel.now, self.panel.deaf_for) = (now, self.panel.deaf_for.saturating_sub(1));
        self.panel.shown.take_if(|(_, since)| now.wrapping_sub(*since) > BROWSE_TIME);

        for (index, &closed) in reading.switches.iter().chain([&open.click]).enumerate() {
            if let Some(gesture) = self.panel.switches[index].scan(closed) {
                self.act(index, gesture);
            }
        }
        for (index, &value) in reading.knobs.iter().enumerate() {
            if let Some(position) = self.panel.knobs[index].scan(value)
                && let Some(param) = self.sound.knobs()[index]
            {
                self.apply(Event::Set(param, param.from_normalized(position)));
            }
        }
        for (index, &place) in open.toggles.iter().enumerate() {
            if let Some(place) = self.panel.toggles[index].scan(place) {
                self.flip(index, place);
            }
        }
        if let Some(way) = open.encoder.and_then(|contacts| self.panel.encoder.scan(contacts)) {
            self.turn(way);
        }
        if let Some(value) = open.expression {
            self.rock(value);
        }

        let plays_in = self.panel.plays_in?;
        self.panel.plays_in = plays_in.checked_sub(1);
        let slot = self.shown_slot().filter(|_| plays_in == 0)?;
        self.panel.shown = None;
        Some(slot)
    }

    fn act(&mut self, index: usize, gesture: Gesture) {
        let job = self.setup.switches.get(index).unwrap_or(&self.setup.click).clone();
        if gesture == Gesture::Down && self.works_the_tuner(index, &job) {
            return;
        }
        if matches!(gesture, Gesture::Short | Gesture::Up)
            && let Some((param, count)) = self.panel.undo[index].take()
            && matches!(job, Job::Hold(..))
        {
            self.apply(Event::Set(param, count));
        }
        let (settings, param) = (self.sound.settings(), job.key().and_then(Key::param));
        let (param, count) = match (job, gesture, param) {
            (Job::Set(_, counts), Gesture::Down, Some(param)) => {
                (param, jobs::stepped(param, &counts, settings.get(param)))
            }
            (Job::Hold(_, count), Gesture::Down, Some(param)) => (param, count),
            (Job::Tap, Gesture::Down, _) => match self.panel.tempo.tap(self.panel.now) {
                Some(bpm) => (Param::TEMPO, Param::TEMPO.count(bpm)),
                None => return,
            },
            (Job::Presets, Gesture::Short, _) => return self.browse(1),
            (Job::Presets, Gesture::Long, _) => return self.panel.plays_in = Some(0),
            _ => return,
        };
        self.panel.undo[index] = Some((param, settings.get(param)));
        self.apply(Event::Set(param, count));
    }

    /// Its own footswitch opens it, and so do the first two together. Any closes it.
    fn works_the_tuner(&mut self, index: usize, job: &Job) -> bool {
        if self.panel.deaf_for == 0 {
            let together = index < 2 && self.panel.switches[index ^ 1].went_down_within(TOGETHER);
            if together {
                self.panel.switches[index ^ 1].ignore_press();
                if let Some((param, count)) = self.panel.undo[index ^ 1].take() {
                    self.apply(Event::Set(param, count));
                }
            } else if *job != Job::Tuner && self.tuning.is_none() {
                return false;
            }
            self.set_tuner(self.tuning.is_none());
            self.panel.deaf_for = TOGETHER;
        }
        self.panel.switches[index].ignore_press();
        true
    }

    fn flip(&mut self, toggle: usize, place: u8) {
        match &self.setup.toggles[toggle] {
            Job::Tuner => self.set_tuner(place == OpenReading::UP),
            Job::Set(key, counts) => {
                if let Some(param) = key.param() {
                    self.apply(Event::Set(param, jobs::toggled(param, counts, place)));
                }
            }
            _ => {}
        }
    }

    fn turn(&mut self, way: i32) {
        if self.setup.encoder == Job::Presets {
            self.browse(way);
            self.panel.plays_in = Some(ENCODER_REST);
        } else if let Some(param) = self.setup.encoder.key().and_then(Key::param) {
            let count = jobs::turned(param, self.sound.settings().get(param), way);
            self.apply(Event::Set(param, count));
        }
    }

    fn rock(&mut self, value: u16) {
        let (heel, toe) = (f32::from(self.setup.heel), f32::from(self.setup.toe));
        // The cast keeps it within the travel.
        let value = ((f32::from(value) - heel) / (toe - heel) * f32::from(u16::MAX)) as u16;
        let moved = self.panel.expression.scan(value);
        if let Job::Set(key, counts) = &self.setup.expression
            && let Some(position) = moved.or_else(|| {
                // `expression` is where the foot is. Any other parameter is the sound's until it moves.
                self.panel.expression.first_position().filter(|_| *key == EXPRESSION.into())
            })
            && let Some(param) = key.param()
        {
            self.follow(param, jobs::swept(param, counts, position));
        }
    }

    fn browse(&mut self, way: i32) {
        let next = self.store.slot_beside(self.shown_slot(), way);
        self.panel.shown = next.map(|slot| (slot, self.panel.now));
    }

    fn shown_slot(&self) -> Option<u8> {
        self.panel.shown.map(|(slot, _)| slot).or(self.slot)
    }

    pub(super) fn lights(&self) -> [Colour; SWITCHES] {
        core::array::from_fn(|index| match &self.tuning {
            Some(tuning) => tuning.lights().get(index).copied().unwrap_or_default(),
            None => self.light(&self.setup.switches[index]),
        })
    }

    fn light(&self, job: &Job) -> Colour {
        let (settings, now) = (self.sound.settings(), self.panel.now);
        match (job, job.key().and_then(Key::param)) {
            // The way out of an overload may be another preset, so its number still shows.
            _ if self.guard.overload.is_some()
                && (*job != Job::Presets || self.panel.shown.is_none()) =>
            {
                alarm(now)
            }
            // The bypass light is on while the effects are.
            (_, Some(param)) if param.kind() == Kind::Switch => {
                lit((settings.get(param) != 0) != (param == Param::BYPASS), GREEN)
            }
            (&Job::Hold(_, count), Some(param)) => lit(settings.get(param) == count, GREEN),
            (Job::Set(_, counts), Some(param)) => {
                let place = jobs::place(counts, settings.get(param)).unwrap_or(0);
                lit(place > 0, slot_colour(place as u8))
            }
            (Job::Tap, _) => lit(
                beat_blinks(settings.value(Param::TEMPO), self.panel.tempo.since_tap(now)),
                GREEN,
            ),
            (Job::Presets, _) => match self.panel.shown {
                Some((slot, since)) => {
                    lit(slot_blinks(slot, now.wrapping_sub(since)), slot_colour(slot))
                }
                None => self.slot.map_or(Colour::OFF, slot_colour),
            },
            _ => Colour::OFF,
        }
    }
}
