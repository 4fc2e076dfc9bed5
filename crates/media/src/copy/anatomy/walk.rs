//! A walk through a file, and the ways to note what it finds.

use super::Anatomy;
use super::fields::{Form, Pointer, Table};
use crate::FileError;
use crate::copy::scope::{Packing, Scope};
use crate::copy::sound::Renewal;
use crate::copy::splices::Overwrite;
use crate::copy::{CopyError, Original};
use crate::io::source::Source;
use std::ops::Range;
use std::path::Path;

pub struct Walk<'a> {
    pub source: Source,
    pub scope: &'a Scope<'a>,
    pub anatomy: Anatomy,
}

/// Where a part of a track lies, and which of the track's packets it has.
pub struct PartPlace {
    pub place: Range<u64>,
    pub packets: Range<usize>,
}

impl Walk<'_> {
    pub fn length(&self) -> u64 {
        self.source.length().unwrap_or(0)
    }

    pub fn sound(&mut self, place: Range<u64>) {
        match self.anatomy.sound.last_mut() {
            Some(last) if last.end == place.start => last.end = place.end,
            _ => self.anatomy.sound.push(place),
        }
    }

    /// Notes the packets that change, and returns the parts of the last such track.
    pub fn find_packets(&mut self, original: &Original, path: &Path) -> Result<Vec<PartPlace>, CopyError> {
        let mut parts = Vec::new();
        for track in self.scope.tracks.iter().filter(|track| track.packing != Packing::Kept) {
            let (mut coded, mut count) = (original.packets_of(path, track.index)?, 0);
            parts.clear();
            loop {
                let (first, mut place) = (count, None::<Range<u64>>);
                while coded.next_packet()? {
                    let found = coded.leap()?;
                    place.get_or_insert(found.clone()).end = found.end;
                    self.sound(found);
                    count += 1;
                }
                parts.extend(place.map(|place| PartPlace { place, packets: first..count }));
                if !coded.next_part() {
                    break;
                }
            }
        }
        Ok(parts)
    }

    pub fn pointer(&mut self, place: Range<u64>, form: Form, from: u64, to: u64) {
        if self.scope.resizes() && place.end - place.start <= 8 {
            self.anatomy.pointers.push(Pointer { place, form, from, to });
        }
    }

    pub fn table(
        &mut self,
        place: Range<u64>,
        track: usize,
        write: impl Fn(Option<&Renewal>) -> Vec<u8> + 'static,
    ) {
        self.anatomy.tables.push(Table { place, track, write: Box::new(write) });
    }

    pub fn overwrite(&mut self, start: u64, bytes: Vec<u8>) {
        self.anatomy.overwrites.push(Overwrite { start, bytes });
    }

    /// Has `clean` take the claims out of these bytes, if they are stale. Returns the bytes as the copy has them.
    pub fn clean(&mut self, place: Range<u64>, clean: impl FnOnce(&mut [u8])) -> Result<Vec<u8>, FileError> {
        let old = self.source.bytes_at(place.clone())?;
        let mut new = old.clone();
        if self.scope.drops_claims {
            clean(&mut new);
        }
        let differs = |at: &usize| old[*at] != new[*at];
        if let Some((first, last)) = (0..old.len()).find(differs).zip((0..old.len()).rfind(differs)) {
            self.overwrite(place.start + first as u64, new[first..=last].to_vec());
        }
        Ok(new)
    }
}
