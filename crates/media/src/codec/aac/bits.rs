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
