//! The JSON report that the plugin writes by itself when playback stops.

use crate::plugin::instance::{Instance, Notice};
use crate::plugin::measurement::take::Take;
use crate::report::{Findings, Report, atomic_file, json};
use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::{Duration, Instant};

const FOLDER_VARIABLE: &str = "LOUDLINE_REPORT_DIR";
const RETRY: Duration = Duration::from_secs(2);

/// So many reports wait for a folder that cannot be written.
const MAX_UNWRITTEN: usize = 256;

#[derive(Default)]
pub struct Reports {
    /// Each file's name and contents.
    unwritten: BTreeMap<String, String>,
    failed_at: Option<Instant>,
    /// A folder is made when it is first used. If it vanishes later, a drive may have gone.
    made: Option<PathBuf>,
    export_all: Option<bool>,
}

impl Instance {
    pub fn report_folder(&self) -> Option<PathBuf> {
        Self::folder_override().or_else(|| {
            let folder = self.settings().report_folder;
            let folder = folder.trim().trim_matches('"');
            let in_home =
                folder.strip_prefix("~/").zip(std::env::home_dir()).map(|(rest, home)| home.join(rest));
            in_home.or((!folder.is_empty()).then(|| folder.into()))
        })
    }

    pub fn folder_override() -> Option<PathBuf> {
        std::env::var_os(FOLDER_VARIABLE).filter(|folder| !folder.is_empty()).map(PathBuf::from)
    }

    /// Where exports and logs go, ready to be written to.
    pub(in crate::plugin) fn user_folder(&self) -> Result<PathBuf, String> {
        let folder =
            self.report_folder().or_else(|| Some(std::env::home_dir()?.join("Documents").join("Loudline")));
        let folder = folder.ok_or("no report folder is set")?;
        if self.reports.lock().made.as_ref() != Some(&folder) {
            std::fs::create_dir_all(&folder)
                .map_err(|cause| format!("cannot make the folder {}: {cause}", folder.display()))?;
            self.reports.lock().made = Some(folder.clone());
        }
        Ok(folder)
    }

    /// A name that no other file of any instance has, and that is safe on every system.
    pub(in crate::plugin) fn fresh_file_stem(&self, name: &str) -> String {
        static FILES: AtomicU64 = AtomicU64::new(0);
        let safe: String = name
            .chars()
            .take(48)
            .map(|c| if c.is_alphanumeric() || " -()".contains(c) { c } else { '_' })
            .collect();
        let time = chrono::Local::now().format("%Y-%m-%d %H%M%S");
        format!(
            "{} {time} {}-{:03}",
            safe.trim_matches([' ', '-']),
            std::process::id(),
            FILES.fetch_add(1, Relaxed) + 1
        )
    }

    pub(in crate::plugin) fn findings(&self, take: &Take) -> Findings {
        let (mut assessment, rack) = (self.assess(take), self.rack_view());
        assessment.warnings.extend(
            rack.missed_audio
                .then(|| "the other meters are left out: audio came too fast for them".to_owned()),
        );
        Findings {
            assessment,
            origin: None,
            frames: None,
            charts: None,
            meters: if rack.missed_audio { Default::default() } else { rack.meters.clone() },
        }
    }

    pub(in crate::plugin) fn queue_report(&self, take: &mut Take) {
        if std::mem::take(&mut take.report_is_due)
            && self.report_folder().is_some()
            && take.duration_s() > 0.0
        {
            let line =
                json::line(&Report { source: self.name(), part: None, result: Ok(self.findings(take)) });
            let name =
                take.report_name.get_or_insert_with(|| self.fresh_file_stem(&self.name()) + ".json").clone();
            let mut reports = self.reports.lock();
            if reports.unwritten.len() >= MAX_UNWRITTEN {
                reports.unwritten.pop_first();
            }
            reports.unwritten.insert(name, line);
        }
    }

    /// What cannot be written is kept and tried again: at once if `insist`, or else after a while.
    pub(in crate::plugin) fn write_reports(&self, insist: bool) {
        let _one_writer = self.writing.lock();
        self.queue_report(&mut self.session().take);
        let mut reports = self.reports.lock();
        if reports.unwritten.is_empty()
            || (!insist && reports.failed_at.is_some_and(|at| at.elapsed() < RETRY))
        {
            return;
        }
        let mut unwritten = std::mem::take(&mut reports.unwritten);
        drop(reports);
        let mut failure = None;
        if self.report_folder().is_some() {
            let write = |name: &str, line: &str| {
                atomic_file::write_report(&self.user_folder()?.join(name), line.as_bytes())
            };
            unwritten.retain(|name, line| write(name, line).map_err(|cause| failure = Some(cause)).is_err());
        } else {
            unwritten.clear();
        }
        let mut reports = self.reports.lock();
        unwritten.append(&mut reports.unwritten);
        (reports.unwritten, reports.failed_at) = (unwritten, failure.is_some().then(Instant::now));
        drop(reports);
        self.notify(Notice::Report, failure.map(|cause| format!("The report is not written yet: {cause}")));
    }

    /// Gives the editor's Export to the worker, for all stems or for this one.
    pub fn request_export(&self, all_stems: bool) {
        self.reports.lock().export_all = Some(all_stems);
    }

    pub(in crate::plugin) fn take_export_request(&self) -> Option<bool> {
        self.reports.lock().export_all.take()
    }
}
