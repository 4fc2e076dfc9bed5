//! What an AC-3 frame says of its service, as options for ffmpeg's encoder (ATSC A/52, 5.4.2 and annex D).

use crate::codec::bits::Bits;
use crate::copy::CopyError;

pub const FRAMES: u32 = 1536;

/// The channels of each coding mode, before the LFE's place and after it.
const MODES: [[&str; 2]; 7] = [
    ["FC", ""],
    ["FL+FR", ""],
    ["FL+FR+FC", ""],
    ["FL+FR", "+BC"],
    ["FL+FR+FC", "+BC"],
    ["FL+FR", "+SL+SR"],
    ["FL+FR+FC", "+SL+SR"],
];
const MIX_LEVELS: [&str; 8] = ["1.414", "1.189", "1", "0.841", "0.707", "0.595", "0.5", "0"];
/// The streams of this version have more metadata in place of their timecodes.
const ALTERNATE_SYNTAX: usize = 6;

/// Returns the layout, and the options. The dialogue level is `lufs`, or else the old one.
pub fn options(frame: &[u8], lufs: Option<f64>) -> Result<(String, String), CopyError> {
    let (mut bits, mut options) = (Bits::new(frame), String::new());
    let mut add = |name: &str, value: &dyn std::fmt::Display| options += &format!(" -{name} {value}");
    bits.skip(40);
    let [version, service, mode] = [5, 3, 3].map(|count| bits.read(count));
    let [front, back] = *mode
        .checked_sub(1)
        .map(|row| &MODES[row])
        .ok_or_else(|| CopyError::cannot_keep("ffmpeg cannot write AC-3 of two separate mono channels"))?;
    // The last service is voice-over for one channel, and karaoke for more.
    add("audio_service_type", &(service + usize::from(service == 7 && mode > 1)));
    if mode & 1 == 1 && mode > 1 {
        add("center_mixlev", &["0.707", "0.595", "0.5", "0.595"][bits.read(2)]);
    }
    if mode & 4 != 0 {
        add("surround_mixlev", &["0.707", "0.5", "0", "0.5"][bits.read(2)]);
    }
    if mode == 2 {
        add("dsur_mode", &(bits.read(2) % 3));
    }
    let lfe = if bits.flag() { "+LFE" } else { "" };
    let old_lufs = -(bits.read(5) as f64);
    add("dialnorm", &lufs.unwrap_or(old_lufs).round().clamp(-31.0, -1.0));
    // A compression gain and a language code may follow.
    for _ in 0..2 {
        let field_bits = 8 * bits.read(1);
        bits.skip(field_bits);
    }
    if bits.flag() {
        add("mixing_level", &(80 + bits.read(5)));
        add("room_type", &(bits.read(2) % 3));
    }
    add("copyright", &bits.read(1));
    add("original", &bits.read(1));
    if version == ALTERNATE_SYNTAX && bits.flag() {
        add("dmix_mode", &bits.read(2));
        for name in ["ltrt_cmixlev", "ltrt_surmixlev", "loro_cmixlev", "loro_surmixlev"] {
            add(name, &MIX_LEVELS[bits.read(3)]);
        }
    }
    if version == ALTERNATE_SYNTAX && bits.flag() {
        add("dsurex_mode", &bits.read(2));
        add("dheadphone_mode", &(bits.read(2) % 3));
        add("ad_conv_type", &bits.read(1));
    }
    Ok((format!("{front}{lfe}{back}"), options))
}
