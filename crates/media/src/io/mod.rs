//! Bytes in and out: sources, the numbers in their headers, and temporary files.

pub mod bytes;
pub mod source;
pub mod temporary;
