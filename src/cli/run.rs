use super::album::Album;
use super::arguments::{Arguments, with_meter_lists_joined};
use super::inputs::{self, Found, Input};
use super::list::{self, Listed};
use super::measure::measure;
use super::outputs::Outputs;
use super::settings::Settings;
use super::{batch, interrupt, multi_mono, table};
use crate::delivery::Outcome;
use crate::report::{Report, json};
use clap::{CommandFactory, Parser};
use indicatif::{ProgressBar, ProgressStyle};
use std::io::{ErrorKind, Write};
use std::ops::ControlFlow;
use std::process::ExitCode;
use std::time::Duration;

/// The exit codes, from the least serious.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Status {
    Fine = 0,
    NotMet = 1,
    Trouble = 2,
}

struct Console {
    progress: ProgressBar,
    status: Status,
    is_closed: bool,
    has_heading: bool,
}

impl Console {
    fn print(&mut self, text: &str) {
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

    fn complain(&mut self, message: &str) {
        self.status = Status::Trouble;
        self.remark(message);
    }

    fn remark(&self, message: &str) {
        // With the error stream closed too, the exit code is all that is left to tell.
        self.progress.suspend(|| {
            writeln!(std::io::stderr(), "loudline: {}", table::printable(message)).unwrap_or_default()
        });
    }

    fn show(&mut self, report: &Report, as_json: bool) {
        match &report.result {
            Err(error) => self.complain(&format!("{}: {error}", report.title())),
            Ok(findings) => {
                if findings
                    .assessment
                    .verdict
                    .as_ref()
                    .is_some_and(|verdict| verdict.outcome <= Outcome::NotAssessed)
                {
                    self.status = self.status.max(Status::NotMet);
                }
                if !as_json {
                    let heading = if std::mem::replace(&mut self.has_heading, true) {
                        String::new()
                    } else {
                        table::heading()
                    };
                    self.print(&(heading + &table::row(report, findings)));
                }
            }
        }
        if as_json {
            self.print(&json::line(report));
        }
    }
}

/// Runs the command.
pub fn main() -> ExitCode {
    let arguments = Arguments::parse_from(with_meter_lists_joined(std::env::args_os()));
    let mut console = Console {
        progress: ProgressBar::hidden(),
        status: Status::Fine,
        is_closed: false,
        has_heading: false,
    };
    if let Some(shell) = arguments.completions {
        let mut script = Vec::new();
        clap_complete::generate(shell, &mut Arguments::command(), "loudline", &mut script);
        console.print(&String::from_utf8_lossy(&script));
    } else if arguments.list_specs {
        console.print(&table::specs());
    } else if let Err(message) = run(&arguments, &mut console) {
        console.complain(&message);
    }
    ExitCode::from(console.status as u8)
}

fn run(arguments: &Arguments, console: &mut Console) -> Result<(), String> {
    let settings = Settings::of(arguments)?;
    let mut listed: Vec<Listed> = arguments.inputs.iter().cloned().map(Listed::Path).collect();
    listed.extend(arguments.files_from.as_deref().map(list::read).transpose()?.unwrap_or_default());
    let paths: Vec<_> =
        listed.iter().map(|(Listed::Path(path) | Listed::Undecodable(path))| path.clone()).collect();
    if paths.iter().chain(&arguments.files_from).filter(|path| inputs::is_pipe(path)).count() > 1 {
        return Err("the pipe (-) can be read only once".to_owned());
    }
    if paths.is_empty() {
        return Err("the list names no files".to_owned());
    }
    interrupt::tidy_up_on_interrupt();
    let mut outputs = Outputs::create(arguments, &paths)?;
    let mut found = Found::default();
    for entry in listed {
        match entry {
            Listed::Path(path) => found.add(path),
            Listed::Undecodable(path) => {
                found.inputs.push(Input::Unreadable { path, cause: list::UNDECODABLE.to_owned() })
            }
        }
    }
    let (skipped, inputs) = (found.skipped_in_words(), found.inputs);
    let inputs = if arguments.multi_mono { multi_mono::group(inputs) } else { inputs };

    let progress = progress_bar(inputs.len());
    console.progress = progress.clone();
    let jobs = arguments.jobs.or_else(|| std::thread::available_parallelism().ok()).map_or(1, usize::from);
    let mut album = arguments.album.then(Album::default);
    // A decoder's panic is caught, and told as that file's error.
    let usual_hook = std::panic::take_hook();
    std::panic::set_hook(Box::new(|_| ()));
    let work = |input: &Input| {
        let measured = measure(input, &settings);
        progress.inc(1);
        measured
    };
    batch::in_order(&inputs, jobs, work, |entries| {
        for measured in entries {
            album.iter_mut().for_each(|album| album.add(&measured));
            console.show(&measured.report, arguments.json);
            outputs.add_rows(&measured.csv_rows);
            outputs.add_report(measured.report);
        }
        if console.is_closed && outputs.is_empty() {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        }
    });
    std::panic::set_hook(usual_hook);
    progress.finish_and_clear();
    if let Some(report) = album.map(|album| album.report(&settings)) {
        console.show(&report, arguments.json);
        outputs.add_report(report);
    }
    if let Some(skipped) = skipped {
        console.remark(&skipped);
    }
    outputs.commit().iter().for_each(|message| console.complain(message));
    Ok(())
}

/// It draws only on a terminal.
fn progress_bar(inputs: usize) -> ProgressBar {
    let style = ProgressStyle::with_template("{spinner} {bar:40} {pos}/{len} {elapsed}")
        .unwrap_or_else(|_| ProgressStyle::default_bar());
    let progress = ProgressBar::new(inputs as u64).with_style(style);
    if !progress.is_hidden() {
        progress.enable_steady_tick(Duration::from_millis(120));
    }
    progress
}
