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

mod album;
mod builder;
mod correction;
mod error;
mod figures;
mod finding;
mod inputs;
mod normalise;
mod output;
mod page;
mod pipeline;
mod progress;
mod report;
mod sample;
mod spec;
mod verdict;

pub use crate::assessment::history::Moment;
pub use crate::assessment::{Encoded, MeterRow, StemFigures};
pub use crate::delivery::Outcome;
pub use album::Album;
pub use builder::Check;
pub use correction::Correction;
pub use error::{Error, ErrorKind};
pub use figures::{Dialogue, Figures};
pub use finding::Finding;
pub use inputs::input::Input;
pub use inputs::input::Part;
pub use inputs::search::Inputs;
pub use loudline_analysis::encoding::Encoding;
pub use loudline_analysis::findings::{Effect, FindingKind};
pub use loudline_analysis::time::timecode::{FrameRate, Place};
pub use loudline_media::copy::CopyFormat;
pub use loudline_media::{ChannelList, LossyCodec};
pub use output::{OutputFile, remove_temporary_files_and};
pub use page::Page;
pub use pipeline::feed::Feed;
pub use pipeline::files::{Decoded, decode};
pub use progress::{Progress, Stage};
pub use report::Report;
pub use sample::Sample;
pub use spec::Spec;
pub use verdict::{Limit, Verdict};

/// Numbers and names as every report shows them.
pub mod text {
    pub use crate::render::csv::{number as csv_number, text_field as csv_text};
    pub use loudline_analysis::names::{markup_text, printable};
    pub use loudline_analysis::text::{level, signed, time};
    /// What is said beside the detector's dialogue figures.
    pub const DIALOGUE_CAVEAT: &str = loudline_analysis::timeline::dialogue::CAVEAT;
}
