//! A target and a ceiling that are given with no spec file, alone or in place of a spec's own.

use super::{Force, Limit, Spec};
use loudline_analysis::quantity::Quantity;

const TOLERANCE_LU: f64 = 0.5;

#[derive(Clone, Copy)]
pub struct GivenLevels {
    pub target_lufs: Option<f64>,
    pub true_peak_dbtp: Option<f64>,
}

impl GivenLevels {
    pub fn alone(self) -> Spec {
        Spec { name: "given".into(), title: "the given limits".into(), ..self.in_place_of(Spec::default()) }
    }

    pub fn in_place_of(self, mut spec: Spec) -> Spec {
        spec.title += " (modified)";
        if let Some(target_lufs) = self.target_lufs {
            move_target(&mut spec, target_lufs);
        }
        if let Some(max) = self.true_peak_dbtp {
            spec.limits.retain(|limit| limit.quantity != Quantity::TruePeak || limit.force == Force::Advice);
            spec.limits.insert(0, Limit::between(Quantity::TruePeak, Force::Binding, None, Some(max)));
        }
        spec
    }
}

/// The bounds that stand for a tolerance keep their distance from the target. Every other limit stays where it is.
fn move_target(spec: &mut Spec, target_lufs: f64) {
    let middle_lufs = spec.min_lufs.zip(spec.max_lufs).map(|(min, max)| min.midpoint(max));
    let shift_lu = spec.target_lufs.or(middle_lufs).map(|own_lufs| target_lufs - own_lufs);
    for bound in [&mut spec.min_lufs, &mut spec.max_lufs] {
        *bound = bound.zip(shift_lu).map(|(lufs, shift_lu)| lufs + shift_lu);
    }
    spec.target_lufs = Some(target_lufs);
    spec.loudest_track_lufs = spec.loudest_track_lufs.and(spec.target_lufs);
    spec.fallback.iter_mut().for_each(|fallback| fallback.target_lufs = target_lufs);
    if spec.min_lufs.or(spec.max_lufs).is_none() && spec.normalisation.is_none() {
        spec.tolerance_lu.get_or_insert(TOLERANCE_LU);
    }
    spec.judges_short_sounds = true;
}
