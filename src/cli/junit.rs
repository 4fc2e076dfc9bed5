//! `--junit`: one test case for each entry, for a build server.

use crate::job::Measured;
use crate::standing::{self, Standing, Tally};
use loudline_meter::check::text::{level, markup_text, signed};
use loudline_meter::check::{Outcome, Report};
use std::time::Instant;

pub struct Suite {
    cases: String,
    tally: Tally,
    started: Instant,
}

/// GitLab shows only an element's text, and other readers only its message, so both are given.
fn fault(element: &str, kind: &str, message: &str) -> String {
    let message = markup_text(message);
    format!("<{element} type=\"{kind}\" message=\"{message}\">{message}</{element}>")
}

fn reasons(report: &Report) -> String {
    let unmet = report.verdicts().filter(|verdict| verdict.outcome() <= Outcome::NotAssessed);
    let mut reasons: Vec<String> = unmet
        .flat_map(|verdict| [Some(format!("{}.", verdict.sentence())), verdict.advice()])
        .flatten()
        .collect();
    reasons.extend(standing::refusal(report));
    if reasons.is_empty() {
        reasons.extend(standing::problems(report).into_iter().map(|finding| format!("{}.", finding.message)));
    }
    reasons.join(" ")
}

fn output(report: &Report) -> String {
    let figures = report.figures();
    let loudness = level(figures.integrated_lufs.or(figures.short_sound_lufs));
    let mut lines = vec![format!("{loudness} LUFS, {} dBTP", signed(figures.true_peak_dbtp))];
    lines.extend(report.verdicts().map(|verdict| verdict.sentence()));
    lines.extend(report.remarks_on_stems_and_encoding());
    lines.extend(
        report
            .findings()
            .into_iter()
            .filter(|finding| !finding.is_in_a_verdict)
            .map(|finding| finding.message),
    );
    format!(
        "<system-out>{}</system-out>",
        Vec::from_iter(lines.iter().map(|line| markup_text(line))).join("\n")
    )
}

impl Suite {
    pub fn new() -> Self {
        Self { cases: String::new(), tally: Tally::default(), started: Instant::now() }
    }

    /// What could not be assessed is a failure. A skipped test would leave the build green.
    pub fn add(&mut self, result: &Measured, standing: Standing) {
        let body = match (result, standing) {
            (Err(error), Standing::AlreadyThere) => {
                format!("<skipped message=\"{}\"/>", markup_text(error.cause()))
            }
            (Err(error), _) => fault("error", "unreadable", error.cause()),
            (Ok(report), Standing::Failed) => fault("failure", "fail", &reasons(report)) + &output(report),
            (Ok(report), Standing::NotAssessed) => {
                fault("failure", "not_assessed", &reasons(report)) + &output(report)
            }
            (Ok(report), _) => output(report),
        };
        self.add_case(&standing::title(result), standing, &body);
    }

    pub fn mark_partial(&mut self, reason: &str) {
        self.add_case("(interrupted)", Standing::Unreadable, &fault("error", "partial", reason));
    }

    fn add_case(&mut self, name: &str, standing: Standing, body: &str) {
        self.tally.add(standing);
        self.cases += &format!(
            "<testcase classname=\"loudline\" name=\"{}\" time=\"0\">{body}</testcase>\n",
            markup_text(name)
        );
    }

    pub fn xml(&self) -> String {
        let counts = format!(
            "name=\"loudline\" tests=\"{}\" failures=\"{}\" errors=\"{}\" time=\"{:.3}\"",
            self.tally.total(),
            self.tally.count(Standing::Failed) + self.tally.count(Standing::NotAssessed),
            self.tally.count(Standing::Unreadable),
            self.started.elapsed().as_secs_f64(),
        );
        format!(
            "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites {counts}>\n<testsuite {counts} skipped=\"{}\">\n{}</testsuite>\n</testsuites>\n",
            self.tally.count(Standing::AlreadyThere),
            self.cases
        )
    }
}
