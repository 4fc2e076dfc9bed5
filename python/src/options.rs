//! From keywords to the options that the command has too.

use crate::failure;
use clap::ValueEnum;
use loudline_meter::options::{CheckOptions, CopyingOptions, MeterName, USUAL_LIMIT_DB, number};
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use std::ffi::OsString;
use std::fmt::Display;
use std::path::PathBuf;
use std::str::FromStr;

/// A keyword's name, and the text of each of its values. One that is only switched on has `None`.
#[derive(FromPyObject)]
pub struct Keyword(String, Option<Vec<OsString>>);

impl Keyword {
    pub fn is_of_a_copy(&self) -> bool {
        matches!(self.0.as_str(), "format" | "keep_format" | "range_only" | "limit")
    }

    fn refused(&self, why: impl Display) -> PyErr {
        failure::of_request(format!("{}: {why}", self.0))
    }

    fn switch(&self) -> PyResult<bool> {
        self.1.as_ref().map_or(Ok(true), |_| Err(self.refused("give True or False")))
    }

    fn paths(&self) -> PyResult<Vec<PathBuf>> {
        Ok(self.1.as_ref().ok_or_else(|| self.refused("give a value"))?.iter().map(PathBuf::from).collect())
    }

    fn each<T, E: Display>(&self, separators: &[char], parse: fn(&str) -> Result<T, E>) -> PyResult<Vec<T>> {
        let texts = Vec::from_iter(self.paths()?.iter().map(|value| value.display().to_string()));
        let parse = |text| parse(text).map_err(|why| self.refused(format!("invalid value '{text}': {why}")));
        texts.iter().flat_map(|text| text.split(separators)).map(parse).collect()
    }

    fn one<T, E: Display>(&self, parse: fn(&str) -> Result<T, E>) -> PyResult<Option<T>> {
        let mut values = self.each(&[], parse)?;
        if values.len() > 1 { Err(self.refused("give one value")) } else { Ok(values.pop()) }
    }
}

fn named<T: ValueEnum>(text: &str) -> Result<T, String> {
    let values = T::value_variants().iter().filter_map(T::to_possible_value);
    let names = Vec::from_iter(values.map(|value| value.get_name().to_owned()));
    T::from_str(text, true).map_err(|_| format!("give one of {}", names.join(", ")))
}

pub fn read(keywords: &[Keyword]) -> PyResult<CheckOptions> {
    let mut options = CheckOptions::default();
    for given in keywords {
        match given.0.as_str() {
            "spec" => options.spec = given.paths()?,
            "dialogue_stem" => options.dialogue_stem = given.paths()?,
            "stem" => options.stem = given.paths()?,
            "strict" => options.strict = given.switch()?,
            "dual_mono" => options.dual_mono = given.switch()?,
            "dialogue" => options.dialogue = given.switch()?,
            "multi_mono" => options.multi_mono = given.switch()?,
            "checksum" => options.checksum = given.switch()?,
            "ungated" => options.ungated = given.switch()?,
            "include_lfe" => options.include_lfe = given.switch()?,
            "target" => options.target = given.one(number)?,
            "true_peak" => options.true_peak = given.one(number)?,
            "label" => options.label = given.each(&[], FromStr::from_str)?,
            "channels" => options.channels = given.each(&[], FromStr::from_str)?,
            "from_" => options.from = given.one(FromStr::from_str)?,
            "to" => options.to = given.one(FromStr::from_str)?,
            "timecode" => options.timecode = given.one(FromStr::from_str)?,
            "track" => options.track = given.one(FromStr::from_str)?,
            "layout" => options.layout = given.one(FromStr::from_str)?,
            "vu_line_up" => options.vu_line_up = given.one(number)?,
            "cbs_gain" => options.cbs_gain = given.one(number)?,
            "cbs_average" => options.cbs_average = given.one(number)?,
            "integration_window" => options.integration_window = given.one(number)?,
            "range_window" => options.range_window = given.one(number)?,
            "lra_window" => options.lra_window = given.one(number)?,
            "lra_absolute_gate" => options.lra_absolute_gate = given.one(number)?,
            "lra_relative_gate" => options.lra_relative_gate = given.one(number)?,
            "lra_low" => options.lra_low = given.one(number)?,
            "lra_high" => options.lra_high = given.one(number)?,
            "ballistics" => options.ballistics = given.one(named)?.unwrap_or_default(),
            "meters" if given.1.is_none() => options.meters = vec![MeterName::All],
            "meters" => options.meters = given.each(&[','], named)?,
            "after_encoding" if given.1.is_none() => options.after_encoding = Some(Vec::new()),
            "after_encoding" => options.after_encoding = Some(given.each(&[','], FromStr::from_str)?),
            unknown => return Err(PyTypeError::new_err(format!("there is no option '{unknown}'"))),
        }
    }
    if options.track.is_some() && (options.multi_mono || !options.channels.is_empty()) {
        return Err(failure::of_request("track goes with neither channels nor multi_mono"));
    }
    Ok(options)
}

pub fn read_copying(keywords: &[Keyword]) -> PyResult<CopyingOptions> {
    let mut options = CopyingOptions::default();
    for given in keywords {
        match given.0.as_str() {
            "format" => options.format = given.one(FromStr::from_str)?,
            "keep_format" => options.keep_format = given.switch()?,
            "range_only" => options.range_only = given.switch()?,
            _ if given.1.is_none() => options.limit = number(USUAL_LIMIT_DB).ok(),
            _ => options.limit = given.one(number)?,
        }
    }
    Ok(options)
}
