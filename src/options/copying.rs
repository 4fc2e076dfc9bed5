//! How a corrected copy is to be made. The comments are the command's help, and the names are a promise.

use super::number;
use crate::check::{Check, CopyFormat, Error};
use clap::Args;

pub const COPIES: &str = "Corrected copies";

/// A limiter that is allowed with no figure may take this much.
pub const USUAL_LIMIT_DB: &str = "3";

#[derive(Args, Default)]
pub struct CopyingOptions {
    /// Write wav, flac, mp3, aac or opus, with the tags, and at the spec's rate and bit rate if it states them
    #[arg(long, value_name = "CODEC[:KBPS]", requires = "normalize", conflicts_with_all = ["keep_format", "stem"], help_heading = COPIES)]
    pub format: Option<CopyFormat>,
    /// Keep each file's own format, tags, picture and other tracks
    #[arg(long, requires = "normalize", help_heading = COPIES)]
    pub keep_format: bool,
    /// Change only what lies between --from and --to, and leave line-up and slate as they are
    #[arg(long, requires_all = ["normalize", "range"], help_heading = COPIES)]
    pub range_only: bool,
    /// Where no plain gain will do, let a true-peak limiter take up to this many dB off the peaks [default: 3]
    #[arg(long, value_name = "DB", value_parser = number, num_args = 0..=1, require_equals = true, default_missing_value = USUAL_LIMIT_DB, requires = "normalize", help_heading = COPIES)]
    pub limit: Option<f64>,
}

impl CopyingOptions {
    pub fn add_to(&self, mut check: Check) -> Result<Check, Error> {
        check.copying.keeps_format = self.keep_format;
        check.copying.is_range_only = self.range_only;
        check = self.format.into_iter().try_fold(check, Check::format)?;
        self.limit.into_iter().try_fold(check, Check::limit)
    }
}
