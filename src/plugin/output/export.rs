//! The editor's Export: a page, JSON and CSV, of one instance or of many.

use super::folder::{self, Folder, fresh_file_stem};
use super::reports::Reports;
use crate::assessment::charts::Charts;
use crate::plugin::jobs::context::Context;
use crate::plugin::jobs::figures::Figures;
use crate::plugin::shared::notices::Notice;
use crate::render::page::html;
use crate::render::words::Words;
use crate::render::{Entry, Heading, atomic_file, csv, json, markers};
use loudline_analysis::time::timecode::Timecode;
use parking_lot::Mutex;
use std::path::{Path, PathBuf};
use std::sync::Arc;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum ExportScope {
    ThisInstance,
    AllStems,
    /// The list of what to fix, as markers.
    Fixes,
}

pub struct Request {
    pub scope: ExportScope,
    pub folder: PathBuf,
}

/// One instance's part in an export.
pub struct InstanceExport {
    entry: Entry,
    csv_rows: Vec<u8>,
}

pub struct Export {
    context: Context,
    folder: Arc<Folder>,
    request: Mutex<Option<Request>>,
    /// The names of the labels for the page, with what the user has typed for each.
    labels: Mutex<[[String; 2]; 3]>,
    /// The page or other file that was written last.
    latest: Mutex<Option<PathBuf>>,
}

impl Export {
    pub fn new(context: &Context, folder: &Arc<Folder>) -> Self {
        Self {
            context: context.clone(),
            folder: folder.clone(),
            request: Mutex::default(),
            labels: ["title", "client", "operator"].map(|name| [name.to_owned(), String::new()]).into(),
            latest: Mutex::default(),
        }
    }

    pub fn edit_labels(&self, edit: impl FnOnce(&mut [[String; 2]; 3])) {
        edit(&mut self.labels.lock());
    }

    pub fn latest(&self) -> Option<PathBuf> {
        self.latest.lock().clone()
    }

    /// Returns the folder of the last export, or else the report folder.
    pub fn likely_folder(&self) -> Option<PathBuf> {
        self.latest()
            .and_then(|page| Some(page.parent()?.to_owned()))
            .or_else(|| self.folder.chosen_or_default())
    }

    /// Leaves the work to the worker.
    pub fn request(&self, scope: ExportScope, folder: PathBuf) {
        *self.request.lock() = Some(Request { scope, folder });
    }

    pub fn take_request(&self) -> Option<Request> {
        self.request.lock().take()
    }

    /// Returns the timecode that the CSV has, which is that of the editor that asked for it.
    pub fn timecode(&self) -> Option<Timecode> {
        self.context.takes.lock().current.timebase(self.context.config.settings().timecode()).timecode
    }

    pub fn part(&self, reports: &Reports, timecode: Option<Timecode>) -> InstanceExport {
        let config = &self.context.config;
        // The take is copied, so that the ring goes on being drained while the charts are made.
        let take = &self.context.takes.lock().current.clone();
        let source = config.name();
        let timeline = &take.measurement.timeline;
        let assessment = reports.assess(take);
        let csv_rows = csv::rows(&source, timeline, &assessment, timecode);
        let charts = Some(Charts::of(timeline, take.programme(config), &assessment));
        InstanceExport {
            entry: Entry { heading: Heading::of(source), result: Ok(assessment), charts },
            csv_rows,
        }
    }

    /// Writes the files, and tells the user how that went.
    pub fn write(&self, parts: Vec<InstanceExport>, folder: &Path) {
        self.tell("with JSON and CSV", self.write_files(parts, folder));
    }

    pub fn write_markers(&self, figures: &Figures, folder: &Path) {
        let markers = markers::of(&figures.fixes.all, &figures.assessment.timebase);
        let stem = fresh_file_stem(&self.context.config.name());
        let [reaper, audacity] = ["REAPER markers.csv", "Audacity labels.txt"]
            .map(|ending| folder.join(format!("{stem} {ending}")));
        let outcome = folder::make(folder)
            .and_then(|()| atomic_file::write_report(&audacity, markers::for_audacity(&markers).as_bytes()))
            .and_then(|()| atomic_file::write_report(&reaper, &markers::for_reaper(&markers)));
        self.tell("with Audacity's labels", outcome.map(|()| reaper));
    }

    /// Tells the user which file was written, and `what` else, or why none was.
    pub fn tell(&self, what: &str, outcome: Result<PathBuf, String>) {
        *self.latest.lock() = outcome.clone().ok();
        let done = outcome.as_ref().ok().map(|page| format!("Exported, {what}: {}", page.display()));
        self.context.notices.post(Notice::Exported, done);
        self.context
            .notices
            .post(Notice::Export, outcome.err().map(|cause| format!("Not exported: {cause}")));
    }

    fn write_files(&self, parts: Vec<InstanceExport>, folder: &Path) -> Result<PathBuf, String> {
        let name = if parts.len() > 1 { "Stems".to_owned() } else { self.context.config.name() };
        let mut entries = Vec::new();
        let mut rows = csv::header(self.timecode().is_some()).into_bytes();
        let labels =
            Vec::from_iter(self.labels.lock().iter().filter(|[_, value]| !value.trim().is_empty()).cloned());
        for mut part in parts {
            part.entry.heading.labels.clone_from(&labels);
            entries.push(part.entry);
            rows.extend(part.csv_rows);
        }
        let title = entries.first().and_then(|entry| entry.heading.typed_title());
        let stem = fresh_file_stem(title.unwrap_or(&name));
        folder::make(folder)?;
        let path = |extension: &str| folder.join(format!("{stem} export.{extension}"));
        atomic_file::write_report(
            &path("json"),
            entries.iter().map(|entry| json::line(entry, Words::EDITOR)).collect::<String>().as_bytes(),
        )?;
        atomic_file::write_report(&path("csv"), &rows)?;
        atomic_file::write_report(&path("html"), html::page(&entries, html::Coverage::Whole).as_bytes())?;
        Ok(path("html"))
    }
}
