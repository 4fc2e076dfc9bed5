//! What ffmpeg's messages mean for a measurement. It ends with success after most kinds of damage.

use super::process::Listener;
use crate::FileError;
use crate::timing::timestamps::{Mark, Timestamps};
use loudline_analysis::findings::{Detail, Findings, Join, Mismatch};

/// A filter that logs two numbers, the audio decoded so far and the timestamp, once a second and wherever the two
/// move apart. It then numbers the samples afresh, so that they all come out whatever their timestamps were.
pub const MARKING_FILTER: &str = "asetpts='st(2,NB_CONSUMED_SAMPLES/SR);\
    if(gt(abs(T-ld(2)-ld(0)),0.01)+gte(ld(2),ld(1)),print(ld(2),32)+print(T,32)+st(0,T-ld(2))+st(1,ld(2)+1));\
    ld(2)/TB'";

/// A line such as `[ac3 @ 0x55d0] [error] frame CRC mismatch`.
struct Message<'a> {
    /// The demuxer or decoder that the line comes from, if it names one.
    speaker: Option<&'a str>,
    level: &'a str,
    text: &'a str,
}

impl<'a> Message<'a> {
    fn parse(mut line: &'a str) -> Option<Self> {
        let mut speaker = None;
        loop {
            let (inside, rest) = line.strip_prefix('[')?.split_once("] ")?;
            let Some((name, _)) = inside.split_once(" @ ") else {
                return Some(Self { speaker, level: inside, text: rest });
            };
            speaker = Some(name);
            line = rest;
        }
    }

    fn is_error(&self) -> bool {
        matches!(self.level, "error" | "fatal" | "panic")
    }
}

/// Keeps a program's first error. That may also come from the system, if the program cannot be loaded.
#[derive(Default)]
pub struct FirstError(Option<String>);

impl FirstError {
    pub fn text(&self) -> &str {
        self.0.as_deref().unwrap_or("it gave no cause")
    }
}

/// What ffprobe says beside its answer.
#[derive(Default)]
pub struct ProbeLog {
    pub first_error: FirstError,
    pub first_line: String,
    pub has_estimated_length: bool,
}

impl Listener for ProbeLog {
    fn hear(&mut self, line: &str) {
        if self.first_line.is_empty() {
            self.first_line = line.to_owned();
        }
        let Some(message) = Message::parse(line) else { return };
        self.has_estimated_length |= message.text.starts_with("Estimating duration");
        if message.is_error() {
            self.first_error.0.get_or_insert_with(|| message.text.to_owned());
        }
    }
}

/// Which stream is being decoded, and from what.
#[derive(Clone, Default)]
pub struct Subject {
    pub index: u64,
    pub codec: String,
    pub format_name: String,
    /// The codecs of the streams that are not audio.
    pub bystanders: Vec<String>,
}

#[derive(Default)]
pub struct DecodingLog {
    subject: Subject,
    /// Until then ffmpeg tries out every stream's decoder, the picture's too.
    has_opened_the_file: bool,
    /// The first number of a mark, while its second is still to come.
    decoded_s: Option<f64>,
    /// The latest mark is held back, since ffmpeg 5 logs a false one at the end.
    latest: Option<Mark>,
    pub first_timestamp_s: Option<f64>,
    timestamps: Timestamps,
    findings: Findings,
    damage: Option<FileError>,
}

impl DecodingLog {
    pub fn new(subject: Subject) -> Self {
        Self { subject, ..Self::default() }
    }

    /// Returns what the log showed, once `decoded_s` of audio has come in all.
    pub fn conclude(mut self, decoded_s: f64) -> Result<Findings, FileError> {
        if let Some(damage) = self.damage {
            return Err(damage);
        }
        if let Some(mark) = self.latest.filter(|mark| mark.decoded_s < decoded_s - 1e-4) {
            self.timestamps.note(mark, &mut self.findings);
        }
        self.timestamps.settle(&mut self.findings);
        Ok(self.findings)
    }

    fn take_number(&mut self, number: f64) {
        let Some(decoded_s) = self.decoded_s.take() else {
            self.decoded_s = Some(number);
            return;
        };
        self.first_timestamp_s.get_or_insert(number);
        // RealMedia shuffles its packets, and ffmpeg's timestamps for them leap to and fro.
        if number.is_finite()
            && self.subject.format_name != "rm"
            && let Some(before) = self.latest.replace(Mark { decoded_s, stated_s: number })
        {
            self.timestamps.note(before, &mut self.findings);
        }
    }

    fn is_about_our_stream(&self, message: &Message) -> bool {
        let Subject { index, codec, format_name, bystanders } = &self.subject;
        if message.text.contains("(stream = ") {
            return message.text.contains(&format!("(stream = {index},"));
        }
        let Some(speaker) = message.speaker else { return true };
        if !self.has_opened_the_file {
            return speaker == format_name || speaker.starts_with("in#") || speaker == codec;
        }
        speaker != "NULL" && !bystanders.iter().any(|bystander| bystander == speaker)
    }

    fn note_damage(&mut self, text: &str) {
        let is_a_capture = matches!(self.subject.format_name.as_str(), "mpegts" | "mpeg");
        if is_a_capture && self.first_timestamp_s.is_none() && !text.contains("corrupt") {
            self.findings.add(Detail::LengthMismatch { mismatch: Mismatch::FirstFrameCut });
        } else {
            self.damage.get_or_insert_with(|| FileError::damaged(format!("ffmpeg says \"{text}\"")));
        }
    }
}

impl Listener for DecodingLog {
    fn hear(&mut self, line: &str) {
        let Some(message) = Message::parse(line) else { return };
        let text = message.text;
        if message.level == "info" && matches!(message.speaker, None | Some("Eval")) {
            // The other lines of this kind describe the file, and hold its tags.
            self.has_opened_the_file |= text == "Stream mapping:";
            if let Some(number) = text.parse().ok().filter(|_| self.has_opened_the_file) {
                self.take_number(number);
            }
        } else if text.contains("on the fly") {
            self.damage.get_or_insert_with(FileError::format_changes);
        } else if text.contains("New audio stream") {
            self.findings.add(Detail::JoinedAudio { join: Join::LateTrack });
        } else if text.contains("check failed")
            && self.has_opened_the_file
            && matches!(self.subject.codec.as_str(), "truehd" | "mlp")
        {
            // TrueHD's parser skips damage with no more than a remark.
            self.note_damage(text);
        } else if (message.is_error() || text.to_lowercase().contains("corrupt"))
            && self.is_about_our_stream(&message)
        {
            self.note_damage(text);
        }
    }
}
