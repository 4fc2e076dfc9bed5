//! Measures a reference file, for a snapshot.

use super::context::Context;
use super::file_measuring;
use crate::assessment::Wanted;
use crate::check::{Input, Progress, Report};
use crate::plugin::shared::notices::Notice;
use parking_lot::Mutex;
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};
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
    /// Counts requests and cancellations. A check goes on only while this count stays the same.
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

    /// Takes the file off the list once it is measured.
    pub fn take_if_done(&self) -> Option<FileState> {
        let mut shared = self.shared.lock();
        matches!(shared.state, FileState::Done { .. }).then(|| std::mem::take(&mut shared.state))
    }

    pub fn state(&self) -> FileState {
        self.shared.lock().state.clone()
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
            self.measure(&path, number)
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

    fn measure(&self, path: &Path, number: u64) -> Result<Report, String> {
        let (shared, config) = (self.shared.clone(), &self.context.config);
        let Wanted { options, dual_mono, .. } = config.wanted();
        // The file is only to be compared with, so it needs a spectrum and no verdict.
        let wanted = Wanted { spectrum: true, options, dual_mono, ..Wanted::default() };
        file_measuring::measure(&Input::file(path), wanted, config, move |now| {
            let shared = &mut *shared.lock();
            match &mut shared.state {
                FileState::Running { progress, .. } if shared.number == number => {
                    *progress = Some(now);
                    shared.revision += 1;
                    ControlFlow::Continue(())
                }
                _ => ControlFlow::Break(()),
            }
        })
    }
}
