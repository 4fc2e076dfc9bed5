//! The SHA-256 of an input's files.

use crate::check::{Error, ErrorKind, Input};
use crate::render::Checksum;
use loudline_analysis::names::path_text;
use sha2::{Digest, Sha256};
use std::fs::File;
use std::io::{self, BufRead, BufReader};
use std::path::Path;

fn sha256(path: &Path) -> io::Result<String> {
    if !path.metadata()?.is_file() {
        return Err(io::Error::other("only a file can be read twice"));
    }
    let (mut reader, mut hasher) = (BufReader::with_capacity(1 << 18, File::open(path)?), Sha256::new());
    while let bytes @ [_, ..] = reader.fill_buf()? {
        hasher.update(bytes);
        let count = bytes.len();
        reader.consume(count);
    }
    Ok(hasher.finalize().iter().map(|byte| format!("{byte:02x}")).collect())
}

pub fn of(input: &Input) -> Result<Vec<Checksum>, Error> {
    let checksum = |path: &Path| match sha256(path) {
        Ok(sha256) => Ok(Checksum { file_name: path_text(path.file_name().unwrap_or_default()), sha256 }),
        Err(cause) => Err(Error::new(ErrorKind::Unreadable, format!("it has no checksum: {cause}"))
            .about(input.name(), None)),
    };
    input.paths()?.into_iter().map(checksum).collect()
}
