//! The proof of the rest. With the sound, its tables and the claims left out, the two files must be the same bytes.
//! Each size and offset must span the same ones in both, and each checksum must hold.

use crate::FileError;
use crate::copy::CopyError;
use crate::copy::anatomy::{Anatomy, Pointer};
use crate::copy::splices::{Splice, Spliced, Splices};
use crate::io::source::Source;
use std::hash::Hasher;
use std::path::Path;

/// Returns the splices that leave out all that may differ.
fn blanks(anatomy: &Anatomy) -> Vec<Splice> {
    let pointers = anatomy.pointers.iter().map(|pointer| pointer.place.clone());
    let places = anatomy
        .sound
        .iter()
        .cloned()
        .chain(pointers)
        .chain(anatomy.checksums.iter().map(|checksum| checksum.place()));
    let tables = anatomy.tables.iter().map(|table| Splice::of(table.place.clone(), (table.write)(None)));
    places.map(|place| Splice::of(place, Vec::new())).chain(tables).collect()
}

/// Each pair has the original's first, and then the copy's.
pub fn compare(paths: [&Path; 2], [old, new]: [Anatomy; 2]) -> Result<(), CopyError> {
    let (old_splices, new_splices) =
        (Splices::new([blanks(&old), old.mends.clone()].concat()), Splices::new(blanks(&new)));
    let mut original =
        Spliced::new(Source::open(paths[0]).map_err(FileError::from)?, &old_splices, &old.overwrites);
    let mut copy = Spliced::new(Source::open(paths[1])?, &new_splices, &[]);
    if let Some(position) = first_difference(&mut original, &mut copy)? {
        let place = original.old_place(position);
        let bytes = original.source.bytes_at(place..place + 24)?;
        let words = String::from_iter(
            bytes.iter().map(|&byte| if byte.is_ascii_graphic() { char::from(byte) } else { '.' }),
        );
        return Err(CopyError::cannot_keep(format!(
            "the copy would lose what lies at byte {place} (“{words}”)"
        )));
    }
    if old.among_the_sound.finish() != new.among_the_sound.finish() {
        return Err(CopyError::cannot_keep(
            "the copy would lose a tag or a timestamp that lies among its packets",
        ));
    }
    let span = |splices: &Splices, pointer: &Pointer| {
        [pointer.place.start, pointer.from, pointer.to].map(|place| splices.moved(place))
    };
    let is_astray =
        |(before, after): &(&Pointer, &Pointer)| span(&old_splices, before) != span(&new_splices, after);
    if let Some((astray, _)) = old.pointers.iter().zip(&new.pointers).find(is_astray) {
        let place = astray.place.start;
        return Err(CopyError::cannot_keep(format!(
            "the size or offset at byte {place} would describe other bytes"
        )));
    }
    if (old.pointers.len(), old.checksums.len()) != (new.pointers.len(), new.checksums.len()) {
        return Err(CopyError::cannot_keep("the copy would lose an offset or a checksum"));
    }
    for checksum in &new.checksums {
        if checksum.kind.of(&mut copy.source, checksum.over.clone())?
            != copy.source.bytes_at(checksum.place())?
        {
            return Err(CopyError::cannot_keep(format!(
                "the copy's checksum at byte {} would not hold",
                checksum.start
            )));
        }
    }
    Ok(())
}

fn first_difference(original: &mut Spliced, copy: &mut Spliced) -> Result<Option<u64>, FileError> {
    let (mut position, end) = (0, original.length());
    while position < end {
        let old = original.piece(position..end)?;
        let new = copy.piece(position..position + old.len() as u64)?;
        if new.is_empty() || !old.starts_with(new) {
            return Ok(Some(
                position + old.iter().zip(new).take_while(|(old, new)| old == new).count() as u64,
            ));
        }
        position += new.len() as u64;
    }
    Ok((copy.length() != end).then_some(end))
}
