//! Whether a file that ffmpeg wrote again still has all that its original had.

use super::probe::{Probe, text};
use serde_json::Value;

/// These tags describe the program that wrote the file.
const OF_THE_WRITER: [&str; 4] = ["encoder", "major_brand", "minor_version", "compatible_brands"];

pub fn is_cover(stream: &Value) -> bool {
    stream["disposition"]["attached_pic"] == 1
}

/// Returns a stream's flags, as ffmpeg's option takes them.
pub fn disposition(stream: &Value) -> String {
    let flags = stream["disposition"].as_object().into_iter().flatten().filter(|(_, value)| **value == 1);
    Some(Vec::from_iter(flags.map(|(name, _)| name.as_str())).join("+"))
        .filter(|flags| !flags.is_empty())
        .unwrap_or("0".to_owned())
}

fn streams<'a>(probe: &'a Probe, kind: &str) -> Vec<&'a Value> {
    let kind_of = |stream: &'a Value| if is_cover(stream) { "cover" } else { text(&stream["codec_type"]) };
    probe.streams().iter().filter(|stream| kind_of(stream) == kind).collect()
}

fn timecode(probe: &Probe) -> Option<&str> {
    probe.streams().iter().chain([probe.format()]).find_map(|part| part["tags"]["timecode"].as_str())
}

/// Returns the first thing that the copy lacks, in words.
pub fn loss(original: &Probe, copy: &Probe, is_stale: fn(&[u8]) -> bool) -> Option<String> {
    for kind in ["audio", "video", "subtitle", "cover", "attachment", "data"] {
        let (before, after) = (streams(original, kind), streams(copy, kind));
        if after.len() < before.len() {
            return Some(format!("one of its {kind} tracks"));
        }
        let fields: &[&str] = match kind {
            "audio" => &["codec_name", "sample_rate", "channels", "channel_layout", "bits_per_sample"],
            "video" => &["codec_name", "width", "height", "nb_frames"],
            _ => &[],
        };
        for (before, after) in before.iter().zip(after) {
            let is_lost = |field: &&&str| {
                !before[**field].is_null()
                    && before[**field] != "unknown"
                    && before[**field] != after[**field]
            };
            if let Some(field) = fields.iter().find(is_lost) {
                return Some(format!(
                    "the {} of its {kind}",
                    field.replace("nb_", "number of ").replace('_', " ")
                ));
            }
        }
    }
    if copy.chapter_count() != original.chapter_count() {
        return Some("its chapters".to_owned());
    }
    if timecode(original).is_some() && timecode(original) != timecode(copy) {
        return Some("its timecode".to_owned());
    }
    let names = |probe: &Probe| {
        Vec::from_iter(
            probe.format()["tags"].as_object().into_iter().flatten().map(|(name, _)| name.to_lowercase()),
        )
    };
    let kept = names(copy);
    let is_lost = |name: &String| {
        !kept.contains(name) && !is_stale(name.as_bytes()) && !OF_THE_WRITER.contains(&name.as_str())
    };
    names(original).into_iter().find(is_lost).map(|name| format!("its tag {name}"))
}
