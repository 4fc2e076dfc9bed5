//! ffprobe's names for containers and codecs, as reports have them.

use super::probe::{number, text};
use crate::track_coding::TrackCoding;
use serde_json::Value;

const LOSSLESS: [&str; 13] = [
    "alac",
    "ape",
    "flac",
    "mlp",
    "mp4als",
    "ralf",
    "s302m",
    "shorten",
    "tak",
    "truehd",
    "tta",
    "wavpack",
    "wmalossless",
];

pub fn container(format: &Value) -> String {
    match text(&format["format_name"]).split(',').next().unwrap_or_default() {
        "mov" if !matches!(text(&format["tags"]["major_brand"]), "" | "qt  ") => "mp4",
        "aac" => "adts",
        "w64" => "wav",
        other => other,
    }
    .to_owned()
}

pub fn coding(stream: &Value) -> TrackCoding {
    let name = text(&stream["codec_name"]);
    let bits =
        ["bits_per_raw_sample", "bits_per_sample"].map(|field| number(&stream[field]).unwrap_or(0.0) as u64);
    let bits = if bits[0] > 0 { bits[0] } else { bits[1] };
    let coding = match name.split_once('_') {
        Some(("pcm", law @ ("alaw" | "mulaw"))) => TrackCoding::lossy(law),
        Some(("pcm", _)) => TrackCoding::lossless("pcm", bits),
        Some(("dsd", _)) => TrackCoding::lossless("dsd", 1),
        Some((family @ ("adpcm" | "aac"), _)) => TrackCoding::lossy(family),
        _ if LOSSLESS.contains(&name) || stream["profile"] == "DTS-HD MA" => {
            TrackCoding::lossless(name, bits)
        }
        _ => TrackCoding::lossy(name),
    };
    coding.bits_per_second.set(number(&stream["bit_rate"]).filter(|&rate| rate > 0.0));
    coding
}
