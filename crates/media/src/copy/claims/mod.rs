//! The claims that a file makes about its level, and how each is taken out.
//!
//! This is the only list that a copy has. All that is not on it is kept, whether we know it or not.

pub mod ape;
pub mod chunks;
pub mod comments;
pub mod id3;
pub mod xml;

/// The name of a tag that states a level, or a checksum of the old samples, holds one of these.
const NAMES: [&str; 17] = [
    "replaygain",
    "r128",
    "itunnorm",
    "soundcheck",
    "mp3gain",
    "loudness",
    "lufs",
    "truepeak",
    "peakvalue",
    "peaklevel",
    "averagelevel",
    "dynamicrange",
    "seratoautotags",
    "seratooverview",
    "accuraterip",
    "md5",
    "checksum",
];

/// Returns a name's ASCII letters and digits in lower case, which is the same for UTF-8, Latin-1 and UTF-16.
fn letters(name: &[u8]) -> String {
    name.iter()
        .filter(|byte| byte.is_ascii_alphanumeric())
        .map(|byte| char::from(byte.to_ascii_lowercase()))
        .collect()
}

pub fn is_claim(name: &[u8]) -> bool {
    let letters = letters(name);
    NAMES.iter().any(|known| letters.contains(known))
}
