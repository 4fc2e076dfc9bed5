//! The editor's Export: a page, JSON and CSV, of one instance or of many.

use super::context::Context;
use super::folder::{Folder, fresh_file_stem};
use super::reports::Reports;
use crate::plugin::shared::notices::Notice;
use crate::report::charts::Charts;
use crate::report::{Findings, Report, atomic_file, csv, html, json};
use parking_lot::Mutex;
use std::path::PathBuf;
use std::sync::Arc;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum ExportScope {
    ThisInstance,
    AllStems,
}

/// One instance's part in an export.
pub struct Entry {
    report: Report,
    csv_rows: Vec<u8>,
}

pub struct Export {
    context: Context,
    folder: Arc<Folder>,
    request: Mutex<Option<ExportScope>>,
}

impl Export {
    pub fn new(context: &Context, folder: &Arc<Folder>) -> Self {
        Self { context: context.clone(), folder: folder.clone(), request: Mutex::default() }
    }

    /// Leaves the work to the worker.
    pub fn request(&self, scope: ExportScope) {
        *self.request.lock() = Some(scope);
    }

    pub fn take_request(&self) -> Option<ExportScope> {
        self.request.lock().take()
    }

    pub fn entry(&self, reports: &Reports) -> Entry {
        let config = &self.context.config;
        // A copy, so that the ring goes on being drained while the charts are made.
        let take = &self.context.takes.lock().current.clone();
        let source = config.name();
        let timeline = &take.measurement.timeline;
        let findings = reports.findings(take);
        let csv_rows = csv::rows(&source, timeline, &findings.assessment.summary.slices);
        let charts = Some(Charts::of(timeline, take.criteria(config).range));
        Entry { report: Report { source, part: None, result: Ok(Findings { charts, ..findings }) }, csv_rows }
    }

    /// Writes to this instance's folder, and tells the user how that went.
    pub fn write(&self, entries: Vec<Entry>) {
        let outcome = self.write_files(entries);
        let done =
            outcome.as_ref().ok().map(|page| format!("Exported, with JSON and CSV: {}", page.display()));
        self.context.notices.post(Notice::Exported, done);
        self.context
            .notices
            .post(Notice::Export, outcome.err().map(|cause| format!("Not exported: {cause}")));
    }

    fn write_files(&self, entries: Vec<Entry>) -> Result<PathBuf, String> {
        let name = if entries.len() > 1 { "Stems".to_owned() } else { self.context.config.name() };
        let mut reports = Vec::new();
        let mut rows = csv::HEADER.as_bytes().to_vec();
        for entry in entries {
            reports.push(entry.report);
            rows.extend(entry.csv_rows);
        }
        let stem = fresh_file_stem(&name);
        let folder = self.folder.ready()?;
        let path = |extension: &str| folder.join(format!("{stem} export.{extension}"));
        atomic_file::write_report(
            &path("json"),
            reports.iter().map(json::line).collect::<String>().as_bytes(),
        )?;
        atomic_file::write_report(&path("csv"), &rows)?;
        atomic_file::write_report(&path("html"), html::page(&reports).as_bytes())?;
        Ok(path("html"))
    }
}
