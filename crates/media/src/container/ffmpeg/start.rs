//! When a file that ffmpeg reads begins, and the frame rate of its picture.

use super::probe::{Probe, fraction, number, text};
use crate::contents::Contents;
use crate::io::bytes::Endian::Big;
use crate::io::source::Source;
use crate::{FileError, Start};
use loudline_analysis::time::timecode::{FrameRate, FrameRateInternals};
use serde_json::Value;
use std::path::Path;

/// The keys of the sets in MXF's header that give a timecode and a track (SMPTE ST 377-1).
const MXF_SET: &[u8] = b"\x06\x0e\x2b\x34\x02\x53\x01\x01\x0d\x01\x01\x01\x01\x01";
const MXF_HEADER_BYTES: usize = 1 << 20;

/// Returns the timestamp at which the file's own time is zero.
pub fn zero_s(probe: &Probe) -> f64 {
    if probe.format_name().starts_with("mov") {
        return 0.0;
    }
    let timed = probe.streams().iter().filter(|stream| stream["codec_type"] == "audio" || is_picture(stream));
    timed.filter_map(|stream| number(&stream["start_time"])).reduce(f64::min).unwrap_or(0.0)
}

fn is_picture(stream: &Value) -> bool {
    stream["codec_type"] == "video" && stream["disposition"]["attached_pic"] != 1
}

pub fn read(probe: &Probe, path: &Path, contents: &mut Contents) -> Result<(), FileError> {
    let picture = probe.streams().iter().find(|stream| is_picture(stream));
    let mut per_second = picture.and_then(|stream| fraction(&stream["r_frame_rate"]));
    contents.frame_rate = per_second.and_then(|rate| FrameRate::nearest(rate, false));
    let mut tags =
        [probe.format()].into_iter().chain(probe.streams()).map(|part| text(&part["tags"]["timecode"]));
    let Some(label) = tags.find(|label| !label.is_empty()) else { return Ok(()) };
    if probe.format_name() == "mxf" {
        per_second = rate_of_mxf_timecode(Source::open(path)?.peek(MXF_HEADER_BYTES)?).or(per_second);
    }
    if let Some(rate) = per_second.and_then(|rate| FrameRate::nearest(rate, label.contains(';'))) {
        contents.start =
            rate.seconds_of(label).map(|since_midnight_s| Start { since_midnight_s, rate: Some(rate) });
    }
    Ok(())
}

/// ffprobe gives a timecode without its rate, and an MXF of sound alone has no picture to take that from.
fn rate_of_mxf_timecode(header: &[u8]) -> Option<f64> {
    let fields = |set: u8, tag: [u8; 4]| {
        let bodies = memchr::memmem::find_iter(header, MXF_SET).map(|start| &header[start + MXF_SET.len()..]);
        bodies
            .filter(move |body| body.first() == Some(&set))
            .filter_map(move |body| body.get(memchr::memmem::find(body, &tag)? + tag.len()..))
    };
    let counted = Big.number(fields(0x14, [0x15, 0x02, 0, 2]).next()?, 0, 2).ok()? as f64;
    let mut edit_rates = fields(0x3b, [0x4b, 0x01, 0, 8])
        .filter_map(|rate| Some(Big.number(rate, 0, 4).ok()? as f64 / Big.number(rate, 4, 4).ok()? as f64));
    Some(edit_rates.find(|rate| rate.round() == counted).unwrap_or(counted))
}
