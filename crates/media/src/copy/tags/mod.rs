//! Carries a file's tags into its copy, without those that describe the old samples.
//!
//! Tags are moved as bytes and not read into a model, so what we do not understand is kept as it is.

pub mod chunks;
pub mod comments;
pub mod id3;
pub mod mp4;

/// The names of tags that state a level, a checksum or an old encoder's padding hold one of these.
const STALE_NAMES: [&str; 12] = [
    "replaygain",
    "r128_",
    "itunnorm",
    "itunsmpb",
    "mp3gain",
    "peakvalue",
    "averagelevel",
    "serato autotags",
    "serato overview",
    "accuraterip",
    "md5",
    "checksum",
];

/// The name may be in UTF-8, Latin-1 or UTF-16.
pub fn is_stale(name: &[u8]) -> bool {
    let letters: String =
        name.iter().filter(|&&byte| byte != 0).map(|byte| char::from(byte.to_ascii_lowercase())).collect();
    STALE_NAMES.iter().any(|stale| letters.contains(stale))
}
