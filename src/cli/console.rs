//! What the command prints, and the status that it ends with.

use crate::job::{Measured, Scope};
use crate::standing::{Standing, Tally};
use crate::table::{self, Extent};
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
    pub extent: Extent,
    tally: Tally,
    album: Option<Standing>,
    footnotes: Vec<String>,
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
            extent: Extent::default(),
            tally: Tally::default(),
            album: None,
            footnotes: Vec::new(),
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

    /// A file counts once, by the worst of its mixes, and an album is no file.
    pub fn count(&mut self, results: &[Measured], scope: Scope) {
        let worst = results.iter().map(Standing::of).max();
        match scope {
            Scope::File => worst.into_iter().for_each(|standing| self.tally.add(standing)),
            Scope::Album => self.album = worst,
        }
    }

    pub fn show(&mut self, result: &Measured, standing: Standing, scope: Scope) {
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
        let extent =
            Extent { is_album_track: self.extent.is_album_track && scope == Scope::File, ..self.extent };
        self.print(&table::row(report, extent));
        for footnote in table::footnotes(report, extent) {
            if !self.footnotes.contains(&footnote) {
                self.footnotes.push(footnote);
            }
        }
    }

    /// Ends a run with its footnotes, and one of several files with their tally. With JSON that goes to the error stream,
    /// to leave each line an object.
    pub fn finish(&mut self) {
        let mut end = String::from_iter(self.footnotes.iter().map(|footnote| table::footnote(footnote)));
        if self.tally.total() > 1 || self.shows_only_problems {
            let tally = self.tally.to_string() + self.album.map_or("", Standing::of_the_album);
            match self.style {
                Style::Table => end += &(tally + "\n"),
                Style::Json => self.remark(&tally),
            }
        }
        if !end.is_empty() {
            self.print(&format!("{}{end}", if self.has_heading { "\n" } else { "" }));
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
