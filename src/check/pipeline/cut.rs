//! The part of a file that `from` and `to` leave.

use crate::check::{Check, Place};
use loudline_analysis::findings::{Detail, Findings, Reason};
use loudline_analysis::time::timecode::{PlaceInternals, Timecode};
use loudline_analysis::time::{FileClock, Stretch, Time, Timebase};
use loudline_media::{Origin, Start};
use std::ops::Range;

/// A place may lie this far outside the file: one frame of picture.
const SLACK_S: f64 = 0.042;

const FILE_START: Time<FileClock> = FileClock::time(0.0);

pub struct Cut {
    pub timebase: Timebase,
    pub from: u64,
    to: Option<u64>,
    rate_hz: f64,
    /// How many frames of the whole file have been read.
    pub read_frames: u64,
    start: Option<Start>,
    lacks_frame_rate: bool,
}

impl Cut {
    pub fn new(check: &Check, origin: &Origin, rate_hz: u32) -> Result<Self, Reason> {
        let start = origin.start;
        let frame_rate =
            if check.wanted.frame_rate_from_file { origin.frame_rate } else { check.wanted.frame_rate };
        let start_s = start.map_or(0.0, |start| start.since_midnight_s);
        let timecode = frame_rate.map(|rate| Timecode { rate, start_s });
        let rate_hz = f64::from(rate_hz);
        let frame = |place: Place| -> Result<u64, Reason> {
            match place.seconds(timecode)? {
                seconds if seconds < -SLACK_S => Err(format!(
                    "the range lies before the file, which begins at {}",
                    Timebase::in_file(FileClock::time(0.0), timecode).label(FILE_START)
                )
                .into()),
                seconds => Ok((seconds * rate_hz).round() as u64),
            }
        };
        let (from, to) = (check.from.map_or(Ok(0), frame)?, check.to.map(frame).transpose()?);
        if to.is_some_and(|to| to <= from) {
            return Err("the range must end after it begins".into());
        }
        Ok(Self {
            timebase: Timebase::in_file(FileClock::time(from as f64 / rate_hz), timecode),
            from,
            to,
            rate_hz,
            read_frames: 0,
            start,
            lacks_frame_rate: check.wanted.frame_rate_from_file && frame_rate.is_none(),
        })
    }

    /// Returns which of the file's next `frames` are wanted.
    pub fn take(&mut self, frames: usize) -> Range<usize> {
        let within = |frame: u64| frame.saturating_sub(self.read_frames).min(frames as u64) as usize;
        let wanted = within(self.from)..within(self.to.unwrap_or(u64::MAX));
        self.read_frames += frames as u64;
        wanted
    }

    pub fn seconds(&self, frames: u64) -> f64 {
        frames as f64 / self.rate_hz
    }

    pub fn ends_before_the_file(&self) -> bool {
        self.to.is_some_and(|to| to < self.read_frames)
    }

    /// Reports how the range and the timecode fit the file. Call this once the file has been read.
    pub fn add_findings(&self, findings: &mut Findings) -> Result<(), String> {
        let end = FileClock::time(self.seconds(self.read_frames));
        if self.from > 0 && self.from >= self.read_frames {
            let [start, end] = [FILE_START, end].map(|time| self.timebase.label(time));
            return Err(format!("the range lies after the file, which runs from {start} to {end}"));
        }
        if self.to.is_some_and(|to| self.seconds(to) > self.seconds(self.read_frames) + SLACK_S) {
            findings.add(Detail::RangeBeyondEnd {}.at(&[Stretch::at(end)], &self.timebase));
        }
        match (self.timebase.timecode, self.start) {
            (None, _) if self.lacks_frame_rate => findings.add(Detail::NoFrameRate {}),
            (Some(_), None) => findings.add(Detail::NoStartTime {}),
            (Some(timecode), Some(Start { rate: Some(own), .. })) if own != timecode.rate => {
                findings.add(Detail::OtherFrameRate { own, asked: timecode.rate });
            }
            _ => {}
        }
        Ok(())
    }
}
