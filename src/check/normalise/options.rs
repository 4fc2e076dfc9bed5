//! How a corrected copy is made.

use crate::delivery::{Spec, Verdict};
use crate::render::atomic_file;
use loudline_analysis::names;
use loudline_analysis::quantity::Quantity;
use loudline_media::copy::{CopyFormat, FormatLimits};
use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

#[derive(Clone, Debug, Default)]
pub struct CopyOptions {
    pub keeps_format: bool,
    pub format: Option<CopyFormat>,
    pub is_range_only: bool,
    /// Each copy lies as far under its folder as its original does under this one.
    pub root: Option<PathBuf>,
    pub most_limiting_db: Option<f64>,
    /// The original of each copy that has been planned, by its place. The clones of a check share this.
    originals: Arc<Mutex<HashMap<String, PathBuf>>>,
}

impl CopyOptions {
    /// Returns the original's verdicts, less their limits on a format that the copy will not have.
    pub fn bearing_on_the_copy(&self, verdicts: &[Verdict]) -> Vec<Verdict> {
        use Quantity::*;
        let mut verdicts = verdicts.to_vec();
        for verdict in verdicts.iter_mut().filter(|_| self.format.is_some()) {
            verdict.checks.retain(|check| {
                !matches!(check.limit.quantity, SampleRate | Codec | BitDepth | BitRate | BitRateMode)
            });
        }
        verdicts
    }

    /// Returns false if the copy of another original has this name.
    pub fn claims(&self, original: &Path, copy: &Path) -> bool {
        let place = names::path_text(names::absolute(copy));
        let place = if cfg!(any(windows, target_os = "macos")) { place.to_lowercase() } else { place };
        let original = atomic_file::resolved(original);
        let mut originals = self.originals.lock().unwrap_or_else(PoisonError::into_inner);
        *originals.entry(place).or_insert(original.clone()) == original
    }

    /// Returns the folder for the copy of this file.
    pub fn folder_for(&self, original: &Path, folder: &Path) -> PathBuf {
        let own = names::absolute(original.parent().unwrap_or(original));
        let inner = self
            .root
            .as_ref()
            .and_then(|root| own.strip_prefix(root).ok())
            .filter(|inner| inner.is_relative());
        folder.components().chain(inner.into_iter().flat_map(Path::components)).collect()
    }
}

/// Returns what the first spec that speaks of each says about the format, whether it binds or advises.
pub fn format_limits(specs: &[Spec]) -> FormatLimits {
    let on =
        |quantity| specs.iter().flat_map(|spec| &spec.limits).filter(move |limit| limit.quantity == quantity);
    let allowed = |quantity| on(quantity).next().map_or(Vec::new(), |limit| limit.allowed.clone());
    FormatLimits {
        rates_hz: allowed(Quantity::SampleRate),
        depths: allowed(Quantity::BitDepth),
        min_kbps: on(Quantity::BitRate).find_map(|limit| limit.min),
        max_kbps: on(Quantity::BitRate).find_map(|limit| limit.max),
        wants_constant_bit_rate: on(Quantity::BitRateMode).next().is_some(),
    }
}
