//! Streams that are nothing but frames, each with a header that gives its size: MP3 and ADTS.

use super::tags;
use crate::FileError;
use crate::contents::Contents;
use crate::decoded::{self, DecodedSoFar, EncodedStream, Next, Packets};
use crate::io::source::Source;
use loudline_analysis::findings::{Detail, Findings, Mismatch, StrayPlace};
use std::marker::PhantomData;

/// How far a first frame is looked for.
pub const SEARCH_BYTES: usize = 256 << 10;

const HEADER_BYTES: usize = 9;

#[derive(Clone, Copy)]
pub struct Frame {
    pub bytes: usize,
    /// The bytes at the frame's start that the codec must not see.
    pub header_bytes: usize,
    /// The bits of the header that stay the same throughout a stream.
    pub identity: u32,
}

/// What an encoder says of its stream, in a first frame that holds no audio.
#[derive(Clone, Copy, Default)]
pub struct Preface {
    pub delay_frames: u64,
    pub padding_frames: u64,
    /// The stated length, with the delay and the padding.
    pub stated_frames: Option<u64>,
    pub packet_frames: u64,
    /// A tag gives this length in place of a stated one. Tags outlive edits, so no other length is an error.
    pub tagged_frames: Option<u64>,
}

pub trait Framed: 'static {
    fn frame(header: &[u8]) -> Option<Frame>;
    fn preface(frame: &[u8]) -> Option<Preface>;
    fn part(frame: &[u8]) -> EncodedStream;
}

/// Returns where frames begin. Any bytes can look like one header, so several must follow one another.
pub fn find<F: Framed>(bytes: &[u8]) -> Option<usize> {
    let begins_stream = |&start: &usize| {
        let Some(first) = F::frame(&bytes[start..]) else { return false };
        let mut at = start;
        for _ in 0..if start == 0 { 3 } else { 8 } {
            match bytes.get(at..).and_then(F::frame) {
                Some(frame) if frame.identity == first.identity => at += frame.bytes,
                _ => {
                    return start == 0
                        && bytes.get(at..).is_some_and(|rest| rest.is_empty() || tags::begins_here(rest));
                }
            }
        }
        true
    };
    (0..bytes.len()).find(begins_stream)
}

struct Frames<F> {
    source: Source,
    identity: u32,
    preface: Preface,
    header: Vec<u8>,
    kind: PhantomData<F>,
}

/// `tagged` is what a tag before the frames says of them. The stream's own word comes first.
pub fn open<F: Framed>(mut source: Source, tagged: Option<Preface>) -> Result<Contents, FileError> {
    let mut findings = Findings::default();
    let junk_bytes = find::<F>(source.peek(SEARCH_BYTES)?).ok_or(FileError::NotAudio)? as u64;
    tags::report_strays(junk_bytes, StrayPlace::AtStart, &mut findings);
    source.skip(junk_bytes)?;
    let frame = F::frame(source.peek(HEADER_BYTES)?).ok_or(FileError::NotAudio)?;
    let mut frames = Frames::<F> {
        source,
        identity: frame.identity,
        preface: Preface::default(),
        header: Vec::new(),
        kind: PhantomData,
    };
    let mut part = frames.begin_part(frame)?;
    if let Some(Preface { delay_frames, padding_frames, tagged_frames, .. }) =
        tagged.filter(|_| part.delay_frames == 0)
    {
        part.delay_frames = delay_frames;
        frames.preface = Preface { padding_frames, tagged_frames, ..frames.preface };
    }
    Ok(Contents { findings, ..decoded::track(part, frames).into() })
}

impl<F: Framed> Frames<F> {
    fn begin_part(&mut self, frame: Frame) -> Result<EncodedStream, FileError> {
        let bytes = self.source.peek(frame.bytes)?;
        let (part, preface) = (F::part(bytes), F::preface(bytes));
        if preface.is_some() {
            self.source.skip(frame.bytes as u64)?;
        }
        self.identity = frame.identity;
        self.preface = preface.unwrap_or_default();
        Ok(EncodedStream { delay_frames: self.preface.delay_frames, ..part })
    }

    /// Returns the padding, if the stream is as long as it said. Encoders differ by a frame in their counts.
    fn end_part(&self, progress: DecodedSoFar, findings: &mut Findings) -> Result<u64, FileError> {
        let Preface { stated_frames, packet_frames, padding_frames, tagged_frames, .. } = self.preface;
        if tagged_frames == Some(progress.frames) {
            return Ok(padding_frames);
        }
        let Some(stated) = stated_frames else { return Ok(0) };
        if progress.frames + packet_frames < stated {
            return Err(progress.truncated(Some(stated)));
        }
        if progress.frames > stated + packet_frames {
            findings.add(Detail::LengthMismatch { mismatch: Mismatch::MoreAudio });
        }
        Ok(if progress.frames == stated && tagged_frames.is_none() { padding_frames } else { 0 })
    }

    /// Passes over what lies between frames, and gives the next. `None` at the end.
    fn resume(
        &mut self,
        progress: DecodedSoFar,
        findings: &mut Findings,
    ) -> Result<Option<Frame>, FileError> {
        let mut zeros = 0;
        let mut has_tag = false;
        loop {
            if tags::skip_one(&mut self.source)? {
                has_tag = true;
            } else {
                match tags::skip_zeros(&mut self.source)? {
                    0 => break,
                    count => zeros += count,
                }
            }
        }
        let ahead = self.source.peek(SEARCH_BYTES)?;
        let Some(start) = find::<F>(ahead) else {
            tags::report_the_rest(&mut self.source, findings)?;
            return Ok(None);
        };
        // Padding lies between files that were joined. Inside one, zeros are where frames used to be.
        let frame = F::frame(ahead).filter(|_| start == 0);
        let is_whole_so_far = self.preface.stated_frames == Some(progress.frames);
        match frame {
            Some(frame)
                if has_tag || is_whole_so_far || ahead.get(..frame.bytes).and_then(F::preface).is_some() =>
            {
                Ok(Some(frame))
            }
            _ => Err(progress.damaged(&format!("{} bytes are not audio", zeros + start as u64))),
        }
    }
}

impl<F: Framed> Packets for Frames<F> {
    fn end_of_packet(&self) -> u64 {
        self.source.place()
    }

    fn next(&mut self, progress: DecodedSoFar, findings: &mut Findings) -> Result<Next<'_>, FileError> {
        let mut frame = F::frame(self.source.peek(HEADER_BYTES)?);
        if frame.is_none() {
            frame = self.resume(progress, findings)?;
        }
        let Some(frame) = frame else {
            return Ok(Next::End { padding_frames: self.end_part(progress, findings)? });
        };
        let bytes = self.source.peek(frame.bytes)?;
        if bytes.len() < frame.bytes {
            if self.preface.stated_frames.is_none() {
                return Err(progress.truncated(None));
            }
            findings.add(Detail::LengthMismatch { mismatch: Mismatch::LastFrameCut });
            return Ok(Next::End { padding_frames: self.end_part(progress, findings)? });
        }
        if frame.identity != self.identity || F::preface(bytes).is_some() {
            let padding_frames = self.end_part(progress, findings)?;
            return Ok(Next::Restart { padding_frames, part: self.begin_part(frame)? });
        }
        let (header, packet) = self.source.consume(frame.bytes as u64)?.split_at(frame.header_bytes);
        header.clone_into(&mut self.header);
        Ok(Next::Packet(packet))
    }

    fn header(&self) -> &[u8] {
        &self.header
    }
}
