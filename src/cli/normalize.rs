//! `--normalize`. Files go one at a time, since the disk sets the pace. The copies are the point, so
//! it goes on when nobody reads the results.

use crate::arguments::Arguments;
use crate::job::{Job, Scope, Show};
use indicatif::{ProgressBar, ProgressStyle};
use loudline_meter::check::{Check, Error, Report, Stage};
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};

const STEPS: u64 = 1000;

/// Makes a progress bar, which draws only on a terminal.
pub fn progress_bar() -> ProgressBar {
    let style = ProgressStyle::with_template("{msg:9} {bar:40} {percent:>3} % {prefix} {elapsed}");
    ProgressBar::new(STEPS).with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()))
}

/// Adds the flags that say how to copy. `paths` are the files and folders that were named.
pub fn with_options(mut check: Check, arguments: &Arguments, paths: &[PathBuf]) -> Result<Check, Error> {
    if arguments.keep_folders {
        check = check.keep_folders(paths.iter().chain(&arguments.options.stem));
    }
    arguments.copying.add_to(check)
}

pub fn run(Job { arguments, check, inputs, parts, progress }: Job, folder: &Path, show: Show) {
    let bar = progress.clone();
    let check = check.watch(move |progress| {
        bar.set_message(if progress.stage == Stage::Writing { "Writing" } else { "Measuring" });
        bar.set_position((progress.share.unwrap_or(0.0) * STEPS as f64) as u64);
        ControlFlow::Continue(())
    });
    let each = |results: Result<Vec<Report>, Error>| match results {
        Ok(reports) => reports.into_iter().map(Ok).collect(),
        Err(error) => vec![Err(error)],
    };
    if !arguments.album {
        for (number, input) in (1..).zip(inputs) {
            progress.set_prefix(format!("{number}/{}", inputs.len()));
            _ = show(&each(check.normalise_mixes(input, parts, folder)), Scope::File);
        }
        return;
    }
    for (number, result) in each(check.normalise_album(inputs, &parts[0], folder)).chunks(1).enumerate() {
        _ = show(result, if number < inputs.len() { Scope::File } else { Scope::Album });
    }
}
