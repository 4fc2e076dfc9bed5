//! Asks ffprobe for a file's tracks.

use super::command::{Input, Location, Programs};
use super::stream::{Stream, StreamInfo};
use super::{joined, layouts, log};
use crate::FileError;
use crate::contents::Contents;
use crate::track::{MAX_FILE_CHANNELS, Track, TrackFormat};
use serde_json::Value;
use std::rc::Rc;

/// Below this ffprobe has gone by the file's name, or by chance.
const MIN_PROBE_SCORE: u64 = 26;

/// Formats whose stated length can be held against what is decoded.
const EXACT_LENGTHS: [&str; 10] = ["wv", "tta", "ape", "tak", "mxf", "dsf", "au", "avi", "mpegts", "wav"];

/// `cause` is why Loudline does not read the file itself.
pub fn open(location: Rc<Location>, cause: &FileError, programs: Programs) -> Result<Contents, FileError> {
    let input = Rc::new(Input { location, is_recognised: matches!(cause, FileError::Foreign(_)), programs });
    let options = ["-of", "json", "-show_program_version", "-show_format", "-show_streams"];
    let output = input.command("ffprobe", &options)?.output()?;
    let found: Value = serde_json::from_str(&String::from_utf8_lossy(&output.stdout)).unwrap_or_default();
    let is_sure = input.is_recognised || found["format"]["probe_score"].as_u64() >= Some(MIN_PROBE_SCORE);
    let Some(streams) = found["streams"].as_array().filter(|_| output.status.success() && is_sure) else {
        let FileError::Foreign(name) = cause else { return Err(FileError::NotAudio) };
        let log = String::from_utf8_lossy(&output.stderr);
        return Err(FileError::damaged(format!(
            "ffmpeg cannot read it as {name} ({})",
            log::first_error(&log)
        )));
    };
    let (audio, others): (Vec<&Value>, Vec<&Value>) =
        streams.iter().partition(|stream| stream["codec_type"] == "audio");
    let bystanders: Vec<String> =
        others.iter().filter_map(|stream| stream["codec_name"].as_str()).map(str::to_owned).collect();
    let format_name = found["format"]["format_name"].as_str().unwrap_or_default();
    let is_estimate = String::from_utf8_lossy(&output.stderr).contains("Estimating duration");
    let has_exact_length = !is_estimate
        && (EXACT_LENGTHS.contains(&format_name) || (format_name == "asf" && streams.len() == 1));
    let track = |stream: &Value| {
        let number = |field: &str| stream[field].as_f64().or_else(|| stream[field].as_str()?.parse().ok());
        let format = TrackFormat::new(
            number("sample_rate").unwrap_or(0.0) as u64,
            number("channels").unwrap_or(0.0) as u64,
        )?;
        let roles = layouts::roles(stream["channel_layout"].as_str().unwrap_or_default(), format.channels());
        let info = StreamInfo {
            index: stream["index"].as_u64().unwrap_or(0),
            codec: stream["codec_name"].as_str().unwrap_or_default().to_owned(),
            format: format.named(roles),
            stated_s: number("duration").filter(|_| has_exact_length),
            bystanders: bystanders.clone(),
        };
        let title =
            stream["tags"]["title"].as_str().or(stream["tags"]["track_name"].as_str()).map(str::to_owned);
        Ok(Track { title, ..Track::new(info.format.clone(), Stream::new(Rc::clone(&input), info)) })
    };
    let tracks = audio
        .into_iter()
        .take(MAX_FILE_CHANNELS)
        .map(|stream| track(stream).unwrap_or_else(Track::unreadable));
    let version = found["program_version"]["version"].as_str().unwrap_or_default();
    let mut contents = Contents::from(tracks.collect::<Vec<_>>());
    contents.decoder = Some(format!("ffmpeg {version}"));
    joined::report_unmeasured(input.location.path(), format_name, &mut contents.findings)?;
    Ok(contents)
}
