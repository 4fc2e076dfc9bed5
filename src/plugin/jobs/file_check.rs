//! "Check a file": a bounce, measured as the command measures it.

use super::context::Context;
use crate::check::{Check, Progress, Report, Spec};
use crate::meter::Layout;
use crate::plugin::shared::notices::Notice;
use parking_lot::Mutex;
use std::ops::ControlFlow;
use std::path::PathBuf;
use std::sync::Arc;

#[derive(Clone, Default)]
pub enum FileState {
    #[default]
    None,
    Running {
        name: String,
        progress: Option<Progress>,
    },
    Done {
        name: String,
        report: Arc<Report>,
    },
}

#[derive(Default)]
struct Shared {
    state: FileState,
    request: Option<PathBuf>,
    /// Counts requests and cancellations. A check goes on only while it stands still.
    number: u64,
    /// Counts every change that shows.
    revision: u64,
}

pub struct FileCheck {
    context: Context,
    shared: Arc<Mutex<Shared>>,
}

impl FileCheck {
    pub fn new(context: &Context) -> Self {
        Self { context: context.clone(), shared: Arc::default() }
    }

    pub fn state(&self) -> FileState {
        self.shared.lock().state.clone()
    }

    pub fn report(&self) -> Option<Arc<Report>> {
        if let FileState::Done { report, .. } = self.state() { Some(report) } else { None }
    }

    pub fn revision(&self) -> u64 {
        self.shared.lock().revision
    }

    /// Leaves the work to the worker. `None` cancels, or takes the last file off the list.
    pub fn request(&self, path: Option<PathBuf>) {
        self.context.notices.post(Notice::File, None);
        let name =
            path.as_ref().map(|path| path.file_name().unwrap_or_default().to_string_lossy().into_owned());
        let mut shared = self.shared.lock();
        shared.state = name.map_or(FileState::None, |name| FileState::Running { name, progress: None });
        shared.request = path;
        shared.number += 1;
        shared.revision += 1;
    }

    /// Does all of a request, if there is one.
    pub fn run(&self) {
        let mut shared = self.shared.lock();
        let (Some(path), number) = (shared.request.take(), shared.number) else { return };
        drop(shared);
        // Opening a named pipe would wait for ever.
        let outcome = if path.is_file() {
            self.check(number).file(&path).map_err(|error| error.cause().to_owned())
        } else {
            Err("there is no such file".to_owned())
        };
        let mut shared = self.shared.lock();
        let FileState::Running { name, .. } = shared.state.clone() else { return };
        if shared.number != number {
            return;
        }
        shared.revision += 1;
        shared.state = match outcome {
            Ok(report) => FileState::Done { name, report: Arc::new(report) },
            Err(cause) => {
                self.context.notices.post(Notice::File, Some(format!("{name} was not checked: {cause}")));
                FileState::None
            }
        };
    }

    fn check(&self, number: u64) -> Check {
        let (config, shared) = (&self.context.config, self.shared.clone());
        let mut check = Check::new().watch(move |now| {
            let shared = &mut *shared.lock();
            match &mut shared.state {
                FileState::Running { progress, .. } if shared.number == number => {
                    *progress = Some(now);
                    shared.revision += 1;
                    ControlFlow::Continue(())
                }
                _ => ControlFlow::Break(()),
            }
        });
        if let Some(spec) = config.spec() {
            check = check.spec(Spec(spec));
        }
        if config.layout() == Layout::DUAL_MONO {
            check = check.dual_mono();
        }
        check
    }
}
