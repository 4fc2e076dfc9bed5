//! Writes a log on a thread of its own, so that a stalled disk holds up that log and nothing else.

use crate::plugin::shared::fork::OwnThread;
use crate::plugin::shared::notices::{Notice, Notices};
use parking_lot::Mutex;
use std::io::{self, ErrorKind, Write};
use std::sync::mpsc::{self, Receiver, SyncSender, TrySendError};
use std::sync::{Arc, Weak};
use std::time::{Duration, Instant};

/// At the shortest interval, this many rows are more than an hour of the log.
const MAX_WAITING_ROWS: usize = 4096;

/// A host waits no longer than this for a log's last rows.
const LONGEST_WAIT: Duration = Duration::from_secs(1);

static THREADS: Mutex<Vec<OwnThread>> = Mutex::new(Vec::new());

/// Counts an instance's rows that have not reached the disk. Each of them holds a weak reference.
#[derive(Clone, Default)]
pub struct UnwrittenRows(Arc<()>);

impl UnwrittenRows {
    /// Returns when all are written, or when the disk seems to have stalled.
    pub fn wait(&self) {
        let start = Instant::now();
        while Arc::weak_count(&self.0) > 0 && start.elapsed() < LONGEST_WAIT {
            std::thread::sleep(Duration::from_millis(1));
        }
    }
}

struct Row {
    bytes: Vec<u8>,
    _counted: Weak<()>,
}

pub struct LogWriter {
    rows: SyncSender<Row>,
    unwritten: UnwrittenRows,
}

impl LogWriter {
    /// The thread calls `open` too, since that can stall as a write can. It posts its own failures.
    pub fn start<W: Write>(
        open: impl FnOnce() -> Result<W, String> + Send + 'static,
        notices: Arc<Notices>,
        unwritten: UnwrittenRows,
    ) -> io::Result<Self> {
        let (rows, waiting) = mpsc::sync_channel(MAX_WAITING_ROWS);
        let run = move || {
            if let Err(message) = write_rows(open, &waiting) {
                notices.post(Notice::Log, Some(message));
            }
        };
        let thread = OwnThread::spawn("log", run)?;
        let mut threads = THREADS.lock();
        threads.extract_if(.., |thread| thread.handle.is_finished()).for_each(OwnThread::join);
        threads.push(thread);
        Ok(Self { rows, unwritten })
    }
}

fn write_rows<W: Write>(
    open: impl FnOnce() -> Result<W, String>,
    rows: &Receiver<Row>,
) -> Result<(), String> {
    let mut file = open().map_err(|cause| format!("Not logging: {cause}"))?;
    for row in rows {
        file.write_all(&row.bytes).map_err(|cause| format!("Logging has stopped: {cause}"))?;
    }
    Ok(())
}

impl Write for LogWriter {
    /// Fails with [`ErrorKind::BrokenPipe`] once the thread has given up and said why.
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        match self.rows.try_send(Row { bytes: bytes.to_vec(), _counted: Arc::downgrade(&self.unwritten.0) }) {
            Ok(()) => Ok(bytes.len()),
            Err(TrySendError::Full(_)) => Err(io::Error::other("the disk is not keeping up")),
            Err(TrySendError::Disconnected(_)) => Err(ErrorKind::BrokenPipe.into()),
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Waits for every log to end, so that the library can be unloaded. All writers must have been dropped.
pub fn join_all() {
    std::mem::take(&mut *THREADS.lock()).into_iter().for_each(OwnThread::join);
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rows_wait_for_a_stalled_disk_without_holding_up_the_meters() {
        let (folder, unwritten) = (tempfile::tempdir().unwrap(), UnwrittenRows::default());
        let (wake_disk, disk_is_awake) = mpsc::channel();
        let path = folder.path().join("log.csv");
        let open = {
            let path = path.clone();
            move || {
                disk_is_awake.recv().unwrap();
                std::fs::File::create(path).map_err(|cause| cause.to_string())
            }
        };
        let mut writer = LogWriter::start(open, Arc::default(), unwritten.clone()).unwrap();
        for _ in 0..MAX_WAITING_ROWS {
            writer.write_all(b"row\n").unwrap();
        }
        assert_eq!(writer.write_all(b"row\n").unwrap_err().to_string(), "the disk is not keeping up");
        unwritten.wait();
        assert!(!path.exists());
        wake_disk.send(()).unwrap();
        while Arc::weak_count(&unwritten.0) > 0 {
            unwritten.wait();
        }
        assert_eq!(std::fs::read_to_string(path).unwrap().lines().count(), MAX_WAITING_ROWS);
    }
}
