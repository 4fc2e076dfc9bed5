//! Writes the original's bytes again, with new sound and with all that must follow from that.

use super::anatomy::{self, Anatomy, Repacked};
use super::draft::write_at;
use super::scope::{Packing, Scope};
use super::splices::{Splice, Spliced, Splices};
use super::{Change, CopyError, Draft, Method, Original, Watch, sound};
use crate::FileError;
use crate::container::bext;
use crate::io::source::Source;
use std::fs::File;
use std::io::{BufWriter, Seek, SeekFrom, Write};
use std::path::Path;

/// The copy as far as it has been written.
struct Output<'a> {
    file: BufWriter<File>,
    spliced: Spliced<'a>,
    written_bytes: u64,
}

impl Output<'_> {
    fn copy_until(&mut self, end: u64, watch: impl Fn() -> std::io::Result<()>) -> Result<(), CopyError> {
        while self.written_bytes < end {
            let piece = self.spliced.piece(self.written_bytes..end)?;
            if piece.is_empty() {
                return Err(CopyError::input_changed());
            }
            self.file.write_all(piece)?;
            self.written_bytes += piece.len() as u64;
            watch()?;
        }
        Ok(())
    }

    /// Puts bytes in the place of as many of the original's.
    fn replace(&mut self, old_start: u64, bytes: &[u8]) -> Result<(), CopyError> {
        let start = self.spliced.splices.moved(old_start);
        self.copy_until(start, || Ok(()))?;
        let end = self.written_bytes.max(start + bytes.len() as u64);
        if start == self.written_bytes {
            self.file.write_all(bytes)?;
        } else {
            self.file.flush()?;
            write_at(self.file.get_ref(), start, bytes)?;
            self.file.seek(SeekFrom::Start(end))?;
        }
        self.written_bytes = end;
        Ok(())
    }
}

impl Original {
    /// Makes a copy that is the same byte for byte.
    pub fn plain_copy(&self, changes: usize, folder: &Path, watch: Watch) -> Result<Draft, CopyError> {
        let draft = self.write(&Scope::default(), &Anatomy::default(), 0, folder, watch)?;
        Ok(draft.made_by(vec![Method::Unchanged; changes]))
    }

    /// Makes a copy with these changes. Each file of a programme needs its own `seed` for the dither.
    pub fn copy(
        &self,
        changes: &[Change],
        seed: u64,
        folder: &Path,
        watch: Watch,
    ) -> Result<Draft, CopyError> {
        let scope = self.scope(changes)?;
        let draft = self.write(&scope, &anatomy::of(self, &self.path, &scope)?, seed, folder, watch)?;
        let method = |change: &Change| {
            let tracks = scope
                .tracks
                .iter()
                .filter(|track| change.channels.iter().any(|place| place.track == track.index));
            let methods = tracks
                .map(|track| track.method)
                .filter(|&method| !change.is_nothing() || method == Method::Encoded);
            methods.max().unwrap_or(Method::Unchanged)
        };
        Ok(draft.made_by(changes.iter().map(method).collect()))
    }

    fn write(
        &self,
        scope: &Scope,
        anatomy: &Anatomy,
        seed: u64,
        folder: &Path,
        watch: Watch,
    ) -> Result<Draft, CopyError> {
        let seed_of = |index: usize| seed.wrapping_add(index as u64);
        let renewals =
            scope.tracks.iter().map(|track| sound::renew(self, track, seed_of(track.index), folder, watch));
        let mut renewals = renewals.collect::<Result<Vec<_>, _>>()?;
        let mut repacked = Repacked::new(folder, &anatomy.pointers)?;
        anatomy::repack(self, scope, anatomy, &mut renewals, &mut repacked)?;
        let (mut list, spool) = repacked.finish()?;
        list.extend(anatomy.mends.iter().cloned());
        list.extend(
            anatomy
                .tables
                .iter()
                .map(|table| Splice::of(table.place.clone(), (table.write)(Some(&renewals[table.track])))),
        );
        if let Some(part) = anatomy.immovable.filter(|_| !list.iter().all(Splice::keeps_its_size)) {
            return Err(CopyError::cannot_keep(format!(
                "the sound changes its size, and {part} would point to the wrong bytes"
            )));
        }
        let splices = with_pointers(list, anatomy)?;

        let (mut draft, file) = Draft::new(folder)?;
        let source = Source::open(&self.path).map_err(FileError::from)?;
        let spliced = Spliced { spool, ..Spliced::new(source, &splices, &anatomy.overwrites) };
        let mut output = Output { file: BufWriter::with_capacity(64 << 10, file), spliced, written_bytes: 0 };
        let mut overloads = Vec::from_iter(renewals.iter().map(|renewal| renewal.overload));
        for track in scope.tracks.iter().filter(|track| track.packing == Packing::InPlace) {
            let put = |start, bytes: &[u8]| output.replace(start, bytes);
            overloads.push(sound::in_place(self, track, seed_of(track.index), put, watch)?);
        }
        output.copy_until(output.spliced.length(), || watch(u64::MAX))?;
        output.file.flush()?;
        // One checksum can lie inside another's bytes, and the inner ones come first.
        for checksum in &anatomy.checksums {
            let over = splices.moved(checksum.over.start)..splices.moved(checksum.over.end);
            let bytes = checksum.kind.of(&mut Source::open(draft.path())?, over)?;
            write_at(output.file.get_ref(), splices.moved(checksum.start), &bytes)?;
        }
        draft.overload = overloads.into_iter().flatten().max_by(|a, b| a.amplitude.total_cmp(&b.amplitude));
        draft.bext_start = anatomy.bext_end.map(|end| splices.moved(end) - bext::FIXED_BYTES as u64);
        Ok(draft)
    }
}

/// A pointer that needs more bytes moves what follows it, so they are worked out until none does.
fn with_pointers(mut list: Vec<Splice>, anatomy: &Anatomy) -> Result<Splices, CopyError> {
    let blank =
        |place: &std::ops::Range<u64>| Splice::of(place.clone(), vec![0; (place.end - place.start) as usize]);
    list.extend(anatomy.pointers.iter().map(|pointer| blank(&pointer.place)));
    let mut splices = Splices::new(list);
    loop {
        let mut has_grown = false;
        for pointer in &anatomy.pointers {
            let distance = splices.moved(pointer.to).wrapping_sub(splices.moved(pointer.from));
            let bytes = pointer
                .bytes_for(distance)
                .ok_or_else(|| CopyError::cannot_keep("it would outgrow the offsets in its tables"))?;
            has_grown |= splices.refill(&pointer.place, bytes);
        }
        if !has_grown {
            return Ok(splices);
        }
        splices.place();
    }
}
