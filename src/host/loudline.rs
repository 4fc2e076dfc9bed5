//! The processor and the editor, as the plugin that nice-plug wraps.

use super::buses::{VARIANTS, channels_of};
use super::signals::Signals;
use crate::editor::Editor;
use crate::plugin::defaults;
use crate::plugin::instances::Membership;
use crate::plugin::{Bus, Instance, Processor, Transport, filter_state};
use nice_plug::prelude::*;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

pub struct Loudline<const VARIANT: usize> {
    processor: Processor,
    membership: Membership,
    signals: Arc<Signals>,
}

impl<const VARIANT: usize> Default for Loudline<VARIANT> {
    fn default() -> Self {
        let (instance, processor) = Instance::new();
        if let Some(path) = defaults::path() {
            defaults::apply(&instance.config, &path);
        }
        let signals = Signals::take_offered();
        signals.parameters.get_or_init(|| instance.parameters.clone());
        Self { processor, membership: Membership::new(instance), signals }
    }
}

impl<const VARIANT: usize> Plugin for Loudline<VARIANT> {
    const NAME: &'static str = VARIANTS[VARIANT].name;
    const VENDOR: &'static str = "Loudline";
    const URL: &'static str = "";
    const EMAIL: &'static str = "";
    const VERSION: &'static str = env!("CARGO_PKG_VERSION");
    const AUDIO_IO_LAYOUTS: &'static [AudioIOLayout] = VARIANTS[VARIANT].buses;

    type Editor = Editor;
    type SysExMessage = ();
    type BackgroundTask = ();

    fn params(&self) -> Arc<dyn Params> {
        self.membership.0.clone()
    }

    fn editor(&mut self, _: AsyncExecutor<Self>) -> Option<Editor> {
        Some(Editor::new(self.membership.0.clone(), self.signals.screen.clone()))
    }

    fn filter_state(state: &mut PluginState) {
        filter_state(state);
    }

    fn activate(
        &mut self,
        bus: &AudioIOLayout,
        config: &BufferConfig,
        _: &mut impl ActivateContext<Self>,
    ) -> bool {
        let channels = channels_of(bus);
        let speakers = self.signals.speakers.lock().filter(|layout| layout.channels().len() == channels);
        let bus = Bus { rate_hz: config.sample_rate.round() as u32, channels, speakers };
        self.membership.0.activate(bus);
        self.processor.activate(bus);
        true
    }

    /// Hosts also reset at a loop or a seek, and the positions tell of those.
    fn reset(&mut self) {
        if self.signals.is_stopping.load(Relaxed) {
            self.processor.interrupt();
        }
    }

    fn process(
        &mut self,
        buffer: &mut Buffer,
        _: &mut AuxiliaryBuffers,
        context: &mut impl ProcessContext<Self>,
    ) -> ProcessStatus {
        let told = context.transport();
        let transport = Transport {
            playing: told.playing,
            position_frames: told.pos_samples(),
            is_pre_roll: told.preroll_active == Some(true),
            is_offline: self.signals.is_offline.load(Relaxed),
            loop_frames: told.loop_range_samples().map(|(start, end)| start..end),
            musical_time: None,
        };
        self.processor.process(buffer.as_slice_immutable(), &transport);
        // Silence is part of a programme, so the host must not suspend the meter on it.
        ProcessStatus::KeepAlive
    }

    fn stop_processing(&mut self) {
        self.processor.interrupt();
    }

    fn deactivate(&mut self) {
        self.processor.interrupt();
        self.membership.0.finish();
    }
}

/// Some hosts destroy a plugin that is still active.
impl<const VARIANT: usize> Drop for Loudline<VARIANT> {
    fn drop(&mut self) {
        self.processor.interrupt();
    }
}

impl ClapPlugin for Loudline<0> {
    const CLAP_ID: &'static str = "org.loudline.meter";
    const CLAP_DESCRIPTION: Option<&'static str> = Some("Loudness and true-peak meter");
    const CLAP_MANUAL_URL: Option<&'static str> = None;
    const CLAP_SUPPORT_URL: Option<&'static str> = None;
    const CLAP_FEATURES: &'static [ClapFeature] = &[
        ClapFeature::AudioEffect,
        ClapFeature::Analyzer,
        ClapFeature::Mastering,
        ClapFeature::Mono,
        ClapFeature::Stereo,
        ClapFeature::Surround,
    ];
}

impl<const VARIANT: usize> Vst3Plugin for Loudline<VARIANT> {
    const VST3_CLASS_ID: [u8; 16] = VARIANTS[VARIANT].vst3_class;
    const VST3_SUBCATEGORIES: &'static [Vst3SubCategory] = &[Vst3SubCategory::Fx, Vst3SubCategory::Analyzer];
}
