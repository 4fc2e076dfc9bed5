//! What happens at Ctrl-C, and when the system asks the command to end.

use crate::outputs::{Outputs, PARTIAL};
use loudline_meter::check::remove_temporary_files_and;
use loudline_meter::check::text::printable;
use std::io::Write;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, mpsc};
use std::time::Duration;

/// A report can be a pipe that nobody reads, so the handler waits for none for ever.
const WAIT_FOR_REPORTS: Duration = Duration::from_secs(20);
const WAIT_FOR_A_MESSAGE: Duration = Duration::from_millis(500);

/// The report files, which either the run or the handler of an interrupt completes.
#[derive(Clone)]
pub struct SharedOutputs(Arc<Mutex<Option<Outputs>>>);

impl SharedOutputs {
    /// Without the handler the command still works, so a failure to set it is passed over.
    pub fn kept_on_interrupt(outputs: Outputs, prints_json: bool) -> Self {
        let shared = Self(Arc::new(Mutex::new(Some(outputs))));
        let of_handler = shared.clone();
        system::on_interrupt(move || of_handler.keep_what_is_finished(prints_json));
        shared
    }

    /// Gives the outputs to `work`. Once the handler has taken them, this waits for it to end the program.
    pub fn with<T>(&self, work: impl FnOnce(&mut Option<Outputs>) -> T) -> T {
        let mut outputs = self.lock();
        if outputs.is_some() {
            return work(&mut outputs);
        }
        drop(outputs);
        loop {
            std::thread::park();
        }
    }

    fn lock(&self) -> MutexGuard<'_, Option<Outputs>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn keep_what_is_finished(&self, prints_json: bool) {
        let shared = self.clone();
        let errors = within(WAIT_FOR_REPORTS, move || {
            let mut outputs = shared.lock().take()?;
            outputs.mark_partial();
            Some(outputs.commit())
        });
        let Some(errors) = errors.flatten() else { return };
        within(WAIT_FOR_A_MESSAGE, move || {
            // The program is about to end, so a stream that is closed can only be passed over.
            for message in errors.iter().map(ToString::to_string).chain([PARTIAL.to_owned()]) {
                _ = writeln!(std::io::stderr(), "loudline: {}", printable(&message));
            }
            if prints_json {
                _ = writeln!(
                    std::io::stdout(),
                    r#"{{"schema":1,"source":"(interrupted)","error":"{PARTIAL}"}}"#
                );
            }
        });
    }
}

fn within<T: Send + 'static>(limit: Duration, work: impl FnOnce() -> T + Send + 'static) -> Option<T> {
    let (sender, result) = mpsc::channel();
    std::thread::Builder::new().spawn(move || _ = sender.send(work())).ok()?;
    result.recv_timeout(limit).ok()
}

#[cfg(unix)]
mod system {
    use libc::{SIGHUP, SIGINT, SIGTERM, c_int};

    /// Shells set Ctrl-C to be ignored in background jobs, and `nohup` a hang-up. Their choice stands.
    fn is_ignored(signal: c_int) -> bool {
        // SAFETY: all zeros is a valid `sigaction`, and with no new action the call only fills it in.
        unsafe {
            let mut action: libc::sigaction = std::mem::zeroed();
            libc::sigaction(signal, std::ptr::null(), &raw mut action) == 0
                && action.sa_sigaction == libc::SIG_IGN
        }
    }

    pub fn on_interrupt(tidy_up: impl Fn() + Send + 'static) {
        // A file that outgrows the user's limit is then an error like a full disk, and is removed.
        // SAFETY: the call touches no memory of ours.
        unsafe { libc::signal(libc::SIGXFSZ, libc::SIG_IGN) };
        let wanted = [SIGINT, SIGTERM, SIGHUP].into_iter().filter(|&signal| !is_ignored(signal));
        let Ok(mut signals) = signal_hook::iterator::Signals::new(wanted) else { return };
        std::thread::spawn(move || {
            if let Some(signal) = signals.forever().next() {
                tidy_up();
                // A shell stops its loop only if the signal itself ends the program.
                super::remove_temporary_files_and(|| {
                    _ = signal_hook::low_level::emulate_default_handler(signal)
                });
            }
        });
    }
}

#[cfg(windows)]
mod system {
    const STATUS_CONTROL_C_EXIT: u32 = 0xc000_013a;

    pub fn on_interrupt(tidy_up: impl Fn() + Send + 'static) {
        _ = ctrlc::try_set_handler(move || {
            tidy_up();
            super::remove_temporary_files_and(|| std::process::exit(STATUS_CONTROL_C_EXIT.cast_signed()));
        });
    }
}
