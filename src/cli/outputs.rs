//! The report files that the flags ask for.

use super::arguments::Arguments;
use crate::report::atomic_file::{self, AtomicFile};
use crate::report::{Report, csv, html};
use same_file::Handle;
use std::fs::File;
use std::path::{Path, PathBuf};

pub struct Outputs {
    csv: Option<Result<AtomicFile, String>>,
    html: Option<(AtomicFile, Vec<Report>)>,
}

impl Outputs {
    /// Opens the files first, so that a wrong path is found before an hour of measuring.
    pub fn create(arguments: &Arguments, inputs: &[PathBuf]) -> Result<Self, String> {
        let create = |path: &PathBuf| {
            let mut read = inputs.iter().chain(&arguments.spec).chain(&arguments.files_from);
            if path.is_file() && read.any(|input| is_same(path, input)) {
                return Err(format!("will not write a report over {}, which is an input", path.display()));
            }
            match own_stream(path) {
                Some(stream) => Ok(AtomicFile::through(path, stream)),
                None => AtomicFile::for_report(path),
            }
        };
        if arguments.csv.as_ref().zip(arguments.html.as_ref()).is_some_and(|(csv, html)| is_same(csv, html)) {
            return Err("--csv and --html name the same file".to_owned());
        }
        let csv = arguments.csv.as_ref().map(create).transpose()?;
        let html = arguments.html.as_ref().map(create).transpose()?;
        let mut outputs = Self { csv: csv.map(Ok), html: html.map(|file| (file, Vec::new())) };
        outputs.add_rows(csv::HEADER.as_bytes());
        Ok(outputs)
    }

    pub fn is_empty(&self) -> bool {
        self.csv.is_none() && self.html.is_none()
    }

    pub fn add_rows(&mut self, rows: &[u8]) {
        self.csv = self.csv.take().map(|file| file.and_then(|mut file| file.append(rows).map(|()| file)));
    }

    pub fn add_report(&mut self, report: Report) {
        if let Some((_, reports)) = &mut self.html {
            reports.push(report);
        }
    }

    /// Gives the reason for each file that could not be written.
    pub fn commit(self) -> Vec<String> {
        let csv = self.csv.map(|file| file?.commit());
        let html = self.html.map(|(file, reports)| file.commit_with(html::page(&reports).as_bytes()));
        [csv, html].into_iter().flatten().filter_map(Result::err).collect()
    }
}

fn is_same(a: &Path, b: &Path) -> bool {
    // Opening a named pipe to compare it would wait for a writer.
    if a.is_file() && b.is_file() {
        return same_file::is_same_file(a, b).unwrap_or(false);
    }
    let [a, b] = [a, b].map(atomic_file::resolved);
    let ignores_case = cfg!(any(windows, target_os = "macos"));
    a == b || (ignores_case && a.to_string_lossy().to_lowercase() == b.to_string_lossy().to_lowercase())
}

/// Our own output or error stream, if it was redirected to `path`. Replacing that file would lose it.
fn own_stream(path: &Path) -> Option<File> {
    if !path.is_file() {
        return None;
    }
    let named = Handle::from_path(path).ok()?;
    let stream =
        [Handle::stdout(), Handle::stderr()].into_iter().flatten().find(|stream| *stream == named)?;
    stream.as_file().try_clone().ok()
}
