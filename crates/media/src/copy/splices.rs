//! A file with some of its bytes replaced.

use crate::FileError;
use crate::io::source::Source;
use std::ops::Range;

const PIECE_BYTES: u64 = 256 << 10;

#[derive(Clone)]
pub enum Fill {
    Bytes(Vec<u8>),
    /// The bytes lie here in the spool.
    Spooled(Range<u64>),
}

#[derive(Clone)]
pub struct Splice {
    pub old: Range<u64>,
    pub new: Fill,
}

/// Bytes that take the place of as many others, so that nothing moves.
pub struct Overwrite {
    pub start: u64,
    pub bytes: Vec<u8>,
}

impl Splice {
    pub fn of(old: Range<u64>, bytes: Vec<u8>) -> Self {
        Self { old, new: Fill::Bytes(bytes) }
    }

    fn new_bytes(&self) -> u64 {
        match &self.new {
            Fill::Bytes(bytes) => bytes.len() as u64,
            Fill::Spooled(place) => place.end - place.start,
        }
    }

    pub fn keeps_its_size(&self) -> bool {
        self.new_bytes() == self.old.end - self.old.start
    }
}

pub struct Splices {
    list: Vec<Splice>,
    /// Where each ends in the new file.
    new_ends: Vec<u64>,
}

impl Splices {
    /// One that begins inside another is left out.
    pub fn new(mut list: Vec<Splice>) -> Self {
        list.sort_unstable_by_key(|splice| (splice.old.start, splice.old.end));
        list.dedup_by(|later, earlier| later.old.start < earlier.old.end);
        let mut splices = Self { list, new_ends: Vec::new() };
        splices.place();
        splices
    }

    /// Works out where each splice ends. Call this after [`Self::refill`].
    pub fn place(&mut self) {
        let (mut old_end, mut new_end) = (0, 0);
        self.new_ends.clear();
        for splice in &self.list {
            new_end += splice.old.start - old_end + splice.new_bytes();
            old_end = splice.old.end;
            self.new_ends.push(new_end);
        }
    }

    /// Gives the splice at `old` other bytes. Returns true if their number changes.
    pub fn refill(&mut self, old: &Range<u64>, bytes: Vec<u8>) -> bool {
        let found = self
            .list
            .binary_search_by_key(&(old.start, old.end), |splice| (splice.old.start, splice.old.end));
        let Ok(splice) = found.map(|index| &mut self.list[index]) else { return false };
        let is_resized = splice.new_bytes() != bytes.len() as u64;
        splice.new = Fill::Bytes(bytes);
        is_resized
    }

    /// Returns the old and the new end of the splice before the one with this index.
    fn ends_before(&self, index: usize) -> (u64, u64) {
        index.checked_sub(1).map_or((0, 0), |last| (self.list[last].old.end, self.new_ends[last]))
    }

    /// Returns where an old place comes to lie. One inside a splice goes to its start.
    pub fn moved(&self, old: u64) -> u64 {
        let index = self.list.partition_point(|splice| splice.old.end <= old);
        let (old_end, new_end) = self.ends_before(index);
        new_end.saturating_add(self.list.get(index).map_or(old, |next| old.min(next.old.start)) - old_end)
    }
}

pub struct Spliced<'a> {
    pub source: Source,
    pub spool: Source,
    pub splices: &'a Splices,
    /// These are in order, and do not overlap.
    pub overwrites: &'a [Overwrite],
    pub patched: Vec<u8>,
}

impl<'a> Spliced<'a> {
    pub fn new(source: Source, splices: &'a Splices, overwrites: &'a [Overwrite]) -> Self {
        Self { source, spool: Source::of_bytes(&[]), splices, overwrites, patched: Vec::new() }
    }

    pub fn length(&self) -> u64 {
        self.splices.moved(self.source.length().unwrap_or(0))
    }

    /// Returns the place in the old file that a new place comes from, or follows.
    pub fn old_place(&self, position: u64) -> u64 {
        let (old_end, new_end) =
            self.splices.ends_before(self.splices.new_ends.partition_point(|&end| end <= position));
        old_end + (position - new_end)
    }

    /// Returns some of the new file's bytes from the start of `wanted`, or none at its end.
    pub fn piece(&mut self, wanted: Range<u64>) -> Result<&[u8], FileError> {
        let index = self.splices.new_ends.partition_point(|&end| end <= wanted.start);
        let (start, mut count) = (self.old_place(wanted.start), (wanted.end - wanted.start).min(PIECE_BYTES));
        if let Some(next) = self.splices.list.get(index) {
            if let Some(offset) = start.checked_sub(next.old.start) {
                count = count.min(next.new_bytes() - offset);
                return Ok(match &next.new {
                    Fill::Bytes(bytes) => &bytes[offset as usize..][..count as usize],
                    Fill::Spooled(place) => {
                        self.spool.go_to(place.start + offset)?;
                        self.spool.consume(count)?
                    }
                });
            }
            count = count.min(next.old.start - start);
        }
        self.source.go_to(start)?;
        let bytes = self.source.consume(count)?;
        let end = start + bytes.len() as u64;
        let ahead = &self.overwrites
            [self.overwrites.partition_point(|over| over.start + over.bytes.len() as u64 <= start)..];
        if ahead.first().is_none_or(|over| over.start >= end) {
            return Ok(bytes);
        }
        bytes.clone_into(&mut self.patched);
        for over in ahead.iter().take_while(|over| over.start < end) {
            let (from, to) = (over.start.max(start), end.min(over.start + over.bytes.len() as u64));
            self.patched[(from - start) as usize..(to - start) as usize]
                .copy_from_slice(&over.bytes[(from - over.start) as usize..(to - over.start) as usize]);
        }
        Ok(&self.patched)
    }
}
