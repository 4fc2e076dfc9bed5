//! How each result counts, and the tally at the end of a run.

use crate::job::Measured;
use loudline_meter::check::{Effect, ErrorKind, Finding, Outcome, Report, Verdict};
use std::fmt;

/// They are ordered to the worst.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Standing {
    /// Its corrected copy has been written before.
    AlreadyThere,
    Passed,
    /// There is no spec, or only that of a service, so there is nothing to pass.
    Measured,
    WithWarnings,
    NotAssessed,
    Failed,
    Unreadable,
}

impl Standing {
    pub fn of(result: &Measured) -> Self {
        let report = match result {
            Ok(report) => report,
            Err(error) if error.kind() == ErrorKind::AlreadyThere => return Self::AlreadyThere,
            Err(_) => return Self::Unreadable,
        };
        match worst_outcome(report) {
            _ if report.fails_on_a_warning() => Self::Failed,
            Some(Outcome::Fail) => Self::Failed,
            Some(Outcome::NotAssessed) => Self::NotAssessed,
            _ if refusal(report).is_some() => Self::Failed,
            _ if !problems(report).is_empty() => Self::WithWarnings,
            _ if report.verdicts().any(|verdict| verdict.outcome() == Outcome::Pass) => Self::Passed,
            _ => Self::Measured,
        }
    }

    /// Returns the end of a tally, for an album that stands so.
    pub fn of_the_album(self) -> &'static str {
        match self {
            Self::AlreadyThere | Self::Measured => "",
            Self::Passed => "; the album passed",
            Self::WithWarnings => "; the album has warnings",
            Self::NotAssessed | Self::Unreadable => "; the album was not assessed",
            Self::Failed => "; the album failed",
        }
    }

    pub fn is_a_problem(self) -> bool {
        !matches!(self, Self::Passed | Self::Measured | Self::AlreadyThere)
    }
}

pub fn worst_outcome(report: &Report) -> Option<Outcome> {
    report.verdicts().map(Verdict::outcome).min()
}

/// Returns the findings that someone should look at.
pub fn problems(report: &Report) -> Vec<Finding> {
    report.findings().into_iter().filter(|finding| finding.effect != Effect::Note).collect()
}

/// Returns why no corrected copy was written, if one was asked for.
pub fn refusal(report: &Report) -> Option<String> {
    report.correction().filter(|copy| copy.gain_db().is_none()).map(|copy| copy.sentence())
}

pub fn title(result: &Measured) -> String {
    match result {
        Ok(report) => report.title(),
        Err(error) => error.title().unwrap_or_default(),
    }
}

#[derive(Default)]
pub struct Tally([usize; 7]);

impl Tally {
    pub fn add(&mut self, standing: Standing) {
        self.0[standing as usize] += 1;
    }

    pub fn count(&self, standing: Standing) -> usize {
        self.0[standing as usize]
    }

    pub fn total(&self) -> usize {
        self.0.iter().sum()
    }
}

impl fmt::Display for Tally {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [there, passed, measured, warned, open, failed, unreadable] = self.0;
        let clean = match (passed, measured) {
            (_, 0) => format!("{passed} passed"),
            (0, _) => format!("{measured} measured"),
            _ => format!("{passed} passed, {measured} measured"),
        };
        write!(
            f,
            "{} checked: {clean}, {warned} with warnings, {failed} failed, {open} not assessed, {unreadable} unreadable",
            self.total() - there
        )?;
        if there > 0 { write!(f, "; {there} already there") } else { Ok(()) }
    }
}
