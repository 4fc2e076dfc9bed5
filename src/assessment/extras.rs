//! What the command can measure beside a file: the file after encoding, and its stems.

/// An encoder does not follow a gain exactly, so the ceiling leaves this much.
const MARGIN_DB: f64 = 0.1;

/// The true peak after one lossy codec.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Encoded {
    /// The codec's name, such as `aac`.
    pub codec: &'static str,
    /// The bit rate that the encoder was given, for all the channels together.
    pub bit_rate_kbps: u32,
    /// The true peak of the decoded audio. Silence has none.
    pub true_peak_dbtp: Option<f64>,
    /// The true peak that the file may have, by plain gain, for that to stay under 0 dBTP.
    pub ceiling_dbtp: Option<f64>,
}

/// One stem's own figures.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct StemFigures {
    /// The name of its file.
    pub name: String,
    /// The loudness of all of it.
    pub integrated_lufs: Option<f64>,
    /// The true peak of all of it.
    pub true_peak_dbtp: Option<f64>,
}

#[derive(Clone, Default, PartialEq)]
pub struct Extras {
    pub encoded: Vec<Encoded>,
    pub stems: Vec<StemFigures>,
    pub do_stems_add_up: Option<bool>,
}

impl Extras {
    pub fn with_ceilings(mut self, own_peak_dbtp: Option<f64>) -> Self {
        for encoded in &mut self.encoded {
            let rise_db =
                encoded.true_peak_dbtp.zip(own_peak_dbtp).map(|(after, before)| (after - before).max(0.0));
            encoded.ceiling_dbtp = rise_db.map(|rise_db| (-10.0 * (rise_db + MARGIN_DB)).floor() / 10.0);
        }
        self
    }
}
