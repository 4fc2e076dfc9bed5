//! One track, decoded by an ffmpeg of its own.

use super::command::Input;
use super::log;
use crate::FileError;
use crate::bytes::Endian::Big;
use crate::codec::pcm::Coding;
use crate::container::raw::{self, Claim, Samples};
use crate::decoded::DecodedSoFar;
use crate::source::Source;
use crate::track::{Block, Reader, TrackFormat};
use loudline_analysis::findings::Findings;
use std::fs::File;
use std::process::{Child, Stdio};
use std::rc::Rc;

/// Containers round their lengths to a picture or a packet.
const MAX_SHORTFALL_S: f64 = 0.2;
const AU_HEADER_BYTES: usize = 24;

pub struct StreamInfo {
    pub index: u64,
    pub codec: String,
    pub format: TrackFormat,
    pub stated_s: Option<f64>,
    /// The codecs of the streams that are not audio.
    pub bystanders: Vec<String>,
}

struct Process {
    child: Child,
    /// The log goes to a file, because a full pipe would stop ffmpeg.
    log: File,
}

impl Drop for Process {
    fn drop(&mut self) {
        // These fail only if ffmpeg has already ended, which is all that is wanted here.
        _ = self.child.kill();
        _ = self.child.wait();
    }
}

pub struct Stream {
    /// The process is started at the first read, since many tracks are never wanted.
    process: Option<Process>,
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

    fn start(&mut self) -> Result<(), FileError> {
        // Without the first option, ffmpeg resamples and mixes to hide a change of format.
        let mut options =
            vec!["-reinit_filter", "0", "-nostdin", "-guess_layout_max", "0", "-err_detect", "+crccheck"];
        if matches!(self.info.codec.as_str(), "ac3" | "eac3") {
            options.extend(["-drc_scale", "0"]);
        }
        let mut command = self.input.command("ffmpeg", &options)?;
        // The samples are numbered afresh, so that they all come out whatever their timestamps were.
        command.args(["-map", &format!("0:{}", self.info.index), "-af", "asetpts=N/SR/TB"]);
        command.args(["-map_metadata", "-1", "-c:a", "pcm_f32be", "-f", "au", "pipe:1"]);
        let log = tempfile::tempfile()?;
        let mut child = command.stdout(Stdio::piped()).stderr(log.try_clone()?).spawn()?;
        let output = child.stdout.take();
        self.process = Some(Process { child, log });
        let Some(mut source) = output.map(Source::pipe) else { return Ok(()) };
        let header = source.peek(AU_HEADER_BYTES)?;
        if header.len() < AU_HEADER_BYTES {
            return Ok(());
        }
        let format = &self.info.format;
        let [start, rate_hz, channels] = [4, 16, 20].map(|offset| Big.number(header, offset, 4).unwrap_or(0));
        if rate_hz != u64::from(format.rate_hz) || channels != format.channels() as u64 {
            return Err(FileError::format_changes());
        }
        source.go_to(start)?;
        let samples = Samples::Plain(Coding::Float(4, Big));
        self.samples = Some(raw::track(source, format, samples, Claim::default(), None)?.reader?);
        Ok(())
    }

    fn finish(&mut self, findings: &mut Findings) -> Result<(), FileError> {
        let Some(process) = &mut self.process else { return Ok(()) };
        let status = process.child.wait()?;
        let mut log = Source::file(process.log.try_clone()?)?;
        let log = String::from_utf8_lossy(log.peek(usize::MAX)?);
        log::judge(&log, self.info.index, &self.info.bystanders, findings)?;
        if !status.success() {
            return Err(FileError::Unsupported(format!("ffmpeg stopped before the end ({status})")));
        }
        let rate_hz = self.info.format.rate_hz;
        let found_s = self.frames as f64 / f64::from(rate_hz);
        if let Some(stated_s) = self.info.stated_s.filter(|stated_s| stated_s - found_s > MAX_SHORTFALL_S) {
            let promised_frames = (stated_s * f64::from(rate_hz)).round() as u64;
            return Err(DecodedSoFar { frames: self.frames, rate_hz }.truncated(Some(promised_frames)));
        }
        Ok(())
    }
}

impl Reader for Stream {
    fn read(&mut self, block: &mut Block, findings: &mut Findings) -> Result<bool, FileError> {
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
