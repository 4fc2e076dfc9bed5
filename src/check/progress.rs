//! Reporting how far a file has come, and giving it up.

use std::ops::ControlFlow;
use std::sync::Arc;
use std::{fmt, io};

use loudline_media::Cancelled;

/// What is being done with a file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Stage {
    /// It is being read.
    Measuring,
    /// A copy of it is being written.
    Writing,
}

/// How far one pass over a file has come.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Progress {
    /// Which kind of pass this is.
    pub stage: Stage,
    /// The audio done so far.
    pub seconds: f64,
    /// The share that is done, from 0 to 1, if the length is known.
    pub share: Option<f64>,
}

type Watch = dyn Fn(Progress) -> ControlFlow<()> + Send + Sync;

#[derive(Clone, Default)]
pub struct Watcher(Option<Arc<Watch>>);

impl Watcher {
    pub fn new(watch: impl Fn(Progress) -> ControlFlow<()> + Send + Sync + 'static) -> Self {
        Self(Some(Arc::new(watch)))
    }

    /// Reports a pass over an input that has been measured before.
    pub fn report_frames(&self, stage: Stage, frames: u64, input: &super::Report) -> io::Result<()> {
        self.report_share(stage, frames, input.input_frames, input.sample_rate_hz())
    }

    pub fn report_share(&self, stage: Stage, frames: u64, all_frames: u64, rate_hz: u32) -> io::Result<()> {
        let frames = frames.min(all_frames) as f64;
        self.report(Progress {
            stage,
            seconds: frames / f64::from(rate_hz),
            share: Some(frames / all_frames as f64),
        })
    }

    pub fn report(&self, progress: Progress) -> io::Result<()> {
        match &self.0 {
            Some(watch) if watch(progress).is_break() => Err(io::Error::other(Cancelled)),
            _ => Ok(()),
        }
    }
}

impl fmt::Debug for Watcher {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(if self.0.is_some() { "Watcher" } else { "None" })
    }
}
