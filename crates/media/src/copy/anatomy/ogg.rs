//! Ogg (RFC 3533). A changed stream's pages are written again, each where its old one lay among the others.

use super::Repacked;
use super::setups::{self, OPUS_GAIN_AT};
use super::walk::Walk;
use crate::FileError;
use crate::container::ogg::page::Page;
use crate::container::ogg::{FLAC_STREAM_INFO_AT, is_audio};
use crate::container::tags;
use crate::copy::CopyError;
use crate::copy::claims::comments;
use crate::copy::scope::{KeptCodec, Scope};
use crate::copy::sound::Renewal;
use crate::io::bytes::Endian::Little;
use crate::io::source::Source;
use std::hash::Hash;
use std::ops::Range;

/// A changed track's stream in one link of the chain.
#[derive(Clone, Default)]
struct Stream {
    serial: u64,
    part: usize,
    unfinished: Vec<u8>,
    headers: usize,
    is_past_headers: bool,
    next_number: u64,
    old_packets: usize,
    old_frames: u64,
    new_frames: u64,
    /// How far the stated positions lie ahead of the frames that have been decoded.
    lead_frames: i128,
}

/// A page of a changed stream, with the packets that end on it.
struct OwnPage {
    place: Range<u64>,
    page: Page,
    track: usize,
    /// Each header packet has its number.
    headers: Vec<(usize, Vec<u8>)>,
    audio_packets: usize,
}

struct Pages<'a> {
    scope: &'a Scope<'a>,
    streams: Vec<Option<Stream>>,
    /// The audio streams that have begun in this link, until a page comes that begins none.
    begun: Option<usize>,
    has_index: bool,
}

impl<'a> Pages<'a> {
    fn new(scope: &'a Scope<'a>) -> Self {
        Self { scope, streams: vec![None; scope.tracks.len()], begun: None, has_index: false }
    }

    /// Leaves the source after the last page at the end.
    fn next(&mut self, source: &mut Source) -> Result<Option<OwnPage>, FileError> {
        loop {
            let after_last = source.position();
            tags::skip_all(source)?;
            let start = source.position();
            let Some(page) = Page::read(source)? else { return Ok(source.go_to(after_last).map(|()| None)?) };
            self.has_index |= page.body.starts_with(b"index\0");
            self.begun = page.begins_stream.then(|| self.begun.unwrap_or(0));
            if let Some(begun) = self.begun.as_mut().filter(|_| is_audio(&page)) {
                if let Some(stream) = self.scope.place_of(*begun).map(|track| &mut self.streams[track]) {
                    let part = stream.as_ref().map_or(0, |last| last.part + 1);
                    *stream = Some(Stream {
                        serial: page.serial,
                        part,
                        next_number: page.number,
                        ..Stream::default()
                    });
                }
                *begun += 1;
            }
            let mut streams = self
                .streams
                .iter_mut()
                .enumerate()
                .filter_map(|(track, stream)| Some((track, stream.as_mut()?)));
            let Some((track, stream)) = streams.find(|(_, stream)| stream.serial == page.serial) else {
                continue;
            };
            let (mut headers, mut audio_packets) = (Vec::new(), 0);
            for packet in page.packets(&mut stream.unfinished) {
                stream.is_past_headers |= match self.scope.tracks[track].codec {
                    KeptCodec::Opus => stream.headers == 2,
                    KeptCodec::Vorbis => stream.headers == 3,
                    _ => packet[0] == 0xff,
                };
                if stream.is_past_headers {
                    audio_packets += 1;
                } else {
                    headers.push((stream.headers, packet));
                    stream.headers += 1;
                }
            }
            return Ok(Some(OwnPage {
                place: start..source.position(),
                page,
                track,
                headers,
                audio_packets,
            }));
        }
    }

    /// Returns a header packet as the copy has it.
    fn header(&self, track: usize, (number, old): &(usize, Vec<u8>), renewal: Option<&Renewal>) -> Vec<u8> {
        let part = self.streams[track].as_ref().map_or(0, |stream| stream.part);
        let split = |at: usize| old.split_at(at.min(old.len()));
        match (self.scope.tracks[track].codec, number) {
            (KeptCodec::Opus, 0) => {
                [split(OPUS_GAIN_AT).0, &setups::opus_tail(split(OPUS_GAIN_AT).1, Little, renewal, part)]
                    .concat()
            }
            (KeptCodec::Vorbis, 0 | 2) => setups::vorbis_headers(renewal, part)[number / 2].to_vec(),
            (_, 0) => [
                split(FLAC_STREAM_INFO_AT).0,
                &setups::stream_info(split(FLAC_STREAM_INFO_AT).1, renewal, part),
            ]
            .concat(),
            _ if self.scope.drops_claims => comments::cleaned(old),
            _ => old.clone(),
        }
    }
}

/// Returns where the last page ends.
pub fn walk(walk: &mut Walk, start: u64) -> Result<u64, FileError> {
    let mut pages = Pages::new(walk.scope);
    walk.source.go_to(start)?;
    while let Some(own) = pages.next(&mut walk.source)? {
        for header in &own.headers {
            (own.page.serial, pages.header(own.track, header, None)).hash(&mut walk.anatomy.among_the_sound);
        }
        if own.page.ends_stream {
            own.page.position.hash(&mut walk.anatomy.among_the_sound);
        }
        walk.sound(own.place);
    }
    walk.anatomy.immovable = pages.has_index.then_some("its Skeleton index");
    Ok(walk.source.position())
}

pub fn repack(
    mut source: Source,
    scope: &Scope,
    renewals: &mut [Renewal],
    repacked: &mut Repacked,
) -> Result<(), CopyError> {
    let mut pages = Pages::new(scope);
    while let Some(mut own) = pages.next(&mut source)? {
        let renewal = &mut renewals[own.track];
        let mut packets = Vec::from_iter(
            own.headers.iter().map(|header| (pages.header(own.track, header, Some(renewal)), 0)),
        );
        let Some(stream) = &mut pages.streams[own.track] else { continue };
        let bytes = if stream.is_past_headers && !scope.tracks[own.track].is_repacked() {
            own.page.number = stream.next_number;
            stream.next_number += 1;
            own.page.bytes()
        } else {
            stream.add_new_packets(&own, renewal, &mut packets)?;
            stream.paged(&packets, &own.page)
        };
        repacked.replace(own.place, &bytes)?;
    }
    Ok(())
}

impl Stream {
    /// Adds the new packets that end no later than the old page does, each with the position of its end.
    fn add_new_packets(
        &mut self,
        own: &OwnPage,
        renewal: &mut Renewal,
        packets: &mut Vec<(Vec<u8>, u64)>,
    ) -> Result<(), CopyError> {
        let Some(stated) = own.page.position.filter(|_| own.audio_packets > 0) else { return Ok(()) };
        let part = renewal.parts.get(self.part).ok_or_else(CopyError::input_changed)?;
        let old = renewal.old_frames[part.old_packets.clone()]
            .iter()
            .skip(self.old_packets)
            .take(own.audio_packets);
        self.old_frames += old.map(|&frames| u64::from(frames)).sum::<u64>();
        self.old_packets += own.audio_packets;
        let (end, is_last) = (part.packets.end, self.old_packets >= part.old_packets.len());
        // The last position leaves the padding out, so it says nothing of the lead.
        if !is_last {
            self.lead_frames = i128::from(stated) - i128::from(self.old_frames);
        }
        let position = |frames: u64| (self.lead_frames + i128::from(frames)).min(stated.into());
        let (mut count, mut frames) = (0, self.new_frames);
        // The last packet waits for the last page, whose position trims it.
        for packet in
            &renewal.packets[renewal.taken()..if is_last { end } else { (end - 1).max(renewal.taken()) }]
        {
            if !is_last && frames + u64::from(packet.frames) > self.old_frames {
                break;
            }
            (count, frames) = (count + 1, frames + u64::from(packet.frames));
        }
        // A page that ended at or before zero could not state where.
        for number in (0..count).filter(|_| is_last || position(frames) > 0) {
            let (bytes, packet_frames) = renewal.take()?;
            self.new_frames += u64::from(packet_frames);
            packets.push((
                bytes,
                if is_last && number + 1 == count { stated } else { position(self.new_frames).max(0) as u64 },
            ));
        }
        Ok(())
    }

    /// Returns as many pages as the packets need, in the place of the `old` one.
    fn paged(&mut self, packets: &[(Vec<u8>, u64)], old: &Page) -> Vec<u8> {
        let mut pages =
            vec![Page { begins_stream: old.begins_stream, position: old.position, ..Page::default() }];
        for (packet, position) in packets {
            let ends_in_a_full_segment = packet.len() % 255 == 0;
            for (number, segment) in
                packet.chunks(255).chain(ends_in_a_full_segment.then_some(&[][..])).enumerate()
            {
                if pages[pages.len() - 1].segments.len() == 255 {
                    pages.push(Page { continues_packet: number > 0, ..Page::default() });
                }
                let Some(page) = pages.last_mut() else { continue };
                page.position = if segment.len() < 255 {
                    Some(*position)
                } else {
                    page.position.filter(|_| !page.segments.is_empty())
                };
                page.segments.push(segment.len() as u8);
                page.body.extend(segment);
            }
        }
        let (last, mut bytes) = (pages.len() - 1, Vec::new());
        for (number, page) in pages.into_iter().enumerate().filter(|_| !packets.is_empty() || old.ends_stream)
        {
            let ends_stream = old.ends_stream && number == last;
            bytes.extend(Page { serial: self.serial, number: self.next_number, ends_stream, ..page }.bytes());
            self.next_number += 1;
        }
        bytes
    }
}
