//! How much a finding weighs.

use super::Spec;
use loudline_analysis::findings::{Effect, Finding};

/// Returns what a finding means under a spec, or under none. It is `None` if the spec passes over it.
pub fn weigh(finding: &Finding, spec: Option<&Spec>, is_strict: bool) -> Option<Effect> {
    let kind = finding.detail.kind();
    match finding.effect {
        // No spec can waive what was not measured, or a limit of its own.
        Effect::Incomplete | Effect::Unreliable | Effect::Fails => Some(finding.effect),
        _ if spec.is_some_and(|spec| spec.ignore.contains(&kind)) => None,
        _ if spec.is_some_and(|spec| spec.fail_on.contains(&kind)) => Some(Effect::Fails),
        Effect::Warning if is_strict => Some(Effect::Fails),
        usual => Some(usual),
    }
}
