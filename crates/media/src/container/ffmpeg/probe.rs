//! Asks ffprobe what a file holds.

use super::command::Input;
use super::log::ProbeLog;
use super::process::{PATIENCE, Process, Watch};
use crate::FileError;
use crate::codec::aac::XHE_AAC;
use serde_json::Value;
use std::io::Read;

pub const FFPROBE: Watch = Watch { program: "ffprobe", patience: PATIENCE };
/// Below this ffprobe has gone by the file's name, or by chance.
const MIN_PROBE_SCORE: u64 = 26;
/// A longer answer is cut off, and the file is then refused.
const MAX_ANSWER_BYTES: u64 = 256 << 20;
/// This is the version of the library in ffmpeg 8, the first that decodes xHE-AAC well.
const LIBAVCODEC_FOR_XHE_AAC: u64 = 62;

pub struct Probe {
    answer: Value,
    pub has_estimated_length: bool,
}

/// Reads a number that ffprobe may give as text.
pub fn number(value: &Value) -> Option<f64> {
    value.as_f64().or_else(|| value.as_str()?.parse().ok())
}

pub fn text(value: &Value) -> &str {
    value.as_str().unwrap_or_default()
}

/// Reads a fraction such as `30000/1001`.
pub fn fraction(value: &Value) -> Option<f64> {
    let (above, below) = text(value).split_once('/')?;
    Some(above.parse::<f64>().ok()? / below.parse::<f64>().ok()?)
}

/// Returns a stream's codec configuration, which ffprobe gives as a hex dump.
pub fn extradata(stream: &Value) -> Vec<u8> {
    const DIGITS: std::ops::Range<usize> = 10..50;
    let digits: String = text(&stream["extradata"]).lines().filter_map(|line| line.get(DIGITS)).collect();
    let digits: Vec<u8> = digits.chars().filter_map(|digit| Some(digit.to_digit(16)? as u8)).collect();
    digits.as_chunks().0.iter().map(|[high, low]| high << 4 | low).collect()
}

impl Probe {
    /// `cause` is why Loudline does not read the file itself.
    pub fn of(input: &Input, cause: &FileError) -> Result<Self, FileError> {
        let options = ["-of", "json", "-show_versions", "-show_format", "-show_streams", "-show_data"];
        let (process, output) =
            Process::start(input.command("ffprobe", &options)?, FFPROBE, ProbeLog::default())?;
        let mut bytes = Vec::new();
        output.take(MAX_ANSWER_BYTES).read_to_end(&mut bytes)?;
        let (status, log) = process.finish()?;
        if !bytes.starts_with(b"{") {
            let said = if log.first_line.is_empty() { status.to_string() } else { log.first_line };
            return Err(FileError::Ffmpeg(format!("ffprobe cannot start: {said}")));
        }
        let answer = serde_json::from_str(&String::from_utf8_lossy(&bytes)).unwrap_or_default();
        let probe = Self { answer, has_estimated_length: log.has_estimated_length };
        let is_sure = input.is_recognised || probe.format()["probe_score"].as_u64() >= Some(MIN_PROBE_SCORE);
        if status.success() && is_sure && probe.answer["streams"].is_array() {
            return Ok(probe);
        }
        let FileError::Foreign(name) = cause else { return Err(cause.clone()) };
        if name == XHE_AAC {
            probe.check_decodes_xhe_aac()?;
        }
        Err(FileError::damaged(format!("ffmpeg cannot read it as {name} ({})", log.first_error.text())))
    }

    pub fn format(&self) -> &Value {
        &self.answer["format"]
    }

    pub fn format_name(&self) -> &str {
        text(&self.format()["format_name"])
    }

    pub fn streams(&self) -> &[Value] {
        self.answer["streams"].as_array().map_or(&[], Vec::as_slice)
    }

    pub fn version(&self) -> &str {
        text(&self.answer["program_version"]["version"])
    }

    pub fn check_decodes_xhe_aac(&self) -> Result<(), FileError> {
        let mut libraries = self.answer["library_versions"].as_array().into_iter().flatten();
        let codecs = libraries.find(|library| library["name"] == "libavcodec");
        if codecs.and_then(|library| library["major"].as_u64()) >= Some(LIBAVCODEC_FOR_XHE_AAC) {
            return Ok(());
        }
        let this = match self.version() {
            "" => "the one that is installed cannot read it".to_owned(),
            version => format!("this is ffmpeg {version}"),
        };
        Err(FileError::unsupported(format!("{XHE_AAC} needs ffmpeg 8 or later, and {this}")))
    }
}
