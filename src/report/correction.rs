//! What became of a request for a corrected copy.

use loudline_analysis::text::{signed, tenths};
use loudline_analysis::time::{ShownClock, Stretch};

#[derive(Clone, Debug, PartialEq)]
pub enum Correction {
    /// The report that holds this is the copy's.
    Written { original: String, files: Vec<String>, gain_db: f64, short_of_target_db: f64 },
    /// The report is the original's. `places` are where it needs the limiting.
    Refused { cause: String, limiting_db: Option<f64>, places: Vec<Stretch<ShownClock>> },
}

impl Correction {
    pub fn sentence(&self) -> String {
        match self {
            Self::Written { gain_db, short_of_target_db, .. } => {
                let copy = format!("A copy of the original, with a gain of {} dB", signed(*gain_db));
                match tenths(*short_of_target_db) {
                    0.0 => copy,
                    db if db > 0.0 => format!("{copy}; a limit keeps it {db:.1} dB under the target"),
                    db => format!("{copy}; a limit keeps it {:.1} dB over the target", -db),
                }
            }
            Self::Refused { cause, .. } => format!("No copy was written: {cause}"),
        }
    }
}
