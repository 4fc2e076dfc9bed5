//! The evidence as a project saves it: for each series, records of little-endian words, with zlib and then base64.

use base64::prelude::{BASE64_STANDARD, Engine};
use loudline_analysis::evidence::{Evidence, Observation, Series, Sign, Trace};
use loudline_analysis::signal::levels;
use loudline_analysis::timeline::MAX_SLICES;
use loudline_engine::meter::slice::{Cover, WHOLE};
use loudline_engine::meter::ungated::UngatedSlice;
use serde::{Deserialize, Serialize};

#[derive(Serialize, Deserialize)]
pub struct SavedSeries {
    sign: String,
    channel: Option<u8>,
    /// Each record has the slice's index less the one before, the cover and the amount.
    traces: String,
}

pub fn encode(evidence: &Evidence) -> Vec<SavedSeries> {
    let mut saved = Vec::new();
    for &(sign, name) in Sign::NAMED {
        for series in evidence.series().filter(|series| series.sign == sign) {
            let mut words = Vec::new();
            let mut previous = 0;
            for (index, Trace { cover, amount }) in evidence.traces(series, i64::MIN..i64::MAX) {
                words.extend([
                    (index - previous) as u32,
                    u32::from(cover.from) << 16 | u32::from(cover.to),
                    amount.to_bits(),
                ]);
                previous = index;
            }
            if !words.is_empty() {
                saved.push(SavedSeries {
                    sign: name.to_owned(),
                    channel: series.channel,
                    traces: pack(&words),
                });
            }
        }
    }
    saved
}

/// Returns `None` if the series is damaged, or is not of a programme with this many channels.
pub fn decode(saved: &SavedSeries, channels: usize) -> Option<Vec<Observation>> {
    let &(sign, _) = Sign::NAMED.iter().find(|(_, name)| *name == saved.sign)?;
    if saved.channel.is_some_and(|channel| usize::from(channel) >= channels) {
        return None;
    }
    let series = Series { sign, channel: saved.channel };
    let mut observations = Vec::new();
    let mut index = 0;
    for [step, cover, amount] in unpack(&saved.traces)? {
        index += i64::from(step.cast_signed());
        observations.push(Observation {
            index,
            series,
            trace: Trace { cover: read_cover(cover)?, amount: read_amount(amount)? },
        });
    }
    Some(observations)
}

/// Reads the field `ungated` of versions 2 and 3. Each record has the slice's index less the one before, the cover,
/// a flag for digital silence, the power, and the M-weighted power or -1.
pub fn decode_ungated(text: &str) -> Option<Vec<Observation>> {
    let mut observations = Vec::new();
    let mut index = 0;
    for [step, cover, silence, power, m_power] in unpack(text)? {
        index += i64::from(step.cast_signed());
        let slice = UngatedSlice {
            cover: read_cover(cover)?,
            power: read_amount(power)?,
            ac_power: None,
            m_power: read_amount(m_power),
            has_digital_silence: silence != 0,
        };
        observations.extend(levels::observations(index, slice));
    }
    Some(observations)
}

fn pack(words: &[u32]) -> String {
    let bytes: Vec<u8> = words.iter().flat_map(|word| word.to_le_bytes()).collect();
    BASE64_STANDARD.encode(miniz_oxide::deflate::compress_to_vec_zlib(&bytes, 1))
}

fn unpack<const WORDS: usize>(text: &str) -> Option<Vec<[u32; WORDS]>> {
    let packed = BASE64_STANDARD.decode(text).ok()?;
    let bytes =
        miniz_oxide::inflate::decompress_to_vec_zlib_with_limit(&packed, 4 * WORDS * MAX_SLICES).ok()?;
    let records = bytes.as_chunks::<4>().0.as_chunks::<WORDS>().0;
    Some(records.iter().map(|record| record.map(u32::from_le_bytes)).collect())
}

fn read_cover(word: u32) -> Option<Cover> {
    let cover = Cover { from: (word >> 16) as u16, to: word as u16 };
    (cover.from <= cover.to && cover.to <= WHOLE).then_some(cover)
}

fn read_amount(word: u32) -> Option<f32> {
    Some(f32::from_bits(word)).filter(|amount| (0.0..1e20).contains(amount))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_ungated_slices_of_earlier_versions_become_evidence() {
        let whole = u32::from(WHOLE);
        let text =
            pack(&[5, whole, 0, 0.25_f32.to_bits(), 0.5_f32.to_bits(), 2, whole, 1, 0, (-1_f32).to_bits()]);
        let read: Vec<_> = decode_ungated(&text)
            .unwrap()
            .iter()
            .map(|seen| (seen.index, seen.series.sign, seen.trace.amount))
            .collect();
        assert_eq!(
            read,
            [
                (5, Sign::Power, 0.25),
                (5, Sign::MPower, 0.5),
                (7, Sign::Power, 0.0),
                (7, Sign::DigitalSilence, 1.0)
            ]
        );
    }
}
