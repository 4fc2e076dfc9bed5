//! A running ffmpeg or ffprobe. It is ended if it makes no progress, and does not outlive its use.

use super::lifetime::Lifetime;
use crate::FileError;
use std::io::{self, BufRead, BufReader, Read};
use std::process::{Child, Command, ExitStatus, Stdio};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::thread;
use std::time::{Duration, Instant};

/// A program that gives no output for this long has hung.
pub const PATIENCE: Duration = Duration::from_secs(60);
const PIECE_BYTES: usize = 1 << 16;
const MAX_LINE_BYTES: u64 = 4096;

/// Takes each line of a program's log, on a thread of its own.
pub trait Listener: Send + 'static {
    fn hear(&mut self, line: &str);
}

pub struct Process<L> {
    child: Child,
    lifetime: Lifetime,
    log: Receiver<L>,
    watch: Watch,
}

/// What a program writes to its standard output. Reading fails if nothing comes in time.
pub struct Output {
    pieces: Receiver<io::Result<Vec<u8>>>,
    piece: io::Cursor<Vec<u8>>,
    watch: Watch,
}

#[derive(Clone, Copy)]
pub struct Watch {
    pub program: &'static str,
    pub patience: Duration,
}

impl Watch {
    fn hung(self) -> FileError {
        FileError::Ffmpeg(format!(
            "{} made no progress for {} s, and was ended",
            self.program,
            self.patience.as_secs()
        ))
    }
}

impl<L: Listener> Process<L> {
    pub fn start(mut command: Command, watch: Watch, mut listener: L) -> Result<(Self, Output), FileError> {
        let cannot_start =
            |error: io::Error| FileError::Ffmpeg(format!("{} cannot start: {error}", watch.program));
        // The log comes down a pipe, since a file could be cut short by a full disk and then hide damage.
        let mut child = command
            .stdin(Stdio::null())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()
            .map_err(cannot_start)?;
        let (Some(mut stdout), Some(stderr)) = (child.stdout.take(), child.stderr.take()) else {
            unreachable!("both were piped")
        };
        let (log_sender, log) = mpsc::channel();
        let (piece_sender, pieces) = mpsc::sync_channel(4);
        let process = Self { lifetime: Lifetime::of(&child), child, log, watch };
        thread::Builder::new()
            .spawn(move || {
                let (mut stderr, mut line) = (BufReader::new(stderr), Vec::new());
                while let Ok(bytes) = (&mut stderr).take(MAX_LINE_BYTES).read_until(b'\n', &mut line) {
                    if bytes == 0 {
                        // Sending fails only if the process has been given up.
                        _ = log_sender.send(listener);
                        return;
                    }
                    listener.hear(String::from_utf8_lossy(&line).trim_end());
                    line.clear();
                }
            })
            .map_err(cannot_start)?;
        thread::Builder::new()
            .spawn(move || {
                loop {
                    let mut piece = vec![0; PIECE_BYTES];
                    let read = stdout.read(&mut piece).map(|bytes| {
                        piece.truncate(bytes);
                        piece
                    });
                    if read.as_ref().is_ok_and(Vec::is_empty) || piece_sender.send(read).is_err() {
                        return;
                    }
                }
            })
            .map_err(cannot_start)?;
        Ok((process, Output { pieces, piece: io::Cursor::default(), watch }))
    }

    /// Waits for the end of the program, once all its output has been read.
    pub fn finish(mut self) -> Result<(ExitStatus, L), FileError> {
        let deadline = Instant::now() + self.watch.patience;
        let listener = self.log.recv_timeout(self.watch.patience).map_err(|_| self.watch.hung())?;
        while Instant::now() < deadline {
            if let Some(status) = self.child.try_wait()? {
                return Ok((status, listener));
            }
            thread::sleep(Duration::from_millis(1));
        }
        Err(self.watch.hung())
    }
}

impl<L> Drop for Process<L> {
    fn drop(&mut self) {
        self.lifetime.end();
        // These fail only if the program has already ended, which is all that is wanted here.
        _ = self.child.kill();
        _ = self.child.wait();
    }
}

impl Read for Output {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.piece.fill_buf()?.is_empty() {
            match self.pieces.recv_timeout(self.watch.patience) {
                Ok(piece) => self.piece = io::Cursor::new(piece?),
                Err(RecvTimeoutError::Disconnected) => return Ok(0),
                Err(RecvTimeoutError::Timeout) => return Err(io::Error::other(self.watch.hung())),
            }
        }
        self.piece.read(buffer)
    }
}

#[cfg(all(test, target_os = "linux"))]
mod tests {
    use super::*;

    impl Listener for () {
        fn hear(&mut self, _: &str) {}
    }

    #[test]
    fn a_program_that_hangs_is_ended_with_whatever_it_started() {
        let mut script = Command::new("sh");
        super::super::lifetime::prepare(script.args(["-c", "sleep 600 & echo $!; wait"]), false);
        let (process, output) =
            Process::start(script, Watch { program: "ffmpeg", patience: Duration::from_secs(2) }, ())
                .unwrap();
        let mut lines = BufReader::new(output).lines();
        let sleeper = lines.next().unwrap().unwrap();
        let error = FileError::from(lines.next().unwrap().unwrap_err());
        assert_eq!(error.to_string(), "ffmpeg made no progress for 2 s, and was ended");
        drop(process);
        let is_alive = || {
            std::fs::read_to_string(format!("/proc/{sleeper}/stat")).is_ok_and(|stat| !stat.contains(") Z"))
        };
        assert!((0..1000).any(|_| {
            thread::sleep(Duration::from_millis(10));
            !is_alive()
        }));
    }
}
