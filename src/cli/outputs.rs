//! The report files that the flags ask for.

use crate::arguments::Arguments;
use loudline_meter::check::{Error, OutputFile, Page, Report};
use std::path::PathBuf;

pub struct Outputs {
    /// Each CSV file, or the error once writing it has failed.
    csv: Option<Result<OutputFile, Error>>,
    envelopes: Option<Result<OutputFile, Error>>,
    html: Option<(OutputFile, Page)>,
}

impl Outputs {
    /// Opens the files first, so that a wrong path is found before an hour of measuring.
    pub fn create(arguments: &Arguments, inputs: &[PathBuf], csv_header: &str) -> Result<Self, String> {
        let create = |path: &PathBuf| {
            let others = arguments.files_from.iter().chain(&arguments.dialogue_stem).chain(&arguments.stem);
            let mut read = inputs.iter().chain(&arguments.spec).chain(others);
            if path.is_file() && read.any(|input| OutputFile::is_same_place(path, input)) {
                return Err(format!("will not write a report over {}, which is an input", path.display()));
            }
            OutputFile::create(path).map_err(|error| error.to_string())
        };
        let named =
            [("--csv", &arguments.csv), ("--html", &arguments.html), ("--envelopes", &arguments.envelopes)];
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
            html: open(&arguments.html)?.map(|file| (file, Page::default())),
        };
        add_rows(&mut outputs.csv, || csv_header.into());
        add_rows(&mut outputs.envelopes, || Report::ENVELOPES_HEADER.into());
        Ok(outputs)
    }

    pub fn is_empty(&self) -> bool {
        self.csv.is_none() && self.envelopes.is_none() && self.html.is_none()
    }

    pub fn add(&mut self, result: &Result<Report, Error>) {
        if let Ok(report) = result {
            add_rows(&mut self.csv, || report.csv_rows());
            add_rows(&mut self.envelopes, || report.envelope_rows());
        }
        if let Some((_, page)) = &mut self.html {
            page.add(result);
        }
    }

    /// Returns the reason for each file that could not be written.
    pub fn commit(self) -> Vec<Error> {
        let [csv, envelopes] = [self.csv, self.envelopes].map(|file| file.map(|file| file?.commit()));
        let html = self.html.map(|(mut file, page)| {
            file.append(page.html().as_bytes())?;
            file.commit()
        });
        [csv, envelopes, html].into_iter().flatten().filter_map(Result::err).collect()
    }
}

fn add_rows(output: &mut Option<Result<OutputFile, Error>>, rows: impl FnOnce() -> Vec<u8>) {
    if let Some(Ok(file)) = output
        && let Err(error) = file.append(&rows())
    {
        *output = Some(Err(error));
    }
}
