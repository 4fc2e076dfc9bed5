//! The words of an entry in the list of what to fix.

use super::{Words, capitalised};
use crate::assessment::fixes::{Fix, Trouble};
use loudline_analysis::findings::{Detail, Finding};
use loudline_analysis::quantity::Description;
use loudline_analysis::text::{level, signed, tenths};

pub struct FixWords {
    /// A word or two, with the channels.
    pub title: String,
    /// The level, and how far it is from where it should be, each with its unit. Either may be empty.
    pub level: String,
    pub distance: String,
    /// A whole sentence, with what to do.
    pub help: String,
}

fn title(finding: &Finding) -> String {
    if let Detail::LimitBroken { quantity, .. } | Detail::AdviceBroken { quantity, .. } = finding.detail {
        return quantity.description().label.to_owned();
    }
    finding.detail.kind().id().replace('_', " ")
}

fn distance(above: f64, step: &str) -> String {
    format!("{:.1} {step} {}", above.abs(), if above < 0.0 { "under" } else { "over" })
}

impl Words<'_> {
    pub fn fix(self, fix: &Fix) -> FixWords {
        let of_finding = |finding, level, distance| [title(finding), level, distance, self.finding(finding)];
        let [what, level, distance, help] = match &fix.trouble {
            Trouble::Finding { finding, has_own_value } => {
                let value = finding.detail.value().filter(|_| *has_own_value);
                let level = value.map(|(value, unit)| format!("{} {}", level(value), self.unit(unit)));
                of_finding(finding, level.unwrap_or_default(), String::new())
            }
            Trouble::Clipping { finding, peak_dbtp } => {
                of_finding(finding, signed(*peak_dbtp) + " dBTP", String::new())
            }
            Trouble::Breach { finding, check } => {
                let distance =
                    check.excess().map(|above| distance(above, check.limit.quantity.description().step));
                of_finding(finding, self.checked_value(check), distance.unwrap_or_default())
            }
            &Trouble::Over { quantity, level_db, max } => {
                let Description { label, unit, step, .. } = quantity.description();
                let (above, unit) = (tenths(level_db) - max, self.unit(unit));
                let help =
                    format!("bring the {label} here down by {above:.1} {step}, to {} {unit}", level(max));
                [label.to_owned(), format!("{} {unit}", signed(level_db)), distance(above, step), help]
            }
            Trouble::LoudPassage { lufs, raise_lu } => [
                "loud passage".to_owned(),
                format!("{} {}", level(*lufs), self.lufs),
                format!("raises I {raise_lu:.1} LU"),
                format!("without this passage, integrated loudness would be {raise_lu:.1} LU lower"),
            ],
            Trouble::FileDiffers => {
                ["file differs", "", "", "the checked file differs here from what was played"]
                    .map(str::to_owned)
            }
        };
        let channels = String::from_iter(fix.channels.iter().flat_map(|channel| [" ", channel.label()]));
        FixWords { title: capitalised(&what) + &channels, level, distance, help }
    }
}
