//! Bits, the highest first.

use std::ops::Range;

/// Reads zeros beyond the end, so that one check after a whole element is enough.
#[derive(Clone)]
pub struct Bits<'a> {
    bytes: &'a [u8],
    pub position: usize,
}

impl<'a> Bits<'a> {
    pub fn new(bytes: &'a [u8]) -> Self {
        Self { bytes, position: 0 }
    }

    /// Returns the next 32 bits, which stay unread.
    #[inline]
    pub fn peek(&self) -> u32 {
        let rest = self.bytes.get(self.position / 8..).unwrap_or_default();
        let word = rest.first_chunk().copied().unwrap_or_else(|| {
            let mut padded = [0; 8];
            padded[..rest.len()].copy_from_slice(rest);
            padded
        });
        (u64::from_be_bytes(word) << (self.position % 8) >> 32) as u32
    }

    /// Reads up to 32 bits.
    #[inline]
    pub fn read(&mut self, count: usize) -> usize {
        let value = u64::from(self.peek()) >> (32 - count);
        self.position += count;
        value as usize
    }

    pub fn flag(&mut self) -> bool {
        self.read(1) == 1
    }

    pub fn skip(&mut self, count: usize) {
        self.position += count;
    }

    pub fn align(&mut self) {
        self.position = self.position.next_multiple_of(8);
    }

    pub fn left(&self) -> usize {
        (8 * self.bytes.len()).saturating_sub(self.position)
    }

    pub fn has_overrun(&self) -> bool {
        self.position > 8 * self.bytes.len()
    }
}

#[derive(Default)]
pub struct BitWriter {
    bytes: Vec<u8>,
    /// The last `pending_count` bits of this are still to be stored.
    pending: u64,
    pending_count: usize,
}

impl BitWriter {
    /// Writes up to 32 bits.
    pub fn write(&mut self, value: usize, count: usize) {
        self.pending = self.pending << count | value as u64;
        self.pending_count += count;
        while self.pending_count >= 8 {
            self.pending_count -= 8;
            self.bytes.push((self.pending >> self.pending_count) as u8);
        }
    }

    pub fn copy(&mut self, from: &Bits, range: Range<usize>) {
        let mut bits = Bits { position: range.start, ..from.clone() };
        while bits.position < range.end {
            let count = (range.end - bits.position).min(32);
            self.write(bits.read(count), count);
        }
    }

    pub fn finish(mut self) -> Vec<u8> {
        self.write(0, 7);
        self.bytes
    }
}

/// Writes `count` bits over those from `position` on.
pub fn overwrite(bytes: &mut [u8], position: usize, count: usize, value: usize) {
    for (at, shift) in (position..).zip((0..count).rev()) {
        let mask = 0x80 >> (at % 8);
        bytes[at / 8] = bytes[at / 8] & !mask | if value >> shift & 1 == 1 { mask } else { 0 };
    }
}

/// The CRC-16 of MPEG audio and of ADTS, whose protected bits need not fill whole bytes.
pub struct MpegCrc(pub u16);

impl MpegCrc {
    pub fn new() -> Self {
        Self(0xffff)
    }

    /// Takes `count` bits from the start of `range`, with zeros for any beyond its end.
    pub fn take(&mut self, bytes: &[u8], range: Range<usize>, count: usize) {
        for at in range.start..range.start + count {
            let is_one = at < range.end && bytes.get(at / 8).is_some_and(|byte| byte << (at % 8) >= 0x80);
            self.0 = self.0 << 1 ^ if is_one == (self.0 >= 0x8000) { 0 } else { 0x8005 };
        }
    }
}
