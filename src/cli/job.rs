//! What one run of the command works on.

use crate::arguments::Arguments;
use indicatif::ProgressBar;
use loudline_meter::check::{Check, Error, Input, Part, Report};
use std::ops::ControlFlow;

pub type Measured = Result<Report, Error>;

/// What some results are of.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Scope {
    /// A file has a result for each of its mixes.
    File,
    Album,
}

/// Shows results. It breaks once no output is left open.
pub type Show<'a> = &'a mut dyn FnMut(&[Measured], Scope) -> ControlFlow<()>;

pub struct Job<'a> {
    pub arguments: &'a Arguments,
    pub check: Check,
    pub inputs: &'a [Input],
    pub parts: &'a [Part],
    pub progress: &'a ProgressBar,
}
