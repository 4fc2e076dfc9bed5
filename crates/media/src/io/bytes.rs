//! Numbers in a header.

use crate::FileError;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Endian {
    Little,
    Big,
}

impl Endian {
    /// Returns the unsigned number in `width` bytes from `offset`.
    pub fn number(self, bytes: &[u8], offset: usize, width: usize) -> Result<u64, FileError> {
        let field =
            bytes.get(offset..offset + width).ok_or_else(|| FileError::damaged("a header is too short"))?;
        let shift_in = |number: u64, &byte: &u8| number << 8 | u64::from(byte);
        Ok(match self {
            Self::Little => field.iter().rev().fold(0, shift_in),
            Self::Big => field.iter().fold(0, shift_in),
        })
    }
}

/// Returns a four-character code as people write it.
pub fn code(bytes: &[u8]) -> String {
    format!("\"{}\"", bytes.escape_ascii())
}
