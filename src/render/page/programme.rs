//! One programme's section of the page.

use super::{facts, svg};
use crate::assessment::charts::Charts;
use crate::assessment::{Assessment, Correction, MeterRow};
use crate::delivery::{LimitCheck, Outcome, Verdict};
use crate::render::Entry;
use crate::render::words::{Words, capitalised};
use askama::Template;
use loudline_analysis::findings::{Effect, Finding};
use loudline_analysis::text;

const NOTES: &str = "Notes";

#[derive(Template)]
#[template(path = "programme.html")]
pub struct Programme<'a> {
    title: String,
    entry: &'a Entry,
    assessment: &'a Assessment,
    words: Words<'a>,
    /// Several streaming services share a table, and each other verdict has its own.
    services: Vec<&'a Verdict>,
    verdicts: Vec<&'a Verdict>,
    facts: Vec<[String; 2]>,
    charts: Option<&'a Charts>,
    meters: Vec<MeterRow>,
}

impl<'a> Programme<'a> {
    pub fn of(title: String, entry: &'a Entry, assessment: &'a Assessment, words: Words<'a>) -> Self {
        let (mut services, verdicts) = Verdict::services_apart(&assessment.verdicts);
        services.extend(assessment.services.iter().filter(|service| service.outcome == Outcome::Normalised));
        let facts = facts::rows(&title, &entry.heading, assessment);
        let charts = entry.charts.as_ref().filter(|_| assessment.summary.max_momentary_lufs.is_some());
        Self {
            title,
            entry,
            assessment,
            words,
            services,
            verdicts,
            facts,
            charts,
            meters: assessment.meters.rows(),
        }
    }

    /// Each has an outcome, a sentence and any advice.
    fn banners(&self) -> Vec<(Outcome, String, Option<String>)> {
        let (words, mut banners) = (self.words, Vec::new());
        for verdict in &self.verdicts {
            // What a further gain would do is of no use to whoever gets a file that passes.
            let advice = words.advice(verdict).filter(|_| verdict.outcome != Outcome::Pass);
            banners.push((verdict.outcome, words.verdict(verdict), advice));
        }
        if let Some(refused @ Correction::Refused(_)) = &self.entry.heading.correction {
            banners.push((Outcome::Fail, words.correction(refused), None));
        }
        banners.extend(
            words.remark_on_regions(self.assessment).map(|remark| (Outcome::NotAssessed, remark, None)),
        );
        banners
    }

    /// A pass with warnings has the colour of a doubt, so that nobody reads no further.
    fn colour_of(&self, outcome: Outcome) -> &'static str {
        let has_warnings = self.lists().iter().any(|(name, _)| *name != NOTES);
        if has_warnings && outcome != Outcome::Fail { Outcome::NotAssessed } else { outcome }.id()
    }

    /// A finding has the weight that the verdict gives it, so that the banner's count is that of the list.
    fn lists(&self) -> Vec<(&'static str, Vec<&Finding>)> {
        let list_of = |finding: &Finding| match self
            .assessment
            .verdict()
            .map_or(Some(finding.effect), |verdict| verdict.weigh(finding))
        {
            Some(Effect::Warning) => "Warnings",
            Some(Effect::Note) | None => NOTES,
            Some(_) => "Doubts",
        };
        let list = |name| {
            (
                name,
                Vec::from_iter(
                    self.assessment.beside_the_verdicts().filter(|finding| list_of(finding) == name),
                ),
            )
        };
        ["Doubts", "Warnings", NOTES].map(list).into_iter().filter(|(_, list)| !list.is_empty()).collect()
    }

    /// Returns the worst places of a limit, each with its level, or else its first places.
    fn places_of(&self, verdict: &Verdict, check: &LimitCheck) -> String {
        let timebase = &verdict.timebase;
        let worst = Vec::from_iter(self.charts.iter().flat_map(|charts| charts.overs_of(check)).take(8).map(
            |over| {
                format!(
                    "{} ({})",
                    timebase.label(timebase.show_start(over.place)),
                    text::signed(over.level_db)
                )
            },
        ));
        match &worst[..] {
            // Word joiners keep a range on one line.
            [] | [_] => format!("At {}", timebase.list(&check.broken, 12).replace('–', "\u{2060}–\u{2060}")),
            _ => format!("Worst at {}", worst.join(", ")),
        }
    }

    fn remarks_on(&self, region: &Assessment) -> Option<String> {
        let verdict = region.verdict().filter(|verdict| verdict.outcome != Outcome::Pass);
        let mut remarks = Vec::from_iter(verdict.map(|verdict| self.words.verdict(verdict)));
        remarks.extend(region.beside_the_verdicts().map(|finding| self.words.finding(finding)));
        (!remarks.is_empty()).then(|| remarks.join(". "))
    }

    fn most_values_of_a_meter(&self) -> Option<usize> {
        self.meters.iter().map(|row| row.values.len()).max()
    }

    /// Returns how far the section must shrink to print on one sheet of A4 or Letter. The page has no script to
    /// measure it with, so this goes by the printed heights of its parts, in pixels.
    pub fn share_that_fits_a_sheet(&self, rows_above: usize) -> f64 {
        let [sheet, row, line, heading, block, graph] = [980, 19, 24, 26, 56, 260];
        let table = |rows: usize| if rows == 0 { 0 } else { heading + row * (rows + 2) };
        let rows_of =
            |verdict: &Verdict| verdict.checks.iter().map(|check| 1 + check.broken.len().min(1)).sum();
        let regions = self
            .assessment
            .regions
            .iter()
            .map(|region| 1 + usize::from(self.remarks_on(&region.assessment).is_some()));
        let height = 80
            + line * rows_above
            + self
                .banners()
                .iter()
                .map(|(.., advice)| block + line * usize::from(advice.is_some()))
                .sum::<usize>()
            + self.lists().iter().map(|(_, list)| heading + line * list.len()).sum::<usize>()
            + self.verdicts.iter().map(|verdict| table(rows_of(verdict))).sum::<usize>()
            + [
                self.services.len(),
                regions.sum(),
                self.meters.len(),
                2 * self.entry.heading.correction.iter().len(),
            ]
            .map(table)
            .iter()
            .sum::<usize>()
            + row * self.facts.len()
            + block * facts::figures(self.assessment).len()
            + line
                * (self.words.extras(&self.assessment.extras).len()
                    + self.assessment.summary.dialogue.iter().len())
            + graph * self.charts.iter().len();
        (sheet as f64 / height as f64).clamp(0.5, 1.0)
    }
}
