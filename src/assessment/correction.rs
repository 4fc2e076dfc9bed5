//! What became of a request for a corrected copy.

use loudline_analysis::time::{ShownClock, Stretch};
use loudline_analysis::timeline::Summary;

#[derive(Clone, Debug, PartialEq)]
pub enum Correction {
    /// The report that holds this is the copy's.
    Written(WrittenCopy),
    /// The report is the original's. `places` are where it needs the limiting.
    Refused { cause: String, limiting_db: Option<f64>, places: Vec<Stretch<ShownClock>> },
}

#[derive(Clone, Debug, PartialEq)]
pub struct WrittenCopy {
    pub original: String,
    pub files: Vec<String>,
    pub stem_count: usize,
    pub gain_db: f64,
    pub short_of_target_db: f64,
    /// The original's figures.
    pub before: Box<Summary>,
    pub limiting: Option<Limiting>,
    /// It is the original, byte for byte.
    pub is_plain_copy: bool,
    pub is_range_only: bool,
    pub is_another_generation: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Limiting {
    pub most_db: f64,
    /// The share of the programme's time in which the limiter was at work.
    pub percent: f64,
    pub places: Vec<Stretch<ShownClock>>,
    pub places_in_words: String,
}
