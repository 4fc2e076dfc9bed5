//! What the command prints, and the status that it ends with.

use crate::job::Measured;
use crate::standing::{Standing, Tally};
use crate::table;
use indicatif::{ProgressBar, ProgressStyle};
use loudline_meter::check::text::printable;
use std::io::{ErrorKind, Write};
use std::process::ExitCode;
use std::time::Duration;

/// The exit codes, from the least serious.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Status {
    Fine = 0,
    NotMet = 1,
    Trouble = 2,
}

pub struct Console {
    pub progress: ProgressBar,
    status: Status,
    pub is_closed: bool,
    pub style: Style,
    pub shows_only_problems: bool,
    tally: Tally,
    has_heading: bool,
}

impl Console {
    pub fn new() -> Self {
        Self {
            progress: ProgressBar::hidden(),
            status: Status::Fine,
            is_closed: false,
            style: Style::Table,
            shows_only_problems: false,
            tally: Tally::default(),
            has_heading: false,
        }
    }

    pub fn exit_code(&self) -> ExitCode {
        ExitCode::from(self.status as u8)
    }

    pub fn print(&mut self, text: &str) {
        if self.is_closed {
            return;
        }
        if let Err(error) = self.progress.suspend(|| anstream::stdout().write_all(text.as_bytes())) {
            self.is_closed = true;
            if error.kind() != ErrorKind::BrokenPipe {
                self.complain(&format!("cannot write the results: {error}"));
            }
        }
    }

    pub fn complain(&mut self, message: &str) {
        self.status = Status::Trouble;
        self.remark(message);
    }

    pub fn remark(&self, message: &str) {
        // With the error stream closed too, the exit code is all that is left to report it.
        self.progress
            .suspend(|| writeln!(std::io::stderr(), "loudline: {}", printable(message)).unwrap_or_default());
    }

    pub fn show(&mut self, result: &Measured, standing: Standing) {
        self.tally.add(standing);
        if matches!(standing, Standing::Failed | Standing::NotAssessed) {
            self.status = self.status.max(Status::NotMet);
        }
        let report = match result {
            Ok(_) if self.shows_only_problems && !standing.is_a_problem() => return,
            Ok(report) => report,
            Err(error) => {
                match standing {
                    Standing::AlreadyThere if self.shows_only_problems => return,
                    Standing::AlreadyThere => self.remark(&error.to_string()),
                    _ => self.complain(&error.to_string()),
                }
                if self.style == Style::Json {
                    self.print(&error.json());
                }
                return;
            }
        };
        if self.style == Style::Json {
            return self.print(&report.json());
        }
        if !std::mem::replace(&mut self.has_heading, true) {
            self.print(&table::heading(report));
        }
        self.print(&table::row(report));
    }

    /// Ends a run of several results with their tally. With JSON it goes to the error stream, to leave each line an object.
    pub fn show_tally(&mut self) {
        if self.tally.total() < 2 && !self.shows_only_problems {
            return;
        }
        match self.style {
            Style::Table => {
                self.print(&format!("{}{}\n", if self.has_heading { "\n" } else { "" }, self.tally))
            }
            Style::Json => self.remark(&self.tally.to_string()),
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Style {
    Table,
    Json,
}

/// Makes a progress bar, which draws only on a terminal.
pub fn progress_bar(inputs: usize) -> ProgressBar {
    let style = ProgressStyle::with_template("{spinner} {bar:40} {pos}/{len} {elapsed}")
        .unwrap_or_else(|_| ProgressStyle::default_bar())
        .tick_chars("-\\|/ ");
    let progress = ProgressBar::new(inputs as u64).with_style(style);
    if !progress.is_hidden() {
        progress.enable_steady_tick(Duration::from_millis(120));
    }
    progress
}
