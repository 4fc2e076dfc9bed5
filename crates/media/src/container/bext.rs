//! The start time and the loudness that a Broadcast WAV states (EBU Tech 3285 version 2).

use crate::Start;
use loudline_analysis::findings::Detail;
use loudline_analysis::quantity::Quantity;
use loudline_analysis::timeline::Summary;

const TIME_REFERENCE_AT: usize = 338;
const VERSION_AT: usize = 346;
pub const VALUES_AT: usize = 412;
pub const FIXED_BYTES: usize = 602;
const UNSET: i16 = 0x7fff;

/// The loudness fields in the chunk's order, each with the difference that Tech 3341 and 3342 allow between
/// meters.
const FIELDS: [(Quantity, f64); 5] = [
    (Quantity::Integrated, 0.2),
    (Quantity::Range, 1.0),
    (Quantity::TruePeak, 0.4),
    (Quantity::MaxMomentary, 0.2),
    (Quantity::MaxShortTerm, 0.2),
];

fn in_order(summary: &Summary) -> [Option<f64>; 5] {
    [
        summary.integrated_lufs,
        summary.range_lu(),
        summary.true_peak_dbtp,
        summary.max_momentary_lufs,
        summary.max_short_term_lufs,
    ]
}

pub fn start(chunk: &[u8], rate_hz: u32) -> Option<Start> {
    let frames = u64::from_le_bytes(*chunk.get(TIME_REFERENCE_AT..)?.first_chunk()?);
    // Some writers fill the field with ones. A week is more than any clock counts.
    let since_midnight_s = Some(frames as f64 / f64::from(rate_hz)).filter(|&s| s < 7.0 * 86_400.0)?;
    Some(Start { since_midnight_s, rate: None })
}

/// Returns a chunk's body that says only when the file starts.
pub fn blank(start_frames: u64) -> Vec<u8> {
    let mut body = vec![0; FIXED_BYTES];
    body[TIME_REFERENCE_AT..][..8].copy_from_slice(&start_frames.to_le_bytes());
    unset_loudness(&mut body);
    body
}

/// Returns false if the body is too short to state a loudness.
pub fn unset_loudness(body: &mut [u8]) -> bool {
    let Some(values) = body.get_mut(VALUES_AT..VALUES_AT + 10) else { return false };
    values.copy_from_slice(&loudness_bytes(&Summary::default()));
    body[VERSION_AT..][..2].copy_from_slice(&2_u16.to_le_bytes());
    true
}

/// Returns the five values. Halves round away from zero, and one beyond the field's range is unset.
pub fn loudness_bytes(summary: &Summary) -> Vec<u8> {
    let hundredths =
        |value: Option<f64>| value.map(|value| (value * 100.0).round()).filter(|value| value.abs() <= 9999.0);
    in_order(summary)
        .into_iter()
        .flat_map(|value| hundredths(value).map_or(UNSET, |value| value as i16).to_le_bytes())
        .collect()
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct StoredLoudness([Option<f64>; 5]);

impl StoredLoudness {
    pub(super) fn parse(chunk: &[u8]) -> Option<Self> {
        let (fields, _) = chunk.get(VALUES_AT..VALUES_AT + 10)?.as_chunks();
        let version = u16::from_le_bytes([chunk[VERSION_AT], chunk[VERSION_AT + 1]]);
        let values: [i16; 5] = std::array::from_fn(|n| i16::from_le_bytes(fields[n]));
        // Some writers claim version 2 and leave zeros.
        (version >= 2 && values != [0; 5])
            .then(|| Self(values.map(|value| (value != UNSET).then(|| f64::from(value) / 100.0))))
    }

    /// Returns a finding for each stored value that the measurement contradicts.
    pub fn disagreements(&self, summary: &Summary) -> Vec<Detail> {
        let mut found = Vec::new();
        for ((stated, measured), (quantity, tolerance)) in
            self.0.into_iter().zip(in_order(summary)).zip(FIELDS)
        {
            if let (Some(stated), Some(measured)) = (stated, measured)
                && (stated - measured).abs() > tolerance
            {
                found.push(Detail::StatedLoudness { quantity, stated, measured });
            }
        }
        found
    }
}
