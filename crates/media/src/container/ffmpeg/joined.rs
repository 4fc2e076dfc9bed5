//! Finds a second file joined on to the first. ffmpeg stops where the first one ends, and says nothing.

use crate::io::source::Source;
use loudline_analysis::findings::{Detail, Findings, Join};
use std::io;
use std::path::Path;

/// Formats, in ffprobe's words, whose first bytes come only once in a file.
const ONE_HEADER: [&str; 13] =
    ["ape", "asf", "au", "dsf", "flv", "iff", "ircam", "mpc", "mpc8", "rm", "sox", "tak", "tta"];

/// This many bytes do not repeat by chance, and are too few to hold a length.
const SIGNATURE_BYTES: usize = 8;
const PIECE_BYTES: usize = 1 << 16;

pub fn report_unmeasured(path: &Path, format_name: &str, findings: &mut Findings) -> io::Result<()> {
    if !ONE_HEADER.contains(&format_name) {
        return Ok(());
    }
    let mut source = Source::open(path)?;
    let signature = source.consume(SIGNATURE_BYTES as u64)?.to_vec();
    loop {
        let position = source.position();
        let piece = source.peek(PIECE_BYTES)?;
        if let Some(offset) = memchr::memmem::find(piece, &signature) {
            let start = position + offset as u64;
            findings.add(Detail::JoinedAudio { join: Join::FileAtByte(start) });
            return Ok(());
        }
        if piece.len() < PIECE_BYTES {
            return Ok(());
        }
        source.skip((PIECE_BYTES - SIGNATURE_BYTES) as u64)?;
    }
}
