//! The standard's codebooks, as far as is needed to step over their words and to write a few.

use super::tables::{CODEBOOKS, CodebookTable};
use crate::codec::bits::{BitWriter, Bits};
use std::sync::LazyLock;

pub const SCALE_FACTOR_BOOK: usize = 0;
pub const ESCAPE_BOOK: usize = 11;

/// In the escape book, this size says that the real one follows.
const ESCAPE: i32 = 16;
const QUICK_BITS: usize = 9;
const STEP_BITS: usize = 12;

#[derive(Clone, Copy, Default)]
struct Word {
    /// The code, in the top bits.
    code: u32,
    length: u8,
    /// The spectral values that it stands for, or their sizes.
    values: [i8; 4],
    sign_bits: u8,
}

pub struct Codebook {
    /// The words, in the order of their codes.
    words: Vec<Word>,
    /// For each value of a code's first bits, the first word that can match.
    quick: Vec<u16>,
    /// For each value of more first bits, the length of that word with its signs, or 0 if it is long or has escapes.
    steps: Box<[u8; 1 << STEP_BITS]>,
    pub values_per_word: usize,
    has_escapes: bool,
}

pub fn codebook(number: usize) -> &'static Codebook {
    static BOOKS: LazyLock<Vec<Codebook>> = LazyLock::new(|| {
        CODEBOOKS.iter().enumerate().map(|(number, table)| Codebook::new(number, table)).collect()
    });
    &BOOKS[number]
}

impl Codebook {
    fn new(number: usize, table: &CodebookTable) -> Self {
        // An index is the values as the digits of a number in this base.
        let base = [121, 3, 3, 3, 3, 9, 9, 8, 8, 13, 13, 17][number];
        let values_per_word = [1, 4, 4, 4, 4, 2, 2, 2, 2, 2, 2, 2][number];
        let is_signed = matches!(number, 0..=2 | 5 | 6);
        let lengths =
            (1..).zip(table.counts).flat_map(|(length, &count)| std::iter::repeat_n(length, count.into()));
        let mut words = Vec::new();
        let mut code = 0_u32;
        for (length, &index) in lengths.zip(table.indices) {
            let mut word = Word { code, length, ..Word::default() };
            let mut digits = i32::from(index);
            for value in word.values[..values_per_word].iter_mut().rev() {
                *value = (digits % base - if is_signed { base / 2 } else { 0 }) as i8;
                word.sign_bits += u8::from(!is_signed && *value != 0);
                digits /= base;
            }
            words.push(word);
            code = code.wrapping_add(1 << (32 - length));
        }
        let first_for =
            |start: u32| words.partition_point(|word| word.code <= start << (32 - QUICK_BITS)) as u16 - 1;
        let quick = (0..1 << QUICK_BITS).map(first_for).collect();
        let has_escapes = number == ESCAPE_BOOK;
        let steps = Box::new(std::array::from_fn(|start| {
            let word =
                words[words.partition_point(|word| word.code <= (start as u32) << (32 - STEP_BITS)) - 1];
            let is_plain = usize::from(word.length) <= STEP_BITS
                && !(has_escapes && word.values.contains(&(ESCAPE as i8)));
            if is_plain { word.length + word.sign_bits } else { 0 }
        }));
        Self { words, quick, steps, values_per_word, has_escapes }
    }

    #[inline]
    fn word(&self, bits: &mut Bits) -> &Word {
        let ahead = bits.peek();
        let mut place = usize::from(self.quick[(ahead >> (32 - QUICK_BITS)) as usize]);
        if usize::from(self.words[place].length) > QUICK_BITS {
            place += self.words[place..].partition_point(|word| word.code <= ahead) - 1;
        }
        bits.skip(self.words[place].length.into());
        &self.words[place]
    }

    /// Steps over so many words, with their signs and escapes.
    pub fn skip(&self, words: usize, bits: &mut Bits) {
        let mut left = words;
        while left > 0 {
            // As many words as lie within one look ahead are passed by the table alone.
            let (ahead, mut used) = (bits.peek(), 0);
            let mut step = 0;
            while left > 0 && used <= 32 - STEP_BITS {
                step = usize::from(self.steps[(ahead << used >> (32 - STEP_BITS)) as usize]);
                if step == 0 {
                    break;
                }
                used += step;
                left -= 1;
            }
            bits.skip(used);
            if step == 0 {
                self.skip_slowly(bits);
                left -= 1;
            }
        }
    }

    fn skip_slowly(&self, bits: &mut Bits) {
        let word = self.word(bits);
        bits.skip(word.sign_bits.into());
        for _ in word.values.iter().filter(|&&size| self.has_escapes && i32::from(size) == ESCAPE) {
            read_escape(bits);
        }
    }

    pub fn read(&self, bits: &mut Bits, values: &mut [i32]) {
        let word = self.word(bits);
        for (value, &stored) in values.iter_mut().zip(&word.values) {
            let is_negative = word.sign_bits > 0 && stored != 0 && bits.flag();
            *value = if is_negative { -i32::from(stored) } else { stored.into() };
        }
        for value in values.iter_mut().filter(|value| self.has_escapes && value.abs() == ESCAPE) {
            *value = value.signum() * read_escape(bits);
        }
    }
}

fn read_escape(bits: &mut Bits) -> i32 {
    let ones = bits.peek().leading_ones().min(9) as usize;
    bits.skip(ones + 1);
    (ESCAPE << ones) + bits.read(ones + 4) as i32
}

/// Writes a pair in the escape book, which can hold any pair.
pub fn write_pair(pair: [i32; 2], out: &mut BitWriter) {
    let sizes = pair.map(|value| value.abs().min(ESCAPE) as i8);
    for word in codebook(ESCAPE_BOOK).words.iter().filter(|word| word.values[..2] == sizes) {
        out.write((word.code >> (32 - word.length)) as usize, word.length.into());
    }
    for value in pair.into_iter().filter(|&value| value != 0) {
        out.write(usize::from(value < 0), 1);
    }
    for size in pair.map(i32::abs).into_iter().filter(|&size| size >= ESCAPE) {
        let ones = size.ilog2() as usize - 4;
        out.write((2 << ones) - 2, ones + 1);
        out.write((size - (ESCAPE << ones)) as usize, ones + 4);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_book_is_a_complete_code_with_each_index_once() {
        for table in &CODEBOOKS {
            let share: u64 =
                (1..).zip(table.counts).map(|(length, &count)| u64::from(count) << (32 - length)).sum();
            assert_eq!(share, 1 << 32);
            let mut indices = table.indices.to_vec();
            indices.sort_unstable();
            assert!(indices.into_iter().eq(0..table.counts.iter().map(|&count| u16::from(count)).sum()));
        }
    }
}
