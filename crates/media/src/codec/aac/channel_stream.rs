//! One channel of an element: `individual_channel_stream` in the standard.

use super::huffman::{ESCAPE_BOOK, SCALE_FACTOR_BOOK, codebook, write_pair};
use super::tables::Bands;
use crate::codec::bits::{BitWriter, Bits};

const RESERVED_BOOK: usize = 12;
const NOISE_BOOK: usize = 13;
const EIGHT_SHORT_WINDOWS: usize = 2;
const FRAME_VALUES: usize = 1024;

/// `ics_info`: how the spectrum is divided.
#[derive(Clone)]
pub struct Windows {
    is_short: bool,
    /// Where each band that is in use begins, and where the last one ends.
    band_edges: &'static [u16],
    /// The number of windows in each group.
    groups: Vec<usize>,
}

impl Windows {
    pub fn read(bits: &mut Bits, bands: &Bands) -> Option<Self> {
        let is_short = bits.read(3) == EIGHT_SHORT_WINDOWS;
        bits.skip(1);
        let mut groups = vec![1];
        if !is_short {
            let band_edges = bands.long.get(..=bits.read(6))?;
            let has_prediction = bits.flag();
            return (!has_prediction).then_some(Self { is_short, band_edges, groups });
        }
        let band_edges = bands.short.get(..=bits.read(4))?;
        for _ in 1..8 {
            if bits.flag() { *groups.last_mut()? += 1 } else { groups.push(1) }
        }
        Some(Self { is_short, band_edges, groups })
    }

    /// Returns the number of bands in all the groups together.
    pub fn bands(&self) -> usize {
        self.groups.len() * (self.band_edges.len() - 1)
    }
}

/// A band of one group of windows.
struct Band {
    book: usize,
    values: usize,
}

impl Band {
    fn has_values(&self) -> bool {
        (1..=ESCAPE_BOOK).contains(&self.book)
    }
}

struct Pulse {
    place: usize,
    size: i32,
}

/// A channel's `global_gain`, which all its scale factors count from.
pub struct GlobalGain {
    /// The position of its eight bits, which begin the channel.
    pub position: usize,
    /// The least and the most of it and its scale factors, or `None` if the channel is empty.
    pub span: Option<[i32; 2]>,
}

/// Copies a channel to `out`. `None` if it is corrupt.
///
/// Symphonia scales pulses wrongly. So they are added here, and the spectrum is coded again without them.
pub fn copy(
    bits: &mut Bits,
    common: Option<&Windows>,
    tables: &Bands,
    out: &mut BitWriter,
) -> Option<GlobalGain> {
    let start = bits.position;
    let global_gain = bits.read(8) as i32;
    let windows = common.cloned().or_else(|| Windows::read(bits, tables))?;
    let sections_start = bits.position;
    let bands = read_sections(bits, &windows)?;
    let scale_factors_start = bits.position;
    let gain = GlobalGain { position: start, span: span_of_scale_factors(bits, &bands, global_gain) };
    let scale_factors_end = bits.position;
    let pulses = read_pulses(bits, &windows, tables)?;
    let tools_start = bits.position;
    skip_noise_shaping(bits, &windows);
    let has_gain_control = bits.flag();
    if has_gain_control {
        return None;
    }
    if pulses.is_empty() {
        for band in bands.iter().filter(|band| band.has_values()) {
            let book = codebook(band.book);
            book.skip(band.values / book.values_per_word, bits);
        }
        out.copy(bits, start..bits.position);
        return Some(gain);
    }
    out.copy(bits, start..sections_start);
    for band in &bands {
        out.write(if band.has_values() { ESCAPE_BOOK } else { band.book }, 4);
        out.write(1, 5);
    }
    out.copy(bits, scale_factors_start..scale_factors_end);
    out.write(0, 1);
    out.copy(bits, tools_start..bits.position);
    recode_spectrum(bits, &bands, &pulses, out);
    Some(gain)
}

fn read_sections(bits: &mut Bits, windows: &Windows) -> Option<Vec<Band>> {
    let length_bits = if windows.is_short { 3 } else { 5 };
    let mut bands = Vec::with_capacity(windows.bands());
    for &group_windows in &windows.groups {
        let mut edges = windows.band_edges.windows(2);
        while edges.len() > 0 {
            let book = bits.read(4);
            if book == RESERVED_BOOK || bits.has_overrun() {
                return None;
            }
            loop {
                let length = bits.read(length_bits);
                for _ in 0..length {
                    let edge = edges.next()?;
                    bands.push(Band { book, values: group_windows * usize::from(edge[1] - edge[0]) });
                }
                if length < (1 << length_bits) - 1 {
                    break;
                }
            }
        }
    }
    Some(bands)
}

fn span_of_scale_factors(bits: &mut Bits, bands: &[Band], global_gain: i32) -> Option<[i32; 2]> {
    let (mut has_had_noise, mut factor, mut span) = (false, global_gain, None);
    for band in bands.iter().filter(|band| band.book != 0) {
        let mut difference = [0];
        if band.book == NOISE_BOOK && !has_had_noise {
            has_had_noise = true;
            bits.skip(9);
        } else {
            codebook(SCALE_FACTOR_BOOK).read(bits, &mut difference);
        }
        factor += if band.has_values() { difference[0] } else { 0 };
        // Intensity stereo takes its level from the other channel.
        if band.book <= NOISE_BOOK {
            let [least, most] = span.unwrap_or([global_gain; 2]);
            span = Some([least.min(factor), most.max(factor)]);
        }
    }
    span
}

fn read_pulses(bits: &mut Bits, windows: &Windows, tables: &Bands) -> Option<Vec<Pulse>> {
    let mut pulses = Vec::new();
    if bits.flag() {
        let count = bits.read(2) + 1;
        let mut place = usize::from(*tables.long.get(bits.read(6))?);
        for _ in 0..count {
            place += bits.read(5);
            pulses.push(Pulse { place, size: bits.read(4) as i32 });
        }
        if windows.is_short || place >= FRAME_VALUES {
            return None;
        }
    }
    Some(pulses)
}

fn skip_noise_shaping(bits: &mut Bits, windows: &Windows) {
    if !bits.flag() {
        return;
    }
    let [count, filter_bits, length_bits, order_bits] =
        if windows.is_short { [8, 1, 4, 3] } else { [1, 2, 6, 5] };
    for _ in 0..count {
        let filters = bits.read(filter_bits);
        let resolution_bits = if filters > 0 { 3 + bits.read(1) } else { 0 };
        for _ in 0..filters {
            bits.skip(length_bits);
            let order = bits.read(order_bits);
            if order > 0 {
                bits.skip(1);
                let coefficient_bits = resolution_bits - bits.read(1);
                bits.skip(order * coefficient_bits);
            }
        }
    }
}

fn recode_spectrum(bits: &mut Bits, bands: &[Band], pulses: &[Pulse], out: &mut BitWriter) {
    const MAX_SIZE: i32 = 8191;
    let mut start = 0;
    for band in bands {
        if band.has_values() {
            let (book, mut values) = (codebook(band.book), vec![0; band.values]);
            for word in values.chunks_mut(book.values_per_word) {
                book.read(bits, word);
            }
            for pulse in pulses {
                if let Some(value) = pulse.place.checked_sub(start).and_then(|place| values.get_mut(place)) {
                    *value += if *value > 0 { pulse.size } else { -pulse.size };
                }
            }
            for pair in values.as_chunks::<2>().0 {
                write_pair(pair.map(|value| value.clamp(-MAX_SIZE, MAX_SIZE)), out);
            }
        }
        start += band.values;
    }
}
