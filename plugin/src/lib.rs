//! Diptych as a CLAP and VST3 plugin: the engine behind a host's parameters, with a panel.

mod editor;
mod layout;
mod panel;
mod params;
mod processor;
mod state;
mod tap;

use std::sync::Arc;

use diptych_engine::Module;
use nice_plug::prelude::*;

use crate::editor::PanelEditor;
use crate::params::HostParams;
use crate::processor::Processor;
use crate::tap::Socket;

/// The plugin. It is public for the standalone app.
#[doc(hidden)]
#[derive(Default)]
pub struct Diptych {
    params: Arc<HostParams>,
    socket: Arc<Socket>,
    processor: Option<Box<Processor>>,
}

const fn channels(name: &'static str, inputs: u32, outputs: u32) -> AudioIOLayout {
    AudioIOLayout {
        main_input_channels: NonZeroU32::new(inputs),
        main_output_channels: NonZeroU32::new(outputs),
        names: PortNames { layout: Some(name), ..PortNames::const_default() },
        ..AudioIOLayout::const_default()
    }
}

impl Plugin for Diptych {
    const NAME: &'static str = "Diptych";
    const VENDOR: &'static str = "Diptych";
    const URL: &'static str = "";
    const EMAIL: &'static str = "";
    const VERSION: &'static str = env!("CARGO_PKG_VERSION");

    const AUDIO_IO_LAYOUTS: &'static [AudioIOLayout] =
        &[channels("Stereo", 2, 2), channels("Mono to stereo", 1, 2), channels("Mono", 1, 1)];
    const MIDI_INPUT: MidiConfig = MidiConfig::Basic;
    const SAMPLE_ACCURATE_AUTOMATION: bool = true;
    /// Past this many queued events in one block, the framework allocates.
    const INPUT_EVENT_CAPACITY: usize = 8192;

    type Editor = PanelEditor;
    type SysExMessage = ();
    type BackgroundTask = ();

    fn params(&self) -> Arc<dyn Params> {
        self.params.clone()
    }

    fn editor(&mut self, _: AsyncExecutor<Self>) -> Option<PanelEditor> {
        Some(PanelEditor::new(self.params.clone(), self.socket.clone()))
    }

    fn filter_state(state: &mut PluginState) {
        state::prepare(state);
    }

    fn activate(
        &mut self,
        layout: &AudioIOLayout,
        config: &BufferConfig,
        _: &mut impl ActivateContext<Self>,
    ) -> bool {
        let rate = config.sample_rate.round() as u32;
        let mono_input = layout.main_input_channels == NonZeroU32::new(1);
        self.processor = Processor::new(self.params.clone(), self.socket.clone(), rate, mono_input)
            .inspect_err(|error| nice_error!("{error}"))
            .ok()
            .map(Box::new);
        self.processor.is_some()
    }

    fn reset(&mut self) {
        if let Some(processor) = &mut self.processor {
            processor.reset();
        }
    }

    fn process(
        &mut self,
        buffer: &mut Buffer,
        _: &mut AuxiliaryBuffers,
        context: &mut impl ProcessContext<Self>,
    ) -> ProcessStatus {
        let Some(processor) = &mut self.processor else {
            return ProcessStatus::Error("not activated");
        };
        // The standalone app's transport has a fixed tempo, which would override the panel's.
        let in_daw = context.plugin_api() != PluginApi::Standalone;
        let tempo = context.transport().tempo.filter(|_| in_daw);
        let notes = std::iter::from_fn(|| context.next_event()).filter_map(processor::note);
        processor.process(buffer.as_slice(), tempo, notes);
        processor.tail().map_or(ProcessStatus::KeepAlive, ProcessStatus::Tail)
    }
}

impl ClapPlugin for Diptych {
    const CLAP_ID: &'static str = "org.diptych.diptych";
    const CLAP_DESCRIPTION: Option<&'static str> =
        Some("Multi-effects with the same sound, bit for bit, as the Diptych pedal");
    const CLAP_MANUAL_URL: Option<&'static str> = None;
    const CLAP_SUPPORT_URL: Option<&'static str> = None;
    const CLAP_FEATURES: &'static [ClapFeature] = &[
        ClapFeature::AudioEffect,
        ClapFeature::MultiEffects,
        ClapFeature::Chorus,
        ClapFeature::Stereo,
        ClapFeature::Mono,
    ];

    fn remote_controls(&self, context: &mut impl RemoteControlsContext) {
        let modules = Module::all().map(|module| (module.name(), layout::remote_page(module)));
        for (name, params) in modules.chain([("Global", layout::globals().collect())]) {
            context.add_section(name, |section| {
                section.add_page(name, |page| {
                    params.iter().for_each(|&param| self.params.add_to_page(page, param));
                });
            });
        }
    }
}

impl Vst3Plugin for Diptych {
    const VST3_CLASS_ID: [u8; 16] = *b"DiptychMultiFx01";
    const VST3_SUBCATEGORIES: &'static [Vst3SubCategory] =
        &[Vst3SubCategory::Fx, Vst3SubCategory::Modulation];
}

nice_export_clap!(Diptych);
nice_export_vst3!(Diptych);
