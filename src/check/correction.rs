use crate::assessment;
use crate::render::words::Words;

/// What became of a request for a corrected copy.
#[derive(Clone, Copy)]
pub struct Correction<'a>(pub(crate) &'a assessment::Correction);

impl Correction<'_> {
    /// Returns the copy's gain, or `None` if no copy was written.
    pub fn gain_db(self) -> Option<f64> {
        match self.0 {
            assessment::Correction::Written(copy) => Some(copy.gain_db),
            assessment::Correction::Refused(_) => None,
        }
    }

    /// Returns how far the peaks must come down before any gain will do.
    pub fn limiting_db(self) -> Option<f64> {
        match self.0 {
            assessment::Correction::Written(_) => None,
            assessment::Correction::Refused(refusal) => Some(refusal.needed_limiting()?.limiting_db()),
        }
    }

    /// Returns the [sentence](Self::sentence) in parts, with one fact or remedy in each.
    pub fn lines(self) -> Vec<String> {
        Words::COMMAND.correction_lines(self.0)
    }

    /// Returns what was written, or why nothing was.
    pub fn sentence(self) -> String {
        Words::COMMAND.correction(self.0)
    }
}
