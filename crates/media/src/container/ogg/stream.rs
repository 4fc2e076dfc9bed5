//! The packets of one logical stream, and of those chained after it.

use super::page::{Page, corrupt};
use crate::FileError;
use crate::codec::flac::Checksums;
use crate::codec::{CodecSetup, opus};
use crate::container::tags;
use crate::contents::Contents;
use crate::decoded::{self, DecodedSoFar, EncodedStream, MAX_PADDING_FRAMES, Next, Packets};
use crate::io::source::{MAX_PIECE_BYTES, Source};
use crate::track::{Track, check_track_count};
use loudline_analysis::findings::{Detail, Findings, Join, Mismatch};
use std::collections::VecDeque;

/// The first packet of a stream begins with one of these: Theora, Dirac, VP8 or OGM's video.
const PICTURE_MARKS: [&[u8]; 4] = [b"\x80theora", b"BBCD", b"OVP80", b"\x01video"];
/// These begin an index and subtitles.
const DATA_MARKS: [&[u8]; 2] = [b"fishead", b"\x80kate"];
pub const FLAC_STREAM_INFO_AT: usize = 17;

/// The page is the first of its stream.
pub fn is_audio(page: &Page) -> bool {
    !PICTURE_MARKS.iter().chain(&DATA_MARKS).any(|mark| page.body.starts_with(mark))
}

/// A link of the chain begins with the first page of each of its streams. Returns those of the audio.
fn first_pages(source: &mut Source) -> Result<Vec<Page>, FileError> {
    let mut pages = Vec::new();
    loop {
        let start = source.position();
        match Page::read(source)? {
            Some(page) if page.begins_stream => {
                if is_audio(&page) {
                    pages.push(page);
                }
                check_track_count(pages.len())?;
            }
            _ => {
                source.go_to(start)?;
                return Ok(pages);
            }
        }
    }
}

pub fn open(mut source: Source) -> Result<Contents, FileError> {
    let start = source.position();
    let pages = first_pages(&mut source)?;
    let first_bytes = source.twin_at(start)?.whole(source.position() - start)?;
    let has_picture = PICTURE_MARKS.iter().any(|mark| memchr::memmem::find(&first_bytes, mark).is_some());
    let is_alone = pages.len() == 1;
    let track = |first: Page| {
        let mut stream = Stream {
            source: source.twin_at(source.position())?,
            is_alone,
            has_picture,
            link: Link::default(),
        };
        Ok::<_, FileError>(decoded::track(stream.begin(first)?, stream))
    };
    Ok(pages
        .into_iter()
        .map(|first| track(first).unwrap_or_else(Track::unreadable))
        .collect::<Vec<_>>()
        .into())
}

struct Stream {
    source: Source,
    /// The link has no other audio stream. Only then is it clear which stream of the next link goes on from this
    /// one.
    is_alone: bool,
    has_picture: bool,
    link: Link,
}

#[derive(Default)]
struct Link {
    serial: u64,
    due_page: u64,
    packets: VecDeque<Vec<u8>>,
    unfinished: Vec<u8>,
    current: Vec<u8>,
    has_end_flag: bool,
    position: u64,
    /// The position of the first frame: a recording of a broadcast does not begin at zero.
    origin: Option<i128>,
    /// The position of the page that has just been used up, in seconds, until it is taken.
    timestamp_s: Option<f64>,
}

impl Link {
    fn take(&mut self, page: Page) -> Result<(), FileError> {
        if page.number != self.due_page || self.unfinished.len() > MAX_PIECE_BYTES {
            return Err(corrupt());
        }
        self.packets.extend(page.packets(&mut self.unfinished));
        self.due_page += 1;
        self.has_end_flag = page.ends_stream;
        self.position = page.position.unwrap_or(self.position);
        Ok(())
    }

    fn padding_frames(&self, progress: DecodedSoFar) -> u64 {
        let stated_frames = i128::from(self.position) - self.origin.unwrap_or(0);
        u64::try_from(i128::from(progress.frames) - stated_frames).unwrap_or(0)
    }
}

impl Stream {
    /// Reads on to the next packet. Returns false once the link has no more.
    fn fill(&mut self) -> Result<bool, FileError> {
        while self.link.packets.is_empty() {
            let start = self.source.position();
            match Page::read(&mut self.source)? {
                Some(page) if page.begins_stream => {
                    self.source.go_to(start)?;
                    return Ok(false);
                }
                Some(page) if page.serial == self.link.serial => self.link.take(page)?,
                Some(_) => {}
                None => return Ok(false),
            }
        }
        Ok(true)
    }

    fn header(&mut self) -> Result<Vec<u8>, FileError> {
        self.fill()?;
        self.link.packets.pop_front().ok_or_else(|| FileError::damaged("it is truncated in its headers"))
    }

    fn begin(&mut self, first: Page) -> Result<EncodedStream, FileError> {
        self.link = Link { serial: first.serial, due_page: first.number, ..Link::default() };
        self.link.take(first)?;
        let head = self.header()?;
        if head.starts_with(b"OpusHead") {
            self.header()?;
            return Ok(EncodedStream {
                delay_frames: opus::delay_frames(&head),
                setup: CodecSetup::Opus { head },
            });
        }
        if head.starts_with(b"\x01vorbis") {
            self.header()?;
            return Ok(CodecSetup::Vorbis { headers: [head, self.header()?].concat() }.into());
        }
        if let Some(info) = head.get(FLAC_STREAM_INFO_AT..).filter(|_| head.starts_with(b"\x7fFLAC")) {
            let metadata = [info, &self.header()?].concat();
            while self.fill()? && self.link.packets[0][0] != 0xff {
                self.header()?;
            }
            return Ok(CodecSetup::Flac { metadata, checksums: Checksums::Checked }.into());
        }
        Err(FileError::foreign(if head.starts_with(b"Speex") { "Speex" } else { "this codec in Ogg" }))
    }

    fn end_link(
        &mut self,
        progress: DecodedSoFar,
        findings: &mut Findings,
    ) -> Result<Next<'static>, FileError> {
        let padding_frames = self.link.padding_frames(progress);
        tags::skip_all(&mut self.source)?;
        let mut next_link = first_pages(&mut self.source)?;
        if !self.link.has_end_flag {
            if next_link.is_empty() && self.source.left_bytes() > Some(tags::MAX_STRAY_BYTES) {
                return Err(corrupt());
            }
            if !self.link.unfinished.is_empty() {
                return Err(progress.truncated(None));
            }
            findings.add(Detail::LengthMismatch { mismatch: Mismatch::NoEndFlag });
        }
        match next_link.pop() {
            None => tags::report_the_rest(&mut self.source, findings)?,
            Some(first) if self.is_alone && next_link.is_empty() => {
                return Ok(Next::Restart { padding_frames, part: self.begin(first)? });
            }
            Some(_) => {
                findings.add(Detail::JoinedAudio { join: Join::ChainedStreams });
            }
        }
        Ok(Next::End { padding_frames })
    }
}

impl Packets for Stream {
    fn end_of_packet(&self) -> u64 {
        self.source.place()
    }

    fn next(&mut self, progress: DecodedSoFar, findings: &mut Findings) -> Result<Next<'_>, FileError> {
        let link = &mut self.link;
        if link.packets.is_empty() && link.position > 0 && progress.frames > 0 && !link.has_end_flag {
            link.origin.get_or_insert(i128::from(link.position) - i128::from(progress.frames));
        }
        if link.packets.is_empty() && link.position > 0 && progress.frames > 0 {
            link.timestamp_s = Some(link.position as f64 / f64::from(progress.rate_hz));
        }
        // Only the picture's own positions can say whether this is a late start, and ffmpeg reads those.
        if self.has_picture && link.origin > Some(MAX_PADDING_FRAMES.into()) {
            return Err(FileError::foreign("an Ogg video whose sound does not begin at zero"));
        }
        if !self.fill()? {
            return self.end_link(progress, findings);
        }
        self.link.current = self.header()?;
        Ok(Next::Packet(&self.link.current))
    }

    fn take_timestamp_s(&mut self) -> Option<f64> {
        self.link.timestamp_s.take()
    }
}
