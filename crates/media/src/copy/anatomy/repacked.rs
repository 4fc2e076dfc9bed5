//! The new packets in their framing, kept on the disk until the copy is written.

use super::Pointer;
use crate::copy::splices::{Fill, Splice};
use crate::io::source::Source;
use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::ops::Range;
use std::path::Path;

pub struct Repacked {
    spool: BufWriter<File>,
    spooled_bytes: u64,
    splices: Vec<Splice>,
    /// The places that are pointed to, in order.
    targets: Vec<u64>,
}

impl Repacked {
    pub fn new(folder: &Path, pointers: &[Pointer]) -> io::Result<Self> {
        let mut targets = Vec::from_iter(pointers.iter().flat_map(|pointer| [pointer.from, pointer.to]));
        targets.sort_unstable();
        let spool = BufWriter::with_capacity(64 << 10, tempfile::tempfile_in(folder)?);
        Ok(Self { spool, spooled_bytes: 0, splices: Vec::new(), targets })
    }

    /// Packets that follow one another share a splice, so that memory does not grow with their number. One that is
    /// pointed to begins another.
    pub fn replace(&mut self, old: Range<u64>, bytes: &[u8]) -> io::Result<()> {
        self.spool.write_all(bytes)?;
        let new = self.spooled_bytes..self.spooled_bytes + bytes.len() as u64;
        self.spooled_bytes = new.end;
        let next_target = self.targets.get(self.targets.partition_point(|&target| target < old.start));
        match self.splices.last_mut() {
            Some(Splice { old: last, new: Fill::Spooled(spooled) })
                if last.end == old.start && next_target.is_none_or(|&target| target >= old.end) =>
            {
                (last.end, spooled.end) = (old.end, new.end);
            }
            _ => self.splices.push(Splice { old, new: Fill::Spooled(new) }),
        }
        Ok(())
    }

    pub fn finish(self) -> io::Result<(Vec<Splice>, Source)> {
        Ok((self.splices, Source::file(self.spool.into_inner().map_err(io::IntoInnerError::into_error)?)?))
    }
}
