//! A FLAC file. Its frames state no size, so each ends where its checksum comes out.

use super::tags;
use crate::FileError;
use crate::codec::CodecSetup;
use crate::codec::flac::{Checksums, FrameHeader, MAX_HEADER_BYTES, STREAM_INFO_BYTES, StreamInfo};
use crate::contents::Contents;
use crate::decoded::{self, DecodedSoFar, EncodedStream, Next, Packets};
use crate::io::bytes::Endian::Big;
use crate::io::source::Source;
use loudline_analysis::findings::{Detail, Effect, Findings, Mismatch};
use symphonia::core::checksum::Crc16Ansi;
use symphonia::core::io::Monitor;

const MARK: &[u8] = b"fLaC";
const STREAM_INFO: u64 = 0;
const COMMENTS: u64 = 4;

struct Flac {
    source: Source,
    stream: StreamInfo,
    /// The audio frame that the next FLAC frame must begin with. A stream that was cut may start at any.
    due_frame: Option<u64>,
    /// ffmpeg wrote the file. It keeps the old length when it cuts by stream copy.
    is_from_ffmpeg: bool,
}

pub fn open(mut source: Source) -> Result<Contents, FileError> {
    let (stream, part) = read_metadata(&mut source)?;
    let is_from_ffmpeg =
        matches!(&part.setup, CodecSetup::Flac { metadata, .. } if has_ffmpegs_vendor(metadata));
    Ok(decoded::track(part, Flac { source, stream, due_frame: None, is_from_ffmpeg }).into())
}

/// The comments follow the stream's description, and begin with the length and the name of their writer.
fn has_ffmpegs_vendor(metadata: &[u8]) -> bool {
    metadata
        .get(STREAM_INFO_BYTES + 4..)
        .is_some_and(|name| name.starts_with(b"Lavf") || name.starts_with(b"ffmpeg"))
}

fn read_metadata(source: &mut Source) -> Result<(StreamInfo, EncodedStream), FileError> {
    source.skip(MARK.len() as u64)?;
    let mut metadata = Vec::new();
    loop {
        let header =
            Big.number(source.consume(4)?, 0, 4).map_err(|_| FileError::damaged("it is truncated"))?;
        let (kind, bytes, is_last) = (header >> 24 & 0x7f, header & 0xff_ffff, header >> 31 == 1);
        if (kind == STREAM_INFO && metadata.is_empty()) || (kind == COMMENTS && metadata.len() < 100) {
            metadata.extend(source.consume(bytes)?);
        } else {
            source.skip(bytes)?;
        }
        if is_last {
            return Ok((
                StreamInfo::parse(&metadata)?,
                CodecSetup::Flac { metadata, checksums: Checksums::Checked }.into(),
            ));
        }
    }
}

impl Flac {
    fn header(&mut self) -> Result<Option<FrameHeader>, FileError> {
        let mut header = FrameHeader::parse(self.source.peek(MAX_HEADER_BYTES)?, &self.stream);
        if let Some(header) = header.as_mut().filter(|header| self.due_frame == Some(header.number)) {
            header.first_frame = header.number;
        }
        Ok(header)
    }

    /// Returns `None` if the frame is corrupt, or cut short.
    fn frame_bytes(&mut self, header: FrameHeader) -> Result<Option<usize>, FileError> {
        // A frame seldom takes more than twice its plain samples. If no end is found within that, more is
        // searched.
        let usual_bytes = (header.frames * self.stream.channels * self.stream.bits / 4) as usize + 1024;
        for sight_bytes in [usual_bytes, 16 * usual_bytes] {
            let ahead = self.source.peek(sight_bytes)?;
            let (mut checksum, mut summed) = (Crc16Ansi::new(0), 0);
            for at in memchr::memchr_iter(0xff, ahead).skip(1) {
                if FrameHeader::parse(&ahead[at..], &self.stream).is_some() {
                    checksum.process_buf_bytes(&ahead[summed..at]);
                    summed = at;
                    if checksum.crc() == 0 {
                        return Ok(Some(at));
                    }
                }
            }
            if let Some(bytes) = self.last_frame_bytes(header, sight_bytes)? {
                return Ok(Some(bytes));
            }
        }
        Ok(None)
    }

    /// Returns the length of a frame that no other follows. A checksum can come out right by chance, so the bytes
    /// after it are checked too.
    fn last_frame_bytes(
        &mut self,
        header: FrameHeader,
        sight_bytes: usize,
    ) -> Result<Option<usize>, FileError> {
        let (start, left_bytes) = (self.source.position(), self.source.left_bytes());
        let ahead = self.source.peek(sight_bytes)?.to_vec();
        let (mut checksum, mut latest) = (Crc16Ansi::new(0), None);
        for end in 1..=ahead.len() {
            checksum.process_byte(ahead[end - 1]);
            if checksum.crc() != 0 {
                continue;
            }
            let rest = &ahead[end..];
            if left_bytes == Some(end as u64)
                || rest.starts_with(MARK)
                || tags::begins_here(rest)
                || tags::length_of_headless_ape(&self.source.twin_at(start + end as u64)?)?.is_some()
            {
                return Ok(Some(end));
            }
            latest = Some(end);
        }
        let is_stated_last = self.stream.frames == Some(header.first_frame + header.frames);
        let is_padded = latest.is_some_and(|end| ahead[..end].ends_with(&[0; 8]));
        Ok(latest.filter(|_| is_stated_last || is_padded))
    }

    fn check_length(&self, progress: DecodedSoFar, findings: &mut Findings) -> Result<(), FileError> {
        let (Some(stated), end) = (self.stream.frames, self.due_frame.unwrap_or(0)) else { return Ok(()) };
        // A cut by stream copy keeps the old length. Only a first frame that is not frame 0 tells it from a truncated file.
        let ends_at_a_frame = self.source.left_bytes() == Some(0);
        let was_cut = end > progress.frames && ends_at_a_frame;
        if end + self.stream.max_block_frames < stated && !was_cut {
            if !(self.is_from_ffmpeg && ends_at_a_frame && end > 0) {
                return Err(progress.truncated(Some(stated)));
            }
            let mismatch =
                Mismatch::CutOrTruncated { missing_s: (stated - end) as f64 / self.stream.rate_hz as f64 };
            findings.add(Detail::LengthMismatch { mismatch }.with_effect(Effect::Unreliable));
            return Ok(());
        }
        if progress.frames != stated {
            findings
                .add(Detail::LengthMismatch { mismatch: Mismatch::Frames { stated, held: progress.frames } });
        }
        Ok(())
    }
}

impl Packets for Flac {
    fn end_of_packet(&self) -> u64 {
        self.source.place()
    }

    fn next(&mut self, progress: DecodedSoFar, findings: &mut Findings) -> Result<Next<'_>, FileError> {
        let Some(header) = self.header()? else {
            tags::skip_all(&mut self.source)?;
            if self.header()?.is_some() {
                return Err(progress.damaged("FLAC frames are missing"));
            }
            self.check_length(progress, findings)?;
            if self.source.peek(MARK.len())? == MARK {
                let (stream, part) = read_metadata(&mut self.source)?;
                self.stream = stream;
                self.due_frame = None;
                return Ok(Next::Restart { padding_frames: 0, part });
            }
            tags::report_the_rest(&mut self.source, findings)?;
            return Ok(Next::End { padding_frames: 0 });
        };
        if !header.fits_stream {
            return Err(FileError::format_changes());
        }
        if self.due_frame.is_some_and(|due| due != header.first_frame) {
            return Err(progress.damaged("FLAC frames are missing"));
        }
        let Some(bytes) = self.frame_bytes(header)? else {
            let verbatim_bytes = header.frames * self.stream.channels * self.stream.bits / 8;
            if self.source.left_bytes() > Some(verbatim_bytes) {
                return Err(progress.damaged("a FLAC frame is corrupt"));
            }
            if self.stream.frames != Some(header.first_frame + header.frames) {
                return Err(progress.truncated(self.stream.frames));
            }
            findings.add(Detail::LengthMismatch { mismatch: Mismatch::LastFrameCut });
            return Ok(Next::End { padding_frames: 0 });
        };
        self.due_frame = Some(header.first_frame + header.frames);
        Ok(Next::Packet(self.source.consume(bytes as u64)?))
    }
}
