//! How much audio a stream should give, to hold against what ffmpeg decodes.

use super::command::Input;
use super::log::ProbeLog;
use super::probe::{FFPROBE, Probe, number, text};
use super::process::Process;
use crate::FileError;
use serde_json::Value;
use std::io::{BufRead, BufReader};

/// Formats for which ffprobe's length of a stream is what the file states.
const EXACT_LENGTHS: [&str; 10] = ["wv", "tta", "ape", "tak", "mxf", "dsf", "au", "avi", "mpegts", "wav"];

/// Returns the length that the file states for this stream, where that can be relied on.
pub fn exact_s(probe: &Probe, stream: &Value) -> Option<f64> {
    let format_name = probe.format_name();
    let is_exact =
        EXACT_LENGTHS.contains(&format_name) || (format_name == "asf" && probe.streams().len() == 1);
    number(&stream["duration"]).filter(|_| is_exact && !probe.has_estimated_length)
}

/// Returns any length that the file states for this stream.
pub fn stated_s(probe: &Probe, stream: &Value) -> Option<f64> {
    let in_tag = text(&stream["tags"]["DURATION"])
        .split(':')
        .try_fold(0.0, |so_far, field| Some(60.0 * so_far + field.parse::<f64>().ok()?));
    let of_file = number(&probe.format()["duration"]).filter(|_| probe.streams().len() == 1);
    number(&stream["duration"]).or(in_tag).or(of_file).filter(|_| !probe.has_estimated_length)
}

/// Has ffprobe list the stream's packets, and returns the time that they span.
pub fn of_packets_s(input: &Input, stream_index: u64) -> Result<f64, FileError> {
    let options = [
        "-of",
        "csv=p=0",
        "-select_streams",
        &stream_index.to_string(),
        "-show_entries",
        "packet=pts_time,flags",
    ];
    let (process, output) =
        Process::start(input.command("ffprobe", &options)?, FFPROBE, ProbeLog::default())?;
    let (mut first_s, mut span_s) = (None, 0.0);
    for line in BufReader::new(output).lines() {
        let line = line?;
        // A packet that an edit leaves out is flagged to be discarded.
        let Some((time, _)) = line.split_once(',').filter(|(_, flags)| !flags.contains('D')) else {
            continue;
        };
        let Ok(time_s) = time.parse::<f64>() else { continue };
        span_s = time_s - *first_s.get_or_insert(time_s);
    }
    let (status, log) = process.finish()?;
    if !status.success() {
        return Err(FileError::Ffmpeg(format!(
            "ffprobe stopped before the end ({})",
            log.first_error.text()
        )));
    }
    Ok(span_s)
}
