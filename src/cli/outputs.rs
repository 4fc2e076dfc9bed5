//! The report files that the flags ask for.

use crate::arguments::Arguments;
use crate::job::Measured;
use crate::standing::Standing;
use crate::{junit, summary};
use loudline_meter::check::{Error, OutputFile, Page, Report};
use std::path::PathBuf;

pub const PARTIAL: &str = "the check was interrupted, so this report is partial";

pub struct Outputs {
    /// Each CSV file, or the error once writing it has failed.
    csv: Option<Result<OutputFile, Error>>,
    envelopes: Option<Result<OutputFile, Error>>,
    summary: Option<Result<OutputFile, Error>>,
    html: Option<(OutputFile, Page)>,
    junit: Option<(OutputFile, junit::Suite)>,
    csv_columns: usize,
    is_partial: bool,
}

impl Outputs {
    /// Opens the files first, so that a wrong path is found before an hour of measuring.
    pub fn create(arguments: &Arguments, inputs: &[PathBuf], csv_header: &str) -> Result<Self, String> {
        let create = |path: &PathBuf| {
            let others = arguments
                .files_from
                .iter()
                .chain(&arguments.options.dialogue_stem)
                .chain(&arguments.options.stem);
            let mut read = inputs.iter().chain(&arguments.options.spec).chain(others);
            if path.is_file() && read.any(|input| OutputFile::is_same_place(path, input)) {
                return Err(format!("will not write a report over {}, which is an input", path.display()));
            }
            OutputFile::create(path).map_err(|error| error.to_string())
        };
        let named = [
            ("--csv", &arguments.csv),
            ("--html", &arguments.html),
            ("--envelopes", &arguments.envelopes),
            ("--summary", &arguments.summary),
            ("--junit", &arguments.junit),
        ];
        let named: Vec<_> =
            named.into_iter().filter_map(|(flag, path)| Some((flag, path.as_ref()?))).collect();
        for (number, (flag, path)) in named.iter().enumerate() {
            if let Some((other, _)) =
                named[..number].iter().find(|(_, other)| OutputFile::is_same_place(other, path))
            {
                return Err(format!("{other} and {flag} name the same file"));
            }
        }
        let open = |path: &Option<PathBuf>| path.as_ref().map(create).transpose();
        let mut outputs = Self {
            csv: open(&arguments.csv)?.map(Ok),
            envelopes: open(&arguments.envelopes)?.map(Ok),
            summary: open(&arguments.summary)?.map(Ok),
            junit: open(&arguments.junit)?.map(|file| (file, junit::Suite::new())),
            csv_columns: csv_header.split(',').count(),
            is_partial: false,
            html: open(&arguments.html)?.map(|file| (file, Page::default())),
        };
        add_rows(&mut outputs.csv, || csv_header.into());
        add_rows(&mut outputs.envelopes, || Report::ENVELOPES_HEADER.into());
        add_rows(&mut outputs.summary, || summary::header().into());
        Ok(outputs)
    }

    pub fn is_empty(&self) -> bool {
        [&self.csv, &self.envelopes, &self.summary].iter().all(|file| file.is_none())
            && self.html.is_none()
            && self.junit.is_none()
    }

    pub fn add(&mut self, result: &Measured, standing: Standing) {
        if let Ok(report) = result {
            add_rows(&mut self.csv, || report.csv_rows());
            add_rows(&mut self.envelopes, || report.envelope_rows());
        }
        if let Some((_, page)) = &mut self.html {
            page.add(result);
        }
        add_rows(&mut self.summary, || summary::row(result, standing).into());
        if let Some((_, suite)) = &mut self.junit {
            suite.add(result, standing);
        }
    }

    /// Makes each report say that it does not have all the inputs.
    pub fn mark_partial(&mut self) {
        let last_row = |columns: usize| format!("\"({PARTIAL})\"{}\n", ",".repeat(columns - 1)).into();
        add_rows(&mut self.csv, || last_row(self.csv_columns));
        add_rows(&mut self.envelopes, || last_row(Report::ENVELOPES_HEADER.split(',').count()));
        add_rows(&mut self.summary, || summary::last_row_of_partial(PARTIAL).into());
        if let Some((_, suite)) = &mut self.junit {
            suite.mark_partial(PARTIAL);
        }
        self.is_partial = true;
    }

    /// Returns the reason for each file that could not be written.
    pub fn commit(self) -> Vec<Error> {
        let [csv, envelopes, summary] =
            [self.csv, self.envelopes, self.summary].map(|file| file.map(|file| file?.commit()));
        let commit_with = |mut file: OutputFile, text: String| {
            file.append(text.as_bytes())?;
            file.commit()
        };
        let junit = self.junit.map(|(file, suite)| commit_with(file, suite.xml()));
        let html = self.html.map(|(file, page)| {
            commit_with(file, if self.is_partial { page.partial_html() } else { page.html() })
        });
        [csv, envelopes, summary, junit, html].into_iter().flatten().filter_map(Result::err).collect()
    }
}

fn add_rows(output: &mut Option<Result<OutputFile, Error>>, rows: impl FnOnce() -> Vec<u8>) {
    if let Some(Ok(file)) = output
        && let Err(error) = file.append(&rows())
    {
        *output = Some(Err(error));
    }
}
