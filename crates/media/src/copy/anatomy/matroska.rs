//! Matroska and WebM (RFC 9559).

use super::fields::{Checksum, ChecksumKind, Form};
use super::matroska_blocks::{CRC_32, OldBlock};
use super::setups::{self, OPUS_GAIN_AT};
use super::walk::Walk;
use crate::FileError;
use crate::container::matroska::blocks::{self, BLOCK, BLOCK_GROUP, INFO, SIMPLE_BLOCK};
use crate::container::matroska::ebml::{
    self, CLUSTER, Header, MAX_HEADER_BYTES, SEGMENT, TRACK_ENTRY, TRACKS,
};
use crate::container::matroska::track_entry::{CODEC_PRIVATE, TrackEntry};
use crate::copy::claims::is_claim;
use crate::copy::scope::{KeptCodec, Packing};
use crate::io::bytes::Endian::Little;
use std::hash::Hash;
use std::ops::Range;

const SEEK_HEAD: u64 = 0x114d_9b74;
const SEEK: u64 = 0x4dbb;
const SEEK_POSITION: u64 = 0x53ac;
const CLUSTER_POSITION: u64 = 0xa7;
const PREVIOUS_SIZE: u64 = 0xab;
const CUES: u64 = 0x1c53_bb6b;
const CUE_POINT: u64 = 0xbb;
const CUE_TRACK_POSITIONS: u64 = 0xb7;
const CUE_CLUSTER_POSITION: u64 = 0xf1;
const CUE_RELATIVE_POSITION: u64 = 0xf0;
const TRACK_UID: u64 = 0x73c5;
const TAGS: u64 = 0x1254_c367;
const TAG: u64 = 0x7373;
const TARGETS: u64 = 0x63c0;
const TAG_TRACK_UID: u64 = 0x63c5;
const SIMPLE_TAG: u64 = 0x67c8;
const TAG_NAME: u64 = 0x45a3;
const TAG_STRING: u64 = 0x4487;
const VOID: u8 = 0xec;

/// No real element that matters lies deeper.
const MAX_DEPTH: usize = 8;

#[derive(Clone)]
struct Element {
    id: u64,
    start: u64,
    /// Where its size lies, if it states one.
    size_place: Option<Range<u64>>,
    body: Range<u64>,
}

struct Segment<'w, 'a> {
    walk: &'w mut Walk<'a>,
    /// Positions count from the start of the segment's body.
    origin: u64,
    audio_tracks: usize,
    /// The changed tracks' ids in tags, in the scope's order.
    uids: Vec<u64>,
    has_had_block: Vec<bool>,
    /// The changed track that the present entry or tag is about.
    track: Option<usize>,
    /// What the present cue's cluster, or the present cluster, counts from.
    base: u64,
    depth: usize,
}

/// Returns where the segment ends.
pub fn walk(walk: &mut Walk, start: u64) -> Result<u64, FileError> {
    let (tracks, length) = (walk.scope.tracks.len(), walk.length());
    walk.anatomy.block_tracks = vec![0; tracks];
    walk.anatomy.unit_s = blocks::unit_s(&[]);
    let mut segment = Segment {
        walk,
        origin: 0,
        audio_tracks: 0,
        uids: vec![0; tracks],
        has_had_block: vec![false; tracks],
        track: None,
        base: 0,
        depth: 0,
    };
    let mut position = start;
    while let Some(element) = segment.element_at(position, length)? {
        if element.id == SEGMENT {
            segment.origin = element.body.start;
            return segment.enter(&element);
        }
        position = element.body.end;
    }
    Ok(position)
}

fn to_void(bytes: &mut [u8]) {
    let width = (bytes.len() - 1).min(8);
    bytes.fill(0);
    bytes[0] = VOID;
    let size = ebml::size_bytes((bytes.len() - 1 - width) as u64, width);
    bytes[1..=width].copy_from_slice(&size);
}

impl Segment<'_, '_> {
    /// An element of no stated size is taken to run to `limit`.
    fn element_at(&mut self, start: u64, limit: u64) -> Result<Option<Element>, FileError> {
        self.walk.source.go_to(start)?;
        let Some(header) = Header::parse(self.walk.source.peek(MAX_HEADER_BYTES)?)
            .filter(|header| start + header.bytes <= limit)
        else {
            return Ok(None);
        };
        let (size, body_start) =
            (header.size.filter(|&size| size > 0 || header.id != SEGMENT), start + header.bytes);
        let size_place = size.map(|_| start + header.id_bytes..body_start);
        Ok(Some(Element {
            id: header.id,
            start,
            size_place,
            body: body_start..size.map_or(limit, |size| limit.min(body_start + size)),
        }))
    }

    fn size_of(&mut self, element: &Element) {
        if let Some(place) = element.size_place.clone() {
            self.walk.pointer(place, Form::EbmlSize, element.body.start, element.body.end);
        }
    }

    fn body(&mut self, element: &Element) -> Result<Vec<u8>, FileError> {
        self.walk.source.bytes_at(element.body.clone())
    }

    /// Visits the children, and returns where they end.
    fn enter(&mut self, parent: &Element) -> Result<u64, FileError> {
        let (mut position, mut checksum) = (parent.body.start, None);
        let is_open_cluster = parent.id == CLUSTER && parent.size_place.is_none();
        self.size_of(parent);
        self.depth += 1;
        // Only the segment's own children have ids of four bytes.
        while self.depth < MAX_DEPTH
            && let Some(child) = self
                .element_at(position, parent.body.end)?
                .filter(|child| !is_open_cluster || child.id < 1 << 24)
        {
            if child.id == CRC_32
                && child.start == parent.body.start
                && child.body.end == child.body.start + 4
            {
                checksum = Some(child.body.clone());
            }
            position = self.visit(&child)?;
        }
        self.depth -= 1;
        let end = if parent.size_place.is_some() { parent.body.end } else { position };
        let checksum = checksum.map(|place| Checksum {
            start: place.start,
            kind: ChecksumKind::Matroska,
            over: place.end..end,
        });
        self.walk.anatomy.checksums.extend(checksum);
        Ok(end)
    }

    /// Returns where the element ends.
    fn visit(&mut self, element: &Element) -> Result<u64, FileError> {
        match element.id {
            SEEK_HEAD | SEEK | CUES | CUE_POINT | TRACKS | TAGS => return self.enter(element),
            CLUSTER => {
                self.base = element.start;
                return self.enter(element);
            }
            CUE_TRACK_POSITIONS => {
                let cluster =
                    ebml::child(&self.body(element)?, CUE_CLUSTER_POSITION).map_or(0, ebml::unsigned);
                let cluster = self.element_at(self.origin.saturating_add(cluster), self.walk.length())?;
                self.base = cluster.map_or(0, |cluster| cluster.body.start);
                return self.enter(element);
            }
            INFO => self.walk.anatomy.unit_s = blocks::unit_s(&self.body(element)?),
            TRACK_ENTRY => self.track_entry(element)?,
            CODEC_PRIVATE => self.setup(element)?,
            SIMPLE_BLOCK | BLOCK_GROUP => self.block(element)?,
            TAG => self.tag(element)?,
            SIMPLE_TAG => self.simple_tag(element)?,
            SEEK_POSITION
            | CLUSTER_POSITION
            | CUE_CLUSTER_POSITION
            | CUE_RELATIVE_POSITION
            | PREVIOUS_SIZE => {
                let distance = ebml::unsigned(&self.body(element)?);
                let from = match element.id {
                    CUE_RELATIVE_POSITION => self.base,
                    PREVIOUS_SIZE => self.base.saturating_sub(distance),
                    _ => self.origin,
                };
                if !element.body.is_empty() {
                    self.size_of(element);
                    self.walk.pointer(
                        element.body.clone(),
                        Form::EbmlUnsigned,
                        from,
                        from.saturating_add(distance),
                    );
                }
            }
            _ => {}
        }
        Ok(element.body.end)
    }

    fn track_entry(&mut self, element: &Element) -> Result<(), FileError> {
        let body = self.body(element)?;
        let entry = TrackEntry(&body);
        self.track = self.walk.scope.place_of(self.audio_tracks).filter(|_| entry.is_audio());
        self.audio_tracks += usize::from(entry.is_audio());
        if let Some(track) = self.track {
            self.walk.anatomy.block_tracks[track] = entry.number();
            self.uids[track] = ebml::child(&body, TRACK_UID).map_or(0, ebml::unsigned);
            self.enter(element)?;
        }
        Ok(())
    }

    fn setup(&mut self, element: &Element) -> Result<(), FileError> {
        let (Some(track), Range { start, end }) = (self.track, element.body.clone()) else { return Ok(()) };
        self.size_of(element);
        match self.walk.scope.tracks[track].codec {
            KeptCodec::Opus => setups::opus(self.walk, start + OPUS_GAIN_AT as u64..end, track, Little),
            KeptCodec::Vorbis => setups::vorbis(self.walk, start..end, track),
            KeptCodec::Alac => setups::alac(self.walk, start..end, track),
            KeptCodec::Flac => setups::flac_blocks(self.walk, start + 4..end, track, 0, None),
            _ => Ok(()),
        }
    }

    fn block(&mut self, element: &Element) -> Result<(), FileError> {
        let mut block = Some(element.clone());
        if element.id == BLOCK_GROUP {
            block = self.element_at(element.body.start, element.body.end)?;
            while let Some(other) = block.take_if(|child| child.id != BLOCK) {
                block = self.element_at(other.body.end, element.body.end)?;
            }
        }
        self.walk.source.go_to(block.map_or(u64::MAX, |block| block.body.start))?;
        let number = ebml::variable_number(self.walk.source.peek(8)?).map(|(number, _)| number);
        let track = self.walk.anatomy.block_tracks.iter().position(|&own| Some(own) == number);
        let Some((track, packing)) = track.map(|track| (track, self.walk.scope.tracks[track].packing)) else {
            return Ok(());
        };
        let body = self.body(element)?;
        let Some(old) = OldBlock::parse(element.id, &body).filter(|_| packing != Packing::Kept) else {
            return Ok(());
        };
        self.walk.sound(element.start..element.body.end);
        // Reframed packets have times of their own, after the first.
        match (packing, std::mem::replace(&mut self.has_had_block[track], true)) {
            (Packing::Reframed, true) => {}
            (Packing::Reframed, false) => old.time.hash(&mut self.walk.anatomy.among_the_sound),
            _ => old.framing().hash(&mut self.walk.anatomy.among_the_sound),
        }
        if packing == Packing::InPlace && element.id == BLOCK_GROUP {
            self.enter_for_checksum(element)?;
        }
        Ok(())
    }

    fn enter_for_checksum(&mut self, group: &Element) -> Result<(), FileError> {
        if let Some(first) =
            self.element_at(group.body.start, group.body.end)?.filter(|first| first.id == CRC_32)
        {
            let over = first.body.end..group.body.end;
            self.walk.anatomy.checksums.push(Checksum {
                start: first.body.start,
                kind: ChecksumKind::Matroska,
                over,
            });
        }
        Ok(())
    }

    /// The tags of a track that does not change are still true.
    fn tag(&mut self, element: &Element) -> Result<(), FileError> {
        let body = self.body(element)?;
        let targets = ebml::children(ebml::child(&body, TARGETS).unwrap_or_default(), TAG_TRACK_UID)
            .map(ebml::unsigned);
        let targets = Vec::from_iter(targets.filter(|&uid| uid != 0));
        self.track = self.uids.iter().position(|uid| targets.contains(uid));
        if self.track.is_some() || targets.is_empty() {
            self.enter(element)?;
        }
        Ok(())
    }

    fn simple_tag(&mut self, element: &Element) -> Result<(), FileError> {
        let body = self.body(element)?;
        let name = ebml::child(&body, TAG_NAME).unwrap_or_default();
        let repacked = self.track.filter(|&track| self.walk.scope.tracks[track].is_repacked());
        match (name, repacked) {
            _ if is_claim(name) => self.walk.clean(element.start..element.body.end, to_void).map(drop),
            (b"BPS" | b"NUMBER_OF_BYTES" | b"NUMBER_OF_FRAMES", Some(track)) => {
                self.statistic(element, name == b"NUMBER_OF_FRAMES", track)
            }
            _ => self.enter(element).map(drop),
        }
    }

    /// mkvmerge states a track's bytes, bit rate and packets. Each is scaled to the new packets.
    fn statistic(&mut self, tag: &Element, counts_packets: bool, track: usize) -> Result<(), FileError> {
        let mut position = tag.body.start;
        self.size_of(tag);
        while let Some(child) = self.element_at(position, tag.body.end)? {
            position = child.body.end;
            let Some(old) = String::from_utf8_lossy(&self.body(&child)?)
                .parse::<f64>()
                .ok()
                .filter(|_| child.id == TAG_STRING)
            else {
                continue;
            };
            self.size_of(&child);
            self.walk.table(child.body, track, move |renewal| {
                let Some(renewal) = renewal else { return Vec::new() };
                let bytes = renewal.packets.iter().map(|packet| f64::from(packet.bytes)).sum::<f64>();
                let share = if counts_packets {
                    renewal.packets.len() as f64 / renewal.old_frames.len() as f64
                } else {
                    bytes / renewal.old_bytes as f64
                };
                format!("{:.0}", old * share).into_bytes()
            });
        }
        Ok(())
    }
}
