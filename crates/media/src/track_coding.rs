//! A track's codec, and how much coded audio has been read from it.

use loudline_analysis::encoding::Encoding;
use std::cell::Cell;
use std::rc::Rc;

/// MPEG audio pads some frames by up to this much, to keep a constant rate.
const PADDING_BYTES: usize = 4;

#[derive(Clone, Default)]
pub struct TrackCoding {
    pub codec: String,
    is_lossless: bool,
    pub bit_depth: Option<u32>,
    /// The track's reader keeps this up to date, unless ffmpeg has stated it.
    pub bits_per_second: Rc<Cell<Option<f64>>>,
    /// The bytes of the smallest packet and of the largest, if our own reader has read any.
    pub packet_bytes: Rc<Cell<Option<[usize; 2]>>>,
}

impl TrackCoding {
    pub fn lossless(codec: &str, bit_depth: u64) -> Self {
        let bit_depth = u32::try_from(bit_depth).ok().filter(|&bits| bits > 0);
        Self { codec: codec.to_owned(), is_lossless: true, bit_depth, ..Self::default() }
    }

    pub fn lossy(codec: &str) -> Self {
        Self { codec: codec.to_owned(), ..Self::default() }
    }

    /// Describes tracks that are played together. Where they differ, the poorest counts.
    pub fn of_all(codings: &[Self]) -> Self {
        let poorest = codings.iter().min_by_key(|coding| (coding.is_lossless, coding.bit_depth));
        let bits_per_second = codings.iter().map(|coding| coding.bits_per_second.get()).sum::<Option<f64>>();
        Self { bits_per_second: Rc::new(bits_per_second.into()), ..poorest.cloned().unwrap_or_default() }
    }

    fn has_constant_bit_rate(&self) -> Option<bool> {
        if self.is_lossless {
            return Some(self.codec == "pcm");
        }
        let [least, most] = self.packet_bytes.get()?;
        let is_even = most - least <= PADDING_BYTES;
        // AAC and Vorbis hold a constant rate only on average, so their packets cannot show that it varies.
        Some(is_even).filter(|_| is_even || !matches!(&*self.codec, "aac" | "vorbis"))
    }

    pub fn in_container(self, container: &str) -> Encoding {
        let mut encoding = Encoding::default();
        encoding.is_quicktime = container == "mov";
        let container = if encoding.is_quicktime { "mp4" } else { container };
        // MPEG audio with nothing around it is known by its layer.
        encoding.container = if container.is_empty() { self.codec.clone() } else { container.to_owned() };
        encoding.is_lossless = self.is_lossless;
        encoding.bit_depth = self.bit_depth;
        encoding.bit_rate_kbps = self.bits_per_second.get().map(|rate| (rate / 1e3).round());
        encoding.has_constant_bit_rate = self.has_constant_bit_rate();
        encoding.codec = self.codec;
        encoding
    }
}
