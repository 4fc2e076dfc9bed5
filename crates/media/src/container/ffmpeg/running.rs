//! An ffmpeg that is given audio to encode.

use super::lifetime::Lifetime;
use std::io;
use std::process::{Child, Command, Stdio};
use std::thread::{self, JoinHandle};

/// An ffmpeg that is ended when this is dropped.
pub struct Running {
    pub child: Child,
    lifetime: Lifetime,
    complaints: Option<JoinHandle<String>>,
}

impl Running {
    pub fn start(command: &mut Command, input: Stdio) -> io::Result<Self> {
        let mut child = command.stdin(input).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn()?;
        let log = child.stderr.take();
        let mut running = Self { lifetime: Lifetime::of(&child), child, complaints: None };
        running.complaints = Some(thread::Builder::new().spawn(move || {
            let text = log.and_then(|log| io::read_to_string(log).ok()).unwrap_or_default();
            text.lines().next().unwrap_or_default().to_owned()
        })?);
        Ok(running)
    }

    /// The error is the first line of its log.
    pub fn finish(&mut self) -> Result<(), String> {
        let status = self.child.wait().map_err(|error| error.to_string())?;
        let complaint = self.complaints.take().and_then(|thread| thread.join().ok()).unwrap_or_default();
        if status.success() {
            Ok(())
        } else {
            Err(if complaint.is_empty() { status.to_string() } else { complaint })
        }
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        self.lifetime.end();
        // It has ended, and this only collects its status.
        _ = self.child.wait();
    }
}
