//! One track, decoded by an ffmpeg of its own.

use super::command::Input;
use super::log::{DecodingLog, MARKING_FILTER, Subject};
use super::process::{PATIENCE, Process, Watch};
use super::{extent, places};
use crate::FileError;
use crate::codec::pcm::Coding;
use crate::coded::CodedTrack;
use crate::container::raw::{self, Claim, Samples};
use crate::container::{adts, frames};
use crate::decoded::DecodedSoFar;
use crate::io::bytes::Endian::Big;
use crate::io::source::Source;
use crate::track::{Block, Reader, Track, TrackFormat};
use loudline_analysis::findings::{FindingKind, Findings};
use std::rc::Rc;

const FFMPEG: Watch = Watch { program: "ffmpeg", patience: PATIENCE };
/// Containers round their lengths to a picture or a packet.
const MAX_SHORTFALL_S: f64 = 0.2;
/// A codec's delay and padding come to less than this.
const MAX_DIFFERENCE_IF_WHOLE_S: f64 = 0.07;
/// A capture that begins inside a frame has found the next one by then.
const LONGEST_FALSE_START_S: f64 = 1.0;
const AU_HEADER_BYTES: usize = 24;

/// What ffmpeg is to do with the stream.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Task {
    Decode,
    /// It decodes two channels that are the same, of which one is kept.
    DecodeAsMono,
    /// It only takes the AAC out of its container, for our own decoder.
    Unpack,
}

/// What the stream's length is held to.
#[derive(Clone)]
pub enum Length {
    AtLeast(f64),
    /// The file states none that can be relied on, so ffprobe lists the packets.
    OfPackets,
    /// Our own decoder refused the audio with this error, which stands unless ffmpeg gives just what the file states.
    Whole {
        stated_s: Option<f64>,
        refusal: FileError,
    },
}

#[derive(Clone)]
pub struct StreamInfo {
    pub subject: Subject,
    pub format: TrackFormat,
    pub start_s: Option<f64>,
    pub length: Length,
    pub task: Task,
}

pub struct Stream {
    /// The process is started at the first read, since many tracks are never wanted.
    process: Option<Process<DecodingLog>>,
    /// This is `None` if ffmpeg gave no audio.
    samples: Option<Box<dyn Reader>>,
    input: Rc<Input>,
    info: StreamInfo,
    frames: u64,
}

impl Stream {
    pub fn new(input: Rc<Input>, info: StreamInfo) -> Self {
        Self { process: None, samples: None, input, info, frames: 0 }
    }

    /// Starts ffmpeg, and returns the format of what comes.
    pub fn start(&mut self) -> Result<Option<TrackFormat>, FileError> {
        let StreamInfo { subject, task, .. } = &self.info;
        // Without the first option, ffmpeg resamples and mixes to hide a change of format. Without the second, it hides long gaps.
        let mut options = vec![
            "-reinit_filter",
            "0",
            "-copyts",
            "-nostdin",
            "-nostats",
            "-guess_layout_max",
            "0",
            "-err_detect",
            "+crccheck",
        ];
        if matches!(subject.codec.as_str(), "ac3" | "eac3") {
            options.extend(["-drc_scale", "0"]);
        }
        let mut command = self.input.command("ffmpeg", &options)?;
        command.args(["-map", &format!("0:{}", subject.index), "-map_metadata", "-1"]);
        let as_floats = ["-c:a", "pcm_f32be", "-f", "au", "pipe:1"];
        match task {
            Task::Decode => command.args(["-af", MARKING_FILTER]).args(as_floats),
            Task::DecodeAsMono => {
                command.args(["-af", &format!("{MARKING_FILTER},pan=mono|c0=c0")]).args(as_floats)
            }
            Task::Unpack => command.args(["-c:a", "copy", "-f", "adts", "pipe:1"]),
        };
        let (process, output) = Process::start(command, FFMPEG, DecodingLog::new(subject.clone()))?;
        self.process = Some(process);
        let Some(track) = self.track_in(Source::pipe(output))? else { return Ok(None) };
        self.samples = Some(track.reader?);
        Ok(Some(track.format))
    }

    fn track_in(&self, mut output: Source) -> Result<Option<Track>, FileError> {
        let header = output.peek(AU_HEADER_BYTES)?;
        if header.len() < AU_HEADER_BYTES {
            return Ok(None);
        }
        if self.info.task == Task::Unpack {
            return Ok(frames::open::<adts::Adts>(output, None)?.tracks.pop());
        }
        let format = &self.info.format;
        let [start, rate_hz, channels] = [4, 16, 20].map(|offset| Big.number(header, offset, 4).unwrap_or(0));
        if rate_hz != u64::from(format.rate_hz) || channels != format.channels() as u64 {
            return Err(FileError::format_changes());
        }
        output.go_to(start)?;
        raw::track(output, format, Samples::Plain(Coding::Float(4, Big)), Claim::default(), None).map(Some)
    }

    fn finish(&mut self, findings: &mut Findings) -> Result<(), FileError> {
        let Some(process) = self.process.take() else { return Ok(()) };
        let (status, log) = process.finish()?;
        let rate_hz = self.info.format.rate_hz;
        let decoded_s = self.frames as f64 / f64::from(rate_hz);
        let skipped_s =
            log.first_timestamp_s.zip(self.info.start_s).map_or(0.0, |(first_s, start_s)| first_s - start_s);
        let found = log.conclude(decoded_s)?;
        if !status.success() {
            return Err(FileError::Ffmpeg(format!("ffmpeg stopped before the end ({status})")));
        }
        findings.include(&found);
        let short_of = |stated_s: f64| {
            stated_s - decoded_s - skipped_s.clamp(0.0, LONGEST_FALSE_START_S) > MAX_SHORTFALL_S
        };
        match self.info.length {
            Length::Whole { stated_s, ref refusal } => {
                let is_whole = stated_s
                    .is_some_and(|stated_s| (stated_s - decoded_s).abs() <= MAX_DIFFERENCE_IF_WHOLE_S);
                if is_whole && found.is_empty() { Ok(()) } else { Err(refusal.clone()) }
            }
            // A gap already rules out a pass, and explains a shortfall better.
            _ if found.obstacles().has(FindingKind::TimestampJump) => Ok(()),
            Length::AtLeast(stated_s) if short_of(stated_s) => {
                let promised_frames = (stated_s * f64::from(rate_hz)).round() as u64;
                Err(DecodedSoFar { frames: self.frames, rate_hz }.truncated(Some(promised_frames)))
            }
            Length::AtLeast(_) => Ok(()),
            Length::OfPackets => match extent::of_packets_s(&self.input, self.info.subject.index)? {
                span_s if short_of(span_s) => Err(FileError::Ffmpeg(format!(
                    "ffmpeg decoded only {decoded_s:.2} s of the {span_s:.2} s that the file's packets span"
                ))),
                _ => Ok(()),
            },
        }
    }

    fn read_or_finish(&mut self, block: &mut Block, findings: &mut Findings) -> Result<bool, FileError> {
        if self.process.is_none() {
            self.start()?;
        }
        if let Some(samples) = &mut self.samples
            && samples.read(block, findings)?
        {
            self.frames += block[0].len() as u64;
            return Ok(true);
        }
        self.finish(findings)?;
        Ok(false)
    }
}

impl Reader for Stream {
    fn into_coded(self: Box<Self>) -> Result<Option<CodedTrack>, FileError> {
        places::coded_track(&self.input, &self.info)
    }

    fn read(&mut self, block: &mut Block, findings: &mut Findings) -> Result<bool, FileError> {
        self.read_or_finish(block, findings).map_err(|error| match &self.info.length {
            Length::Whole { refusal, .. } => refusal.clone(),
            _ => error,
        })
    }
}
