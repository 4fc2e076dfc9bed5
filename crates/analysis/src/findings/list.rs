//! The findings about one input.

use super::kinds::{Effect, Finding, FindingKind, Topic};

/// A file can repeat a fault without end, and the first few say enough.
const MAX_UNRELIABLE: usize = 8;

/// A pass says that all of the programme was measured with the right weights. So whoever feeds the engine also
/// lists what it did not feed, and the verdict reads that list.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Findings(Vec<Finding>);

impl Findings {
    /// Adds a finding, unless it is already there.
    pub fn add(&mut self, finding: impl Into<Finding>) {
        let finding = finding.into();
        let unreliable = self.0.iter().filter(|known| known.effect == Effect::Unreliable).count();
        let is_full = finding.effect == Effect::Unreliable && unreliable >= MAX_UNRELIABLE;
        if !is_full && !self.0.contains(&finding) {
            self.0.push(finding);
        }
    }

    pub fn include(&mut self, other: &Self) {
        self.extend(other.0.iter().cloned());
    }

    /// Takes on the findings about one part of the input, such as a track or a mono file.
    pub fn include_from(&mut self, part: &Topic, other: &Self) {
        self.extend(other.0.iter().map(|finding| finding.clone().about(part.clone())));
    }

    /// Returns the findings that rule out a pass.
    pub fn obstacles(&self) -> Self {
        Self(self.0.iter().filter(|finding| finding.rules_out_pass()).cloned().collect())
    }

    /// Returns them all, with those that rule out a pass first.
    pub fn iter(&self) -> impl Iterator<Item = &Finding> {
        let obstacles = self.0.iter().filter(|finding| finding.rules_out_pass());
        obstacles.chain(self.0.iter().filter(|finding| !finding.rules_out_pass()))
    }

    pub fn iter_mut(&mut self) -> impl Iterator<Item = &mut Finding> {
        self.0.iter_mut()
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn has(&self, kind: FindingKind) -> bool {
        self.0.iter().any(|finding| finding.detail.kind() == kind)
    }

    pub fn count(&self, effect: Effect) -> usize {
        self.0.iter().filter(|finding| finding.effect == effect).count()
    }
}

impl<F: Into<Finding>> Extend<F> for Findings {
    fn extend<I: IntoIterator<Item = F>>(&mut self, findings: I) {
        for finding in findings {
            self.add(finding);
        }
    }
}

impl<F: Into<Finding>> FromIterator<F> for Findings {
    fn from_iter<I: IntoIterator<Item = F>>(findings: I) -> Self {
        let mut all = Self::default();
        all.extend(findings);
        all
    }
}
