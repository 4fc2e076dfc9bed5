//! The report files that the flags ask for.

use crate::arguments::Arguments;
use loudline_meter::check::{Error, OutputFile, Page, Report};
use std::path::PathBuf;

pub struct Outputs {
    /// The CSV file, or the error once writing it has failed.
    csv: Option<Result<OutputFile, Error>>,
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
        if let (Some(csv), Some(html)) = (&arguments.csv, &arguments.html)
            && OutputFile::is_same_place(csv, html)
        {
            return Err("--csv and --html name the same file".to_owned());
        }
        let csv = arguments.csv.as_ref().map(create).transpose()?;
        let html = arguments.html.as_ref().map(create).transpose()?;
        let mut outputs = Self { csv: csv.map(Ok), html: html.map(|file| (file, Page::default())) };
        outputs.add_rows(csv_header.as_bytes());
        Ok(outputs)
    }

    pub fn is_empty(&self) -> bool {
        self.csv.is_none() && self.html.is_none()
    }

    pub fn add(&mut self, result: &Result<Report, Error>) {
        if let (Some(_), Ok(report)) = (&self.csv, result) {
            self.add_rows(&report.csv_rows());
        }
        if let Some((_, page)) = &mut self.html {
            page.add(result);
        }
    }

    fn add_rows(&mut self, rows: &[u8]) {
        if let Some(Ok(file)) = &mut self.csv
            && let Err(error) = file.append(rows)
        {
            self.csv = Some(Err(error));
        }
    }

    /// Returns the reason for each file that could not be written.
    pub fn commit(self) -> Vec<Error> {
        let csv = self.csv.map(|file| file?.commit());
        let html = self.html.map(|(mut file, page)| {
            file.append(page.html().as_bytes())?;
            file.commit()
        });
        [csv, html].into_iter().flatten().filter_map(Result::err).collect()
    }
}
