//! The running log: when a file begins and ends.

use super::folder::{Folder, fresh_file_stem};
use super::log_writer::{LogWriter, UnwrittenRows};
use crate::plugin::jobs::context::Context;
use crate::plugin::shared::notices::Notice;
use crate::plugin::shared::rings::Label;
use crate::render::log::Log;
use loudline_analysis::timeline::Format;
use loudline_engine::meter::classic::{ClassicOptions, ClassicReadings};
use std::fs::File;
use std::io::{self, ErrorKind};
use std::sync::Arc;

/// A log goes on in one file for as long as these stay the same.
#[derive(Clone, Copy, PartialEq)]
struct Terms {
    label: Label,
    classic: ClassicOptions,
    format: Format,
    interval_s: u32,
}

pub struct LogFile {
    context: Context,
    folder: Arc<Folder>,
    terms: Option<Terms>,
    /// The open log. After an error it is `None` until the terms change.
    log: Option<Log<LogWriter>>,
    unwritten: UnwrittenRows,
}

impl LogFile {
    pub fn new(context: &Context, folder: &Arc<Folder>, unwritten: UnwrittenRows) -> Self {
        Self { context: context.clone(), folder: folder.clone(), terms: None, log: None, unwritten }
    }

    pub fn close(&mut self) {
        self.terms = None;
        self.log = None;
    }

    /// Begins or ends a file, as the audio and the settings call for.
    pub fn fit(&mut self, label: Label, classic: ClassicOptions) {
        let settings = self.context.config.settings();
        if !settings.logging || !label.measuring {
            return self.close();
        }
        let options = self.context.config.parameters.options();
        let format = Format { rate_hz: label.rate_hz, layout: label.layout, options };
        let terms = Terms { label, classic, format, interval_s: settings.log_interval_s };
        if self.terms.replace(terms) != Some(terms) {
            self.context.notices.post(Notice::Log, None);
            self.log = self.start(&terms).inspect_err(|cause| self.post_failure(cause)).ok();
        }
    }

    fn start(&self, terms: &Terms) -> io::Result<Log<LogWriter>> {
        let name = self.context.config.name();
        let file_name = format!("{} log.csv", fresh_file_stem(&name));
        let folder = self.folder.clone();
        let open = move || {
            let path = folder.ready()?.join(file_name);
            File::create_new(&path).map_err(|cause| format!("cannot write {}: {cause}", path.display()))
        };
        let writer = LogWriter::start(open, self.context.notices.clone(), self.unwritten.clone())?;
        Log::start(writer, &name, &terms.format, &terms.classic, terms.interval_s)
    }

    fn post_failure(&self, cause: &io::Error) {
        // A writer that has given up has already posted a better reason.
        if cause.kind() != ErrorKind::BrokenPipe {
            self.context.notices.post(Notice::Log, Some(format!("Logging has stopped: {cause}")));
        }
    }

    pub fn tick(&mut self, readings: &ClassicReadings) {
        let Some(log) = &mut self.log else { return };
        let Context { config, takes, .. } = &self.context;
        let summary = || {
            let take = &takes.lock().current;
            take.measurement.timeline.summary(take.programme(config), &take.format(config).options)
        };
        if let Err(cause) = log.tick(readings, summary) {
            self.post_failure(&cause);
            self.log = None;
        }
    }
}
