//! MP4 and QuickTime (ISO/IEC 14496-12).

use super::fields::Form;
use super::walk::Walk;
use super::{mp4_tags, setups};
use crate::FileError;
use crate::container::mp4::boxes::{BoxPlace, after_times, embedded};
use crate::container::mp4::fragments::Fragments;
use crate::container::mp4::sample_table::Samples;
use crate::container::tags;
use crate::copy::scope::KeptCodec;
use crate::copy::sound::Renewal;
use crate::io::bytes::Endian::Big;
use std::ops::Range;

/// These can hold a table, an offset or a claim.
const PARENTS: [&[u8; 4]; 10] =
    [b"moov", b"trak", b"mdia", b"minf", b"stbl", b"moof", b"traf", b"mfra", b"udta", b"meta"];

/// No real box that matters lies deeper.
const MAX_DEPTH: usize = 8;

struct Movie<'w, 'a> {
    walk: &'w mut Walk<'a>,
    /// The tables count from the first box, even if a tag has been put before it.
    origin: u64,
    audio_tracks: usize,
    /// Each track's id, its place in the scope if it gets new packets, and how many packets its own table lists.
    tracks: Vec<(u64, Option<usize>, usize)>,
}

/// What is known of the track that a box lies in.
#[derive(Clone, Copy, Default)]
struct Within {
    changed: Option<usize>,
    is_elsewhere: bool,
    is_in_a_track: bool,
    depth: usize,
}

/// Returns where the last box ends.
pub fn walk(walk: &mut Walk, origin: u64) -> Result<u64, FileError> {
    let (mut movie, mut position) = (Movie { origin, audio_tracks: 0, tracks: Vec::new(), walk }, origin);
    let (mut moov, mut moofs, length) = (None, Vec::new(), movie.walk.length());
    loop {
        movie.walk.source.go_to(position)?;
        let is_a_tag = tags::begins_here(movie.walk.source.peek(16)?);
        let Some(found) = BoxPlace::at(&mut movie.walk.source, position, length)?.filter(|_| !is_a_tag)
        else {
            break;
        };
        match &found.kind {
            b"moov" if moov.is_none() => moov = Some(found),
            b"moof" => moofs.push(found),
            _ => {}
        }
        movie.visit(found, Within::default())?;
        position = found.end.min(length);
    }
    if let Some(moov) = moov.filter(|_| !moofs.is_empty() && movie.walk.scope.resizes()) {
        movie.fragments(moov, &moofs)?;
    }
    Ok(position)
}

impl Movie<'_, '_> {
    fn visit(&mut self, place: BoxPlace, mut within: Within) -> Result<(), FileError> {
        if &place.kind == b"trak" {
            within = self.enter_track(place, within.depth)?;
        }
        if within.changed.is_some() || !within.is_in_a_track {
            mp4_tags::walk(self.walk, place)?;
        }
        self.size_of(place)?;
        if PARENTS.contains(&&place.kind) && within.depth < MAX_DEPTH {
            for child in place.children(&mut self.walk.source)? {
                self.visit(child, Within { depth: within.depth + 1, ..within })?;
            }
        }
        match (&place.kind, within.changed) {
            (b"stsd", Some(track)) => self.setup(place, track),
            _ if !self.walk.scope.resizes() => Ok(()),
            (b"stsz", Some(track)) if self.walk.scope.tracks[track].is_repacked() => self.sizes(place, track),
            _ if within.is_elsewhere => Ok(()),
            _ => self.offsets(place),
        }
    }

    fn enter_track(&mut self, trak: BoxPlace, depth: usize) -> Result<Within, FileError> {
        let (source, scope) = (&mut self.walk.source, self.walk.scope);
        let is_audio = trak.body_of(source, "mdia/hdlr")?.get(8..12) == Some(b"soun");
        let changed = scope.place_of(self.audio_tracks).filter(|_| is_audio);
        self.audio_tracks += usize::from(is_audio);
        let listed = Big.number(&trak.body_of(source, "mdia/minf/stbl/stsz")?, 8, 4).unwrap_or(0) as usize;
        let id = after_times(&trak.body_of(source, "tkhd")?).unwrap_or(0);
        self.tracks.push((id, changed.filter(|&track| scope.tracks[track].is_repacked()), listed));
        // The flag of the first reference says that the media is in this file.
        let is_elsewhere =
            trak.body_of(source, "mdia/minf/dinf/dref")?.get(19).is_some_and(|flags| flags & 1 == 0);
        Ok(Within { changed, is_elsewhere, is_in_a_track: true, depth })
    }

    fn size_of(&mut self, place: BoxPlace) -> Result<(), FileError> {
        let start = place.header_start;
        // A size of zero runs to the end, and one of 1 is followed by the real one.
        let field = if place.start - start > 8 { start + 8..start + 16 } else { start..start + 4 };
        if self.walk.scope.resizes() && self.walk.source.bytes_at(start..start + 4)? != [0; 4] {
            self.walk.pointer(field, Form::Unsigned, start, place.end);
        }
        Ok(())
    }

    fn setup(&mut self, stsd: BoxPlace, track: usize) -> Result<(), FileError> {
        const CHILDREN_FROM: usize = 44;
        let body = stsd.body(&mut self.walk.source)?;
        let child = |kind: &[u8; 4], skipped_bytes: usize| {
            let found = embedded(body.get(CHILDREN_FROM..)?, kind)?.get(skipped_bytes..)?;
            let start = stsd.start + body.element_offset(found.first()?)? as u64;
            Some(start..start + found.len() as u64)
        };
        match self.walk.scope.tracks[track].codec {
            KeptCodec::Opus if let Some(place) = child(b"dOps", 8) => {
                setups::opus(self.walk, place, track, Big)
            }
            KeptCodec::Alac if let Some(place) = child(b"alac", 4) => setups::alac(self.walk, place, track),
            KeptCodec::Flac if let Some(place) = child(b"dfLa", 4) => {
                setups::flac_blocks(self.walk, place, track, 0, None)
            }
            _ => Ok(()),
        }
    }

    /// The table has one size for all the packets, or zero, then their count, and then each one's size.
    fn sizes(&mut self, stsz: BoxPlace, track: usize) -> Result<(), FileError> {
        let head = self.walk.source.bytes_at(stsz.start..stsz.start + 12)?;
        let (had_one_size, count) = (Big.number(&head, 4, 4)? > 0, Big.number(&head, 8, 4)? as u32);
        self.walk.table(stsz.start + 4..stsz.end, track, move |renewal| {
            let sizes = Renewal::sizes(renewal, 0..if renewal.is_some() { count as usize } else { 0 });
            let words =
                match sizes.clone().max().filter(|&most| had_one_size && sizes.clone().min() == Some(most)) {
                    Some(size) => vec![size, count],
                    None => [0, count].into_iter().chain(sizes).collect(),
                };
            words.into_iter().flat_map(u32::to_be_bytes).collect()
        });
        Ok(())
    }

    fn offsets(&mut self, place: BoxPlace) -> Result<(), FileError> {
        match &place.kind {
            b"stco" | b"co64" | b"tfhd" | b"tfra" | b"sidx" => {}
            b"iloc" | b"saio" | b"ssix" => {
                self.walk.anatomy.immovable =
                    Some("its table of items, of encrypted samples or of subsegments");
                return Ok(());
            }
            _ => return Ok(()),
        }
        let body = place.body(&mut self.walk.source)?;
        let field = |at: usize, width: usize| Big.number(&body, at, width);
        let width = if &place.kind == b"co64" || &place.kind == b"tfhd" || field(0, 1)? == 1 { 8 } else { 4 };
        // Each kind has its first offset, the distance to the next, and their count.
        let (first, step, count) = match &place.kind {
            b"tfhd" => (8, 8, field(1, 3)? & 1),
            b"tfra" => {
                let numbers = field(11, 1)? as usize;
                (
                    16 + width,
                    2 * width + 3 + (numbers >> 4 & 3) + (numbers >> 2 & 3) + (numbers & 3),
                    field(12, 4)?,
                )
            }
            b"sidx" => return self.segment_index(place, &body, width),
            _ => (8, width, field(4, 4)?),
        };
        for at in (first..).step_by(step).take(count as usize) {
            let to = self.origin.saturating_add(field(at, width)?);
            self.walk.pointer(field_at(place, at, width), Form::Unsigned, self.origin, to);
        }
        Ok(())
    }

    /// The index has the distance from its own end to the first fragment, and then each one's size.
    fn segment_index(&mut self, sidx: BoxPlace, body: &[u8], width: usize) -> Result<(), FileError> {
        const IS_AN_INDEX: u64 = 1 << 31;
        let mut end = sidx.end.saturating_add(Big.number(body, 12 + width, width)?);
        self.walk.pointer(field_at(sidx, 12 + width, width), Form::Unsigned, sidx.end, end);
        for at in (16 + 2 * width..).step_by(12).take(Big.number(body, 14 + 2 * width, 2)? as usize) {
            let (start, reference) = (end, Big.number(body, at, 4)?);
            end = start.saturating_add(reference & !IS_AN_INDEX);
            let form = if reference & IS_AN_INDEX == 0 { Form::Unsigned } else { Form::Flagged };
            self.walk.pointer(field_at(sidx, at, 4), form, start, end);
        }
        Ok(())
    }

    fn fragments(&mut self, moov: BoxPlace, moofs: &[BoxPlace]) -> Result<(), FileError> {
        if self.origin > 0 {
            self.walk.anatomy.immovable = Some("its fragments, which lie after a tag,");
        }
        let fragments = Fragments::new(moov, moofs, &mut self.walk.source)?;
        for (id, repacked, mut first_packet) in self.tracks.clone() {
            let mut samples = Samples::default();
            fragments.add_to(&mut samples, id, u64::MAX, &mut self.walk.source)?;
            for ((trun, base), run) in samples.fragment_runs.into_iter().zip(samples.table.runs) {
                let packets = first_packet..first_packet + run.packets as usize;
                first_packet = packets.end;
                let body = trun.body(&mut self.walk.source)?;
                if Big.number(&body, 1, 3)? & 1 == 1 {
                    self.walk.pointer(field_at(trun, 8, 4), Form::Signed, base, run.offset);
                }
                repacked.into_iter().for_each(|track| self.sizes_in_run(trun, &body, track, packets.clone()));
            }
        }
        Ok(())
    }

    /// An entry has a duration, a size, flags and a time offset, if the run's flags say so. The copy's have sizes.
    fn sizes_in_run(&mut self, trun: BoxPlace, body: &[u8], track: usize, packets: Range<usize>) {
        const HAS_SIZES: u8 = 2;
        let (of_entries, entries_at) = (body[2], 8 + 4 * (body[3] & 5).count_ones() as usize);
        let [size_at, after_size, entry_bytes] =
            [1, 3, 15].map(|flags: u8| 4 * (of_entries & flags).count_ones() as usize);
        let entries = body[entries_at..].to_vec();
        self.walk.table(field_at(trun, 2, 1), track, move |_| vec![of_entries | HAS_SIZES]);
        self.walk.table(trun.start + entries_at as u64..trun.end, track, move |renewal| {
            let entry = |(number, size): (usize, u32)| {
                let old = entries.get(number * entry_bytes..(number + 1) * entry_bytes)?;
                Some([&old[..size_at], &size.to_be_bytes(), &old[after_size..]].concat())
            };
            Renewal::sizes(renewal, packets.clone()).enumerate().map_while(entry).flatten().collect()
        });
    }
}

fn field_at(place: BoxPlace, offset: usize, width: usize) -> Range<u64> {
    place.start + offset as u64..place.start + (offset + width) as u64
}
