//! An ffmpeg that encodes the samples that it is given.
//!
//! Its output comes down a pipe, and we write it. ffmpeg can end with success on a file that it could not finish.

use super::command::Programs;
use super::running::Running;
use crate::FileError;
use std::fs::File;
use std::io::{self, Write};
use std::process::{ChildStdin, Stdio};
use std::thread::{self, JoinHandle};

pub enum EncoderError {
    Ffmpeg(FileError),
    Disk(io::Error),
}

pub struct Encoder {
    running: Running,
    input: Option<ChildStdin>,
    writer: JoinHandle<io::Result<u64>>,
}

impl Encoder {
    /// `options` has all that follows the input, which is interleaved floats.
    pub fn start(
        programs: &Programs,
        rate_hz: u32,
        layout: &str,
        options: &str,
        mut output: File,
    ) -> Result<Self, EncoderError> {
        let line = format!(
            "-v error -guess_layout_max 0 -f f32le -ar {rate_hz} -ch_layout {layout} -i pipe:0 {options} pipe:1"
        );
        let cannot_start =
            |error| EncoderError::Ffmpeg(FileError::Ffmpeg(format!("ffmpeg cannot start: {error}")));
        let mut running = Running::start(programs.ffmpeg().args(line.split_whitespace()), Stdio::piped())
            .map_err(cannot_start)?;
        let (input, Some(mut encoded)) = (running.child.stdin.take(), running.child.stdout.take()) else {
            unreachable!("it was piped")
        };
        let writer = thread::Builder::new()
            .spawn(move || io::copy(&mut encoded, &mut output))
            .map_err(cannot_start)?;
        Ok(Self { running, input, writer })
    }

    /// Returns false once ffmpeg has stopped, and [`Self::finish`] then says why.
    pub fn send(&mut self, bytes: &[u8]) -> bool {
        self.input.take_if(|input| input.write_all(bytes).is_err());
        self.input.is_some()
    }

    pub fn finish(mut self) -> Result<(), EncoderError> {
        self.input = None;
        // A full disk closes the pipe, so ffmpeg's own complaint would name the wrong cause.
        self.writer
            .join()
            .unwrap_or_else(|panic| std::panic::resume_unwind(panic))
            .map_err(EncoderError::Disk)?;
        let failed = |said| {
            EncoderError::Ffmpeg(FileError::Ffmpeg(format!("ffmpeg could not encode the copy ({said})")))
        };
        self.running.finish().map_err(failed)
    }
}
