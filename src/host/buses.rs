//! The widths that the plugin takes, and its fixed-width variants.

pub struct Width {
    pub channels: usize,
    pub name: &'static str,
}

const fn width(channels: usize, name: &'static str) -> Width {
    Width { channels, name }
}

/// Projects hold a width's position, so add at the end.
pub const WIDTHS: [Width; 16] = [
    width(2, "Stereo"),
    width(1, "Mono"),
    width(3, "LCR"),
    width(4, "Quad"),
    width(5, "5.0"),
    width(6, "5.1"),
    width(7, "7.0"),
    width(8, "7.1"),
    width(10, "7.1.2 or 5.1.4"),
    width(12, "7.1.4"),
    width(9, "7.0.2"),
    width(11, "7.0.4"),
    width(13, "7.0.6"),
    width(14, "9.1.4"),
    width(15, "9.0.6"),
    width(16, "9.1.6"),
];

pub fn is_a_width(channels: usize) -> bool {
    WIDTHS.iter().any(|width| width.channels == channels)
}

pub struct Variant {
    pub name: &'static str,
    /// The VST3 speakers that it begins with.
    pub arrangement: u64,
    pub has_fixed_width: bool,
    /// Projects hold this ID, so it must never change.
    pub vst3_class: [u8; 16],
}

/// Some VST3 hosts never leave a plugin's first bus, so the other usual widths are also plugins of their own.
pub static VARIANTS: [Variant; 5] = [
    Variant { name: "Loudline", arrangement: 0x3, has_fixed_width: false, vst3_class: *b"LoudlineMeterAny" },
    Variant {
        name: "Loudline 5.1",
        arrangement: 0x3f,
        has_fixed_width: true,
        vst3_class: *b"LoudlineMeter5.1",
    },
    Variant {
        name: "Loudline 7.1",
        arrangement: 0x63f,
        has_fixed_width: true,
        vst3_class: *b"LoudlineMeter7.1",
    },
    Variant {
        name: "Loudline 7.1.4",
        arrangement: 0x2d63f,
        has_fixed_width: true,
        vst3_class: *b"LoudlineMeter714",
    },
    Variant {
        name: "Loudline Mono",
        arrangement: 0x8_0000,
        has_fixed_width: true,
        vst3_class: *b"LoudlineMeter1.0",
    },
];

impl Variant {
    pub fn takes(&self, channels: usize) -> bool {
        if self.has_fixed_width {
            channels == self.arrangement.count_ones() as usize
        } else {
            is_a_width(channels)
        }
    }
}
