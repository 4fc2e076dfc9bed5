//! Wires the processor and the editor into the VST3 and CLAP plugins.

use crate::editor::Editor;
use crate::plugin::audio::transport::Transport;
use crate::plugin::instances::Membership;
use crate::plugin::{Instance, Processor, filter_state};
use nice_plug::prelude::{self as nice, *};
use std::sync::Arc;

const fn bus(channels: u32, name: &'static str) -> AudioIOLayout {
    AudioIOLayout {
        main_input_channels: NonZeroU32::new(channels),
        main_output_channels: NonZeroU32::new(channels),
        names: PortNames { layout: Some(name), ..PortNames::const_default() },
        ..AudioIOLayout::const_default()
    }
}

const BUSES: [AudioIOLayout; 10] = [
    bus(2, "Stereo"),
    bus(1, "Mono"),
    bus(3, "LCR"),
    bus(4, "Quad"),
    bus(5, "5.0"),
    bus(6, "5.1"),
    bus(7, "7.0"),
    bus(8, "7.1"),
    bus(10, "7.1.2 or 5.1.4"),
    bus(12, "7.1.4"),
];

/// A variant's name, buses and VST3 class. The classes are a promise: projects hold them.
const VARIANTS: [(&str, &[AudioIOLayout], [u8; 16]); 4] = [
    ("Loudline", &BUSES, *b"LoudlineMeterAny"),
    ("Loudline 5.1", &[BUSES[5]], *b"LoudlineMeter5.1"),
    ("Loudline 7.1", &[BUSES[7]], *b"LoudlineMeter7.1"),
    ("Loudline 7.1.4", &[BUSES[9]], *b"LoudlineMeter714"),
];

/// Some VST3 hosts never leave a plugin's first bus, so the wide ones are also plugins of their own.
pub struct Loudline<const VARIANT: usize> {
    processor: Processor,
    membership: Membership,
}

impl<const VARIANT: usize> Default for Loudline<VARIANT> {
    fn default() -> Self {
        let (instance, processor) = Instance::new();
        Self { processor, membership: Membership::new(instance) }
    }
}

impl<const VARIANT: usize> Plugin for Loudline<VARIANT> {
    const NAME: &'static str = VARIANTS[VARIANT].0;
    const VENDOR: &'static str = "Loudline";
    const URL: &'static str = "";
    const EMAIL: &'static str = "";
    const VERSION: &'static str = env!("CARGO_PKG_VERSION");
    const AUDIO_IO_LAYOUTS: &'static [AudioIOLayout] = VARIANTS[VARIANT].1;

    type Editor = Editor;
    type SysExMessage = ();
    type BackgroundTask = ();

    fn params(&self) -> Arc<dyn Params> {
        self.membership.0.clone()
    }

    fn editor(&mut self, _: AsyncExecutor<Self>) -> Option<Editor> {
        Some(Editor::new(self.membership.0.clone()))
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
        let (rate_hz, channels) =
            (config.sample_rate.round() as u32, bus.main_input_channels.map_or(0, NonZeroU32::get) as usize);
        self.membership.0.activate(rate_hz, channels);
        self.processor.activate(rate_hz, channels);
        true
    }

    fn reset(&mut self) {
        self.processor.interrupt();
    }

    fn process(
        &mut self,
        buffer: &mut Buffer,
        _: &mut AuxiliaryBuffers,
        context: &mut impl ProcessContext<Self>,
    ) -> ProcessStatus {
        let transport: &nice::Transport = context.transport();
        self.processor.process(
            buffer.as_slice_immutable(),
            Transport { playing: transport.playing, position_frames: transport.pos_samples() },
        );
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
    const VST3_CLASS_ID: [u8; 16] = VARIANTS[VARIANT].2;
    const VST3_SUBCATEGORIES: &'static [Vst3SubCategory] = &[Vst3SubCategory::Fx, Vst3SubCategory::Analyzer];
}

nice_export_clap!(Loudline<0>);
nice_export_vst3!(Loudline<0>, Loudline<1>, Loudline<2>, Loudline<3>);
