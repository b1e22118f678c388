//! The Hardware page: a pedal or its emulator, its presets and knobs, and the A/B against it.

mod comparison;
mod knobs;
mod listening;
mod pedal;
mod worker;

use diptych::device::{Emulator, Port};
use diptych_engine::{Event, Param, Settings};
use egui::{Context, Rect, Ui};

use self::comparison::Comparison;
use self::listening::Trial;
use self::worker::{Job, Pedal, Report, Worker};
use super::place::{cut_left, cut_top};
use super::sound::Sound;
use super::{Notice, theme};
use crate::tap::{Monitor, Source};

const KNOBS_HEIGHT: f32 = 118.0;

pub(super) struct Hardware {
    worker: Worker,
    /// `None` until the page is first shown.
    ports: Option<Vec<Port>>,
    /// The port that jobs go to; `None` for the emulator.
    port: Option<String>,
    pedal: Option<Pedal>,
    follow: bool,
    /// What a following pedal has been told.
    followed: Option<Settings>,
    comparison: Option<Comparison>,
    trial: Option<Trial>,
}

impl Hardware {
    pub(super) fn new(emulator: Emulator) -> Self {
        let worker = Worker::new(emulator);
        Self {
            worker,
            ports: None,
            port: None,
            pedal: None,
            follow: false,
            followed: None,
            comparison: None,
            trial: None,
        }
    }

    pub(super) fn page(
        &mut self,
        ui: &mut Ui,
        rect: Rect,
        sound: &mut Sound,
        monitor: &mut Monitor,
    ) {
        if self.ports.is_none() {
            self.ports = Some(Vec::new());
            self.start(ui.ctx(), Job::ListPorts);
        }
        let (left, comparison) = cut_left(rect, (rect.width() * 0.4).max(380.0));
        let (pedal, knobs) = cut_top(left, left.height() - KNOBS_HEIGHT - theme::GAP);
        self.pedal_card(ui, pedal, sound);
        knobs::card(ui, knobs, sound);
        self.comparison_card(ui, comparison, sound, monitor);
    }

    /// Runs every frame, whichever page is `shown`.
    pub(super) fn update(
        &mut self,
        context: &Context,
        shown: bool,
        sound: &mut Sound,
        monitor: &mut Monitor,
        notice: &mut Notice,
    ) {
        while let Some(report) = self.worker.next_report() {
            match report {
                Ok(Report::Nothing) => continue,
                Ok(Report::Ports(ports)) => self.ports = Some(ports),
                Ok(Report::Pedal(pedal)) => self.pedal = Some(pedal),
                Ok(Report::Done(message)) => *notice = Some(Ok(message)),
                Ok(Report::Fetched(preset)) => {
                    sound.load(&preset);
                    *notice = Some(Ok("The panel now has the pedal's sound.".into()));
                }
                Ok(Report::Compared(comparison)) => {
                    monitor.audition.load(comparison.clip.clone());
                    (self.comparison, self.trial, *notice) = (Some(*comparison), None, None);
                }
                Err(error) => {
                    (self.pedal, self.follow) = (None, false);
                    *notice = Some(Err(error.to_string()));
                }
            }
            context.request_repaint();
        }
        // Elsewhere the knobs would seem dead, with a recording playing in place of the track.
        if !shown && monitor.audition.source() != Source::Live {
            monitor.audition.select(Source::Live);
        }
        self.follow(context, sound);
    }

    /// Sends what has changed. Changes made while the pedal is busy go together afterwards.
    fn follow(&mut self, context: &Context, sound: &Sound) {
        if !self.follow {
            self.followed = None;
        } else if self.worker.is_idle() {
            let now = sound.playing();
            let before = self.followed.replace(now.clone());
            let changed = |&param: &Param| {
                before.as_ref().is_none_or(|before| before.get(param) != now.get(param))
            };
            let events: Vec<Event> = Param::all()
                .filter(changed)
                .map(|param| Event::Set(param, now.get(param)))
                .collect();
            if !events.is_empty() {
                self.start(context, Job::Follow(events));
            }
        }
    }

    #[cfg(test)]
    pub(super) fn is_idle(&self) -> bool {
        self.worker.is_idle()
    }

    fn start(&mut self, context: &Context, job: Job) {
        self.worker.start(context, self.port.clone(), job);
    }
}
