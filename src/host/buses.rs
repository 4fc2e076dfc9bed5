//! The widths that the plugin takes, and its fixed-width variants.

use nice_plug::prelude::{AudioIOLayout, NonZeroU32, PortNames};

const fn bus(channels: u32, name: &'static str) -> AudioIOLayout {
    AudioIOLayout {
        main_input_channels: NonZeroU32::new(channels),
        main_output_channels: NonZeroU32::new(channels),
        names: PortNames { layout: Some(name), ..PortNames::const_default() },
        ..AudioIOLayout::const_default()
    }
}

/// Projects hold a bus's position, so add at the end.
pub const BUSES: [AudioIOLayout; 16] = [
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
    bus(9, "7.0.2"),
    bus(11, "7.0.4"),
    bus(13, "7.0.6"),
    bus(14, "9.1.4"),
    bus(15, "9.0.6"),
    bus(16, "9.1.6"),
];

pub fn channels_of(bus: &AudioIOLayout) -> usize {
    bus.main_input_channels.map_or(0, NonZeroU32::get) as usize
}

pub struct Variant {
    pub name: &'static str,
    pub buses: &'static [AudioIOLayout],
    /// A promise: projects hold it.
    pub vst3_class: [u8; 16],
}

/// Some VST3 hosts never leave a plugin's first bus, so the wide ones are also plugins of their own.
pub const VARIANTS: [Variant; 4] = [
    Variant { name: "Loudline", buses: &BUSES, vst3_class: *b"LoudlineMeterAny" },
    Variant { name: "Loudline 5.1", buses: &[BUSES[5]], vst3_class: *b"LoudlineMeter5.1" },
    Variant { name: "Loudline 7.1", buses: &[BUSES[7]], vst3_class: *b"LoudlineMeter7.1" },
    Variant { name: "Loudline 7.1.4", buses: &[BUSES[9]], vst3_class: *b"LoudlineMeter714" },
];
