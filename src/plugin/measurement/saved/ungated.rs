//! The slices behind Leq(m) and RMS: records of little-endian words, with zlib and then base64.

use base64::prelude::{BASE64_STANDARD, Engine};
use loudline_analysis::timeline::{MAX_SLICES, UngatedHistory};
use loudline_engine::meter::slice::{Cover, WHOLE};
use loudline_engine::meter::ungated::UngatedSlice;

/// The index less the one before, the cover, a flag for digital silence, the power, and the
/// M-weighted power or -1.
const WORDS: usize = 5;

pub fn encode(history: &UngatedHistory) -> Option<String> {
    let (mut bytes, mut previous) = (Vec::new(), 0);
    for (index, slice) in history.all() {
        let words: [u32; WORDS] = [
            (index - previous) as u32,
            u32::from(slice.cover.from) << 16 | u32::from(slice.cover.to),
            slice.has_digital_silence.into(),
            slice.power.to_bits(),
            slice.m_power.unwrap_or(-1.0).to_bits(),
        ];
        bytes.extend(words.into_iter().flat_map(u32::to_le_bytes));
        previous = index;
    }
    (!bytes.is_empty()).then(|| BASE64_STANDARD.encode(miniz_oxide::deflate::compress_to_vec_zlib(&bytes, 1)))
}

pub fn decode(text: &str) -> Option<UngatedHistory> {
    let packed = BASE64_STANDARD.decode(text).ok()?;
    let bytes =
        miniz_oxide::inflate::decompress_to_vec_zlib_with_limit(&packed, 4 * WORDS * MAX_SLICES).ok()?;
    let (mut history, mut index) = (UngatedHistory::default(), 0);
    for record in bytes.as_chunks::<4>().0.as_chunks::<WORDS>().0 {
        let [step, cover, silence, power, m_power] = record.map(u32::from_le_bytes);
        let cover = Cover { from: (cover >> 16) as u16, to: cover as u16 };
        let (power, m_power) = (f32::from_bits(power), f32::from_bits(m_power));
        if cover.from > cover.to || cover.to > WHOLE || !(0.0..1e20).contains(&power) || !m_power.is_finite()
        {
            return None;
        }
        index += i64::from(step.cast_signed());
        let m_power = Some(m_power).filter(|&power| power >= 0.0);
        history.put(index, UngatedSlice { cover, power, m_power, has_digital_silence: silence != 0 });
    }
    Some(history)
}
