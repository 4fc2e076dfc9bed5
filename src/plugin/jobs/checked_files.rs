//! Files that the worker measures one after another: those of the Files page, or references for snapshots.

use super::context::Context;
use super::file_measuring;
use crate::assessment::Wanted;
use crate::check::{Input, Inputs, Progress, Report};
use crate::plugin::shared::config::Config;
use crate::plugin::shared::notices::Notice;
use parking_lot::Mutex;
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// Each file keeps its history in the host's memory. The command has no such limit.
const MAX_FILES: usize = 500;

#[derive(Clone)]
pub enum FileResult {
    Waiting,
    Running(Option<Progress>),
    Done { report: Arc<Report>, wanted: Arc<Wanted> },
    Unreadable(String),
}

#[derive(Clone)]
pub struct CheckedFile {
    /// Each check of a file has a number of its own.
    pub number: u64,
    pub name: String,
    pub input: Input,
    pub result: FileResult,
}

/// The file that the readouts show and the mix is compared with.
pub struct ChosenFile {
    pub number: u64,
    pub name: String,
    pub report: Arc<Report>,
}

#[derive(Default)]
struct Shared {
    /// Files and folders that have not been looked at yet.
    asked: Vec<PathBuf>,
    files: Vec<CheckedFile>,
    chosen: Option<u64>,
    dialogue_stem: Option<PathBuf>,
    /// Counts every change that shows, and so gives fresh numbers too.
    revision: u64,
}

impl Shared {
    fn set(&mut self, number: u64, result: FileResult) -> ControlFlow<()> {
        self.revision += 1;
        match self.files.iter_mut().find(|file| file.number == number) {
            Some(file) => file.result = result,
            None => return ControlFlow::Break(()),
        }
        ControlFlow::Continue(())
    }

    /// A file that is already on the list is measured again in its place, as after a new bounce.
    fn add(&mut self, input: Input) -> ControlFlow<()> {
        self.revision += 1;
        let path = input.name();
        let name =
            Path::new(&path).file_name().map_or(path.clone(), |name| name.to_string_lossy().into_owned());
        let file = CheckedFile { number: self.revision, name, input, result: FileResult::Waiting };
        match self.files.iter().position(|known| known.input.name() == path) {
            Some(place) => self.files[place] = file,
            None if self.files.len() < MAX_FILES => self.files.push(file),
            None => return ControlFlow::Break(()),
        }
        ControlFlow::Continue(())
    }
}

pub struct CheckedFiles {
    context: Context,
    shared: Arc<Mutex<Shared>>,
}

impl CheckedFiles {
    pub fn new(context: &Context) -> Self {
        Self { context: context.clone(), shared: Arc::default() }
    }

    fn change(&self, change: impl FnOnce(&mut Shared)) {
        let mut shared = self.shared.lock();
        change(&mut shared);
        shared.revision += 1;
    }

    /// Leaves the work to the worker. A folder stands for all the audio in it.
    pub fn request(&self, paths: Vec<PathBuf>) {
        self.change(|shared| {
            shared.asked.extend(paths);
            shared.chosen = None;
        });
    }

    pub fn check_again(&self) {
        self.change(|shared| {
            for file in shared.files.clone() {
                _ = shared.add(file.input);
            }
        });
    }

    pub fn dialogue_stem(&self) -> Option<PathBuf> {
        self.shared.lock().dialogue_stem.clone()
    }

    pub fn set_dialogue_stem(&self, path: Option<PathBuf>) {
        self.change(|shared| shared.dialogue_stem = path);
        self.check_again();
    }

    /// Takes one file off the list, or with `None` all. One that is being measured is stopped.
    pub fn remove(&self, number: Option<u64>) {
        self.change(|shared| {
            shared.files.retain(|file| number.is_some_and(|number| file.number != number));
            shared.asked.retain(|_| number.is_some());
        });
    }

    pub fn choose(&self, number: u64) {
        self.change(|shared| shared.chosen = Some(number));
    }

    pub fn all(&self) -> Vec<CheckedFile> {
        self.shared.lock().files.clone()
    }

    /// Until the user chooses one, it is the file with the worst verdict, and of those the latest.
    pub fn chosen(&self) -> Option<ChosenFile> {
        let shared = self.shared.lock();
        let done = shared.files.iter().filter_map(|file| match &file.result {
            FileResult::Done { report, .. } => Some((file, report)),
            _ => None,
        });
        let (file, report) = done.min_by_key(|(file, report)| {
            let outcome = report.assessment.verdict().map(|verdict| verdict.outcome);
            (Some(file.number) != shared.chosen, outcome, std::cmp::Reverse(file.number))
        })?;
        Some(ChosenFile { number: file.number, name: file.name.clone(), report: report.clone() })
    }

    pub fn revision(&self) -> u64 {
        self.shared.lock().revision
    }

    /// Measures the next file for what is `wanted` at that moment. Returns false if there was none.
    pub fn run_next(&self, wanted: impl FnOnce(&Config) -> Wanted) -> bool {
        self.list_what_was_asked();
        if self.shared.lock().files.is_empty() {
            return false;
        }
        let wanted = wanted(&self.context.config);
        self.requeue_all_not_for(&wanted);
        let waiting =
            self.shared.lock().files.iter().find(|file| matches!(file.result, FileResult::Waiting)).cloned();
        let Some(CheckedFile { number, input, .. }) = waiting else { return false };
        _ = self.shared.lock().set(number, FileResult::Running(None));
        let (shared, stem) = (self.shared.clone(), self.dialogue_stem());
        let outcome = file_measuring::measure(
            &input,
            wanted.clone(),
            stem.as_deref(),
            &self.context,
            move |progress| shared.lock().set(number, FileResult::Running(Some(progress))),
        );
        let result = outcome.map_or_else(FileResult::Unreadable, |report| FileResult::Done {
            report: report.into(),
            wanted: wanted.into(),
        });
        _ = self.shared.lock().set(number, result);
        true
    }

    fn requeue_all_not_for(&self, present: &Wanted) {
        let mut shared = self.shared.lock();
        let is_stale = |file: &&CheckedFile| matches!(&file.result, FileResult::Done { wanted, .. } if **wanted != *present);
        for input in Vec::from_iter(shared.files.iter().filter(is_stale).map(|file| file.input.clone())) {
            _ = shared.add(input);
        }
    }

    fn list_what_was_asked(&self) {
        let (asked, mut inputs) = (std::mem::take(&mut self.shared.lock().asked), Inputs::default());
        for path in asked {
            // Opening a named pipe would wait for ever, and `-` would be the host's own input.
            if path.is_file() || path.is_dir() {
                inputs.add(std::path::absolute(&path).unwrap_or(path));
            } else {
                inputs.add_unreadable(path, "there is no such file");
            }
        }
        let inputs = inputs.into_list();
        let left_out =
            inputs.into_iter().filter(|input| self.shared.lock().add(input.clone()).is_break()).count();
        if left_out > 0 {
            let words = format!(
                "The list holds {MAX_FILES} files, so {left_out} were not checked. The loudline command takes any number."
            );
            self.context.notices.post(Notice::File, Some(words));
        }
    }
}
