//! The sound as the panel edits it: gestures for the host, and steps for undo.

use std::collections::VecDeque;
use std::sync::Arc;

use diptych::preset::Preset;
use diptych_engine::{Module, Param, Settings};

use crate::instance::Instance;
use crate::state::Label;

const UNDO_STEPS: usize = 200;

/// What it takes to reverse one edit.
#[derive(Default)]
struct Step {
    counts: Vec<(Param, i32)>,
    label: Option<Label>,
}

#[derive(Default)]
pub(super) struct History {
    undo: VecDeque<Step>,
    redo: Vec<Step>,
}

pub(super) struct Sound {
    instance: Arc<Instance>,
    settings: Settings,
    history: History,
    /// The edit under way. Each of its parameters has an open gesture.
    open: Step,
    /// The parameter of the last edit, if that was a nudge: a run of those is one step.
    nudged: Option<Param>,
    edited: bool,
    /// Why a typed value was not taken.
    pub complaint: Option<String>,
}

impl Sound {
    pub(super) fn new(instance: Arc<Instance>, history: History) -> Self {
        let settings = instance.values.settings();
        let open = Step::default();
        Self { instance, settings, history, open, nudged: None, edited: false, complaint: None }
    }

    /// Takes in what the host has changed.
    pub(super) fn refresh(&mut self) {
        self.settings = self.instance.values.settings();
    }

    /// Calls the host if there are edits, or an audition that it must be awake for.
    pub(super) fn tell_host(&self) {
        if self.instance.has_edits() || self.instance.socket.is_auditioning() {
            self.instance.call_host();
        }
    }

    pub(super) fn settings(&self) -> &Settings {
        &self.settings
    }

    /// The settings that the engine has: these, with the host's modulation and tempo.
    pub(super) fn playing(&self) -> Settings {
        self.instance.playing()
    }

    pub(super) fn host_tempo(&self) -> Option<i32> {
        self.instance.socket.host_tempo()
    }

    pub(super) fn get(&self, param: Param) -> i32 {
        self.settings.get(param)
    }

    pub(super) fn is_on(&self, switch: Param) -> bool {
        self.get(switch) != 0
    }

    pub(super) fn label(&self) -> Label {
        self.instance.extras().preset.clone()
    }

    /// The sound as a preset. Bypass belongs to the host, so presets neither hold nor change it.
    pub(super) fn preset(&self) -> Preset {
        let label = self.label();
        let mut settings = self.settings.clone();
        settings.set(Param::BYPASS, Param::BYPASS.default_count());
        Preset { knobs: label.knobs(), name: label.name, description: label.description, settings }
    }

    pub(super) fn take_refusal(&self) -> Option<String> {
        self.instance.extras().refusal.take()
    }

    /// Whether anything has been edited since the last call.
    pub(super) fn take_edited(&mut self) -> bool {
        std::mem::take(&mut self.edited)
    }

    /// Opens a gesture, which lasts until [`Self::finish`].
    pub(super) fn touch(&mut self, param: Param) {
        if self.open.counts.iter().all(|&(open, _)| open != param) {
            self.open.counts.push((param, self.get(param)));
            self.instance.edits.begin(param);
        }
    }

    /// Changes a parameter as part of the edit under way.
    pub(super) fn drag(&mut self, param: Param, count: i32) {
        let count = param.clamp_count(count);
        if count != self.get(param) {
            self.touch(param);
            self.settings.set(param, count);
            self.instance.edit(param, count);
            self.edited = true;
        }
    }

    /// Ends the edit under way, and makes it one step of undo.
    pub(super) fn finish(&mut self) {
        let step = self.end_gestures();
        if !step.counts.is_empty() || step.label.is_some() {
            self.nudged = None;
            self.history.redo.clear();
            self.history.undo.push_back(step);
            self.history.undo.drain(..self.history.undo.len().saturating_sub(UNDO_STEPS));
        }
    }

    pub(super) fn set(&mut self, param: Param, count: i32) {
        self.drag(param, count);
        self.finish();
    }

    /// A notch of the wheel or a press of an arrow key.
    pub(super) fn nudge(&mut self, param: Param, count: i32) {
        if param.clamp_count(count) == self.get(param) {
            return;
        }
        self.finish();
        self.drag(param, count);
        if self.nudged == Some(param) {
            self.end_gestures();
        }
        self.finish();
        self.nudged = Some(param);
    }

    pub(super) fn set_label(&mut self, label: Label) {
        self.relabel(label);
        self.finish();
    }

    pub(super) fn load(&mut self, preset: &Preset) {
        for param in Param::all().filter(|&param| param != Param::BYPASS) {
            self.drag(param, preset.settings.get(param));
        }
        self.set_label(Label::new(&preset.name, &preset.description, preset.knobs));
    }

    pub(super) fn reorder(&mut self, order: &[Module]) {
        if order != self.settings.order() {
            Module::slots_for(order).for_each(|(slot, count)| self.drag(slot, count));
            self.finish();
        }
    }

    pub(super) fn can_undo(&self) -> bool {
        !self.history.undo.is_empty()
    }

    pub(super) fn can_redo(&self) -> bool {
        !self.history.redo.is_empty()
    }

    pub(super) fn undo(&mut self) {
        self.finish();
        if let Some(step) = self.history.undo.pop_back() {
            let reverse = self.apply(step);
            self.history.redo.push(reverse);
        }
    }

    pub(super) fn redo(&mut self) {
        self.finish();
        if let Some(step) = self.history.redo.pop() {
            let reverse = self.apply(step);
            self.history.undo.push_back(reverse);
        }
    }

    /// Leaves no gesture open in the host, and hands over the history.
    pub(super) fn close(&mut self) -> History {
        self.finish();
        std::mem::take(&mut self.history)
    }

    pub(super) fn zoom_percent(&self) -> u16 {
        self.instance.extras().window.zoom_percent
    }

    pub(super) fn set_zoom_percent(&mut self, percent: u16) {
        self.instance.extras().window.zoom_percent = percent;
        self.edited = true;
    }

    fn apply(&mut self, step: Step) -> Step {
        step.counts.into_iter().for_each(|(param, count)| self.drag(param, count));
        if let Some(label) = step.label {
            self.relabel(label);
        }
        self.nudged = None;
        self.end_gestures()
    }

    fn relabel(&mut self, label: Label) {
        if self.label() != label {
            self.open.label = Some(self.instance.relabel(label));
            self.edited = true;
        }
    }

    fn end_gestures(&mut self) -> Step {
        let mut step = std::mem::take(&mut self.open);
        step.counts.iter().for_each(|&(param, _)| self.instance.edits.end(param));
        step.counts.retain(|&(param, before)| before != self.get(param));
        step
    }
}
