//! The editor's Export: a page, JSON and CSV, of one instance or of many.

use crate::plugin::instance::{Instance, Notice};
use crate::report::charts::Charts;
use crate::report::{Findings, Report, atomic_file, csv, html, json};
use std::path::PathBuf;
use std::sync::Arc;

/// Writes to `asker`'s folder, and tells it how that went.
pub fn export(asker: &Instance, instances: &[Arc<Instance>]) {
    let outcome = write(asker, instances);
    asker.notify(
        Notice::Exported,
        outcome.as_ref().ok().map(|page| format!("Exported, with JSON and CSV: {}", page.display())),
    );
    asker.notify(Notice::Export, outcome.err().map(|cause| format!("Not exported: {cause}")));
}

fn write(asker: &Instance, instances: &[Arc<Instance>]) -> Result<PathBuf, String> {
    let (mut reports, mut rows) = (Vec::new(), csv::HEADER.as_bytes().to_vec());
    for instance in instances {
        instance.catch_up();
        let (source, session) = (instance.name(), instance.session());
        let (timeline, findings) = (&session.take.measurement.timeline, instance.findings(&session.take));
        rows.extend(csv::rows(&source, timeline, &findings.assessment.summary.slices));
        let charts = Some(Charts::of(timeline, instance.terms(&session.take).1.range));
        reports.push(Report { source, part: None, result: Ok(Findings { charts, ..findings }) });
    }
    let stem = asker.fresh_file_stem(&if instances.len() > 1 { "Stems".to_owned() } else { asker.name() });
    let folder = asker.user_folder()?;
    let path = |extension: &str| folder.join(format!("{stem} export.{extension}"));
    atomic_file::write_report(&path("json"), reports.iter().map(json::line).collect::<String>().as_bytes())?;
    atomic_file::write_report(&path("csv"), &rows)?;
    atomic_file::write_report(&path("html"), html::page(&reports).as_bytes())?;
    Ok(path("html"))
}
