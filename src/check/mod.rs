//! Checks a file or some samples as the `loudline` command does. It needs the feature `check`.
//!
//! ```no_run
//! use loudline_meter::check::{Check, Spec};
//!
//! let report = Check::new().spec(Spec::find("ebu-r128")?).file("mix.wav")?;
//! println!("{:?} LUFS", report.figures().integrated_lufs);
//! println!("{}", report.verdict().expect("a spec was given").sentence());
//! # Ok::<(), loudline_meter::check::Error>(())
//! ```

mod after_encoding;
mod album;
mod builder;
mod checksum;
mod correction;
mod cut;
mod dialogue_stem;
mod error;
mod feed;
mod figures;
mod files;
mod finding;
mod inputs;
mod multi_mono;
mod normalise;
mod output;
mod page;
mod progress;
mod report;
mod sample;
mod short_names;
mod source;
mod spec;
mod stages;
mod stem_sum;
mod stems;
mod verdict;

pub use crate::delivery::Outcome;
pub use crate::report::history::Moment;
pub use crate::report::{Encoded, MeterRow, StemFigures};
pub use album::Album;
pub use builder::Check;
pub use correction::Correction;
pub use error::{Error, ErrorKind};
pub use feed::Feed;
pub use figures::{Dialogue, Figures};
pub use files::{Decoded, Part, decode};
pub use finding::Finding;
pub use inputs::Inputs;
pub use loudline_analysis::encoding::Encoding;
pub use loudline_analysis::findings::{Effect, FindingKind};
pub use loudline_analysis::time::timecode::{FrameRate, Place};
pub use loudline_media::{ChannelList, LossyCodec};
pub use output::{OutputFile, remove_temporary_files_and};
pub use page::Page;
pub use progress::{Progress, Stage};
pub use report::Report;
pub use sample::Sample;
pub use source::Input;
pub use spec::Spec;
pub use verdict::{Limit, Verdict};

/// Numbers and names as every report shows them.
pub mod text {
    pub use crate::report::csv::{number as csv_number, text_field as csv_text};
    pub use loudline_analysis::names::printable;
    pub use loudline_analysis::text::{level, signed, time};
    /// What is said beside the detector's dialogue figures.
    pub const DIALOGUE_CAVEAT: &str = loudline_analysis::timeline::dialogue::CAVEAT;
}
