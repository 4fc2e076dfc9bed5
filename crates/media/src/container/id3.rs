//! The frames of an ID3v2 tag, in versions 2.2 to 2.4.

use crate::io::bytes::Endian::Big;
use std::ops::Range;

pub const HEADER_BYTES: usize = 10;
pub const UNSYNCHRONISED: u8 = 0x80;
pub const EXTENDED: u8 = 0x40;

pub struct Id3Tag {
    version: u8,
    flags: u8,
    /// All that follows the header. Before version 2.4 it is escaped as a whole, and that is undone here.
    pub body: Vec<u8>,
    pub stated_bytes: usize,
}

pub struct Id3Frame<'a> {
    pub id: &'a [u8],
    /// The frame with its header, in [`Id3Tag::body`].
    pub place: Range<usize>,
    /// Where its fields begin, unless they are escaped in the file.
    pub fields_at: Option<usize>,
    pub fields: Vec<u8>,
}

fn seven_bit_size(bytes: &[u8]) -> usize {
    bytes.iter().fold(0, |size, &byte| size << 7 | usize::from(byte & 0x7f))
}

/// Takes out the zero that unsynchronisation puts after each 0xff.
fn unescaped(bytes: &[u8]) -> Vec<u8> {
    let is_escape = |at: usize| at > 0 && bytes[at - 1..=at] == [0xff, 0];
    (0..bytes.len()).filter(|&at| !is_escape(at)).map(|at| bytes[at]).collect()
}

impl Id3Tag {
    pub fn parse(bytes: &[u8]) -> Option<Self> {
        let (&[b'I', b'D', b'3', version @ 2..=4, _, flags, ref size @ ..], rest) =
            bytes.split_first_chunk::<HEADER_BYTES>()?
        else {
            return None;
        };
        let stored = rest.get(..seven_bit_size(size))?;
        let mut tag = Self { version, flags, body: Vec::new(), stated_bytes: stored.len() };
        tag.body = if tag.is_escaped_as_a_whole() { unescaped(stored) } else { stored.to_vec() };
        Some(tag)
    }

    pub fn is_escaped_as_a_whole(&self) -> bool {
        self.flags & UNSYNCHRONISED != 0 && self.version < 4
    }

    /// Returns where the first frame lies in the body, after any extended header.
    pub fn frames_start(&self) -> usize {
        match self.body.get(..4).filter(|_| self.flags & EXTENDED != 0) {
            Some(size) if self.version == 4 => seven_bit_size(size),
            Some(size) => (Big.number(size, 0, 4).unwrap_or(0) as usize).saturating_add(4),
            None => 0,
        }
        .min(self.body.len())
    }

    pub fn frames(&self) -> impl Iterator<Item = Id3Frame<'_>> {
        std::iter::successors(self.frame_at(self.frames_start()), |frame| self.frame_at(frame.place.end))
    }

    fn frame_at(&self, start: usize) -> Option<Id3Frame<'_>> {
        let (id_bytes, header_bytes) = if self.version == 2 { (3, 6) } else { (4, 10) };
        let header = self.body.get(start..start + header_bytes).filter(|header| header[0] != 0)?;
        let end_after = |size: usize| (start + header_bytes).saturating_add(size);
        let plain_end = end_after(Big.number(header, id_bytes, id_bytes).ok()? as usize);
        let is_an_end = |&end: &usize| {
            let is_id =
                |id: &[u8]| id.iter().all(u8::is_ascii_alphanumeric) || id.iter().all(|&byte| byte == 0);
            self.body.get(end..).is_some_and(|rest| is_id(&rest[..rest.len().min(id_bytes)]))
        };
        // iTunes has written the plain sizes of version 2.3 in tags of version 2.4.
        let end = match self.version {
            4 => Some(end_after(seven_bit_size(&header[4..8]))).filter(is_an_end).unwrap_or(plain_end),
            _ => plain_end,
        };
        let (is_escaped, lead_bytes) = match (self.version, header.get(9).copied().unwrap_or(0)) {
            // A group's number and the length of the data may come before the fields.
            (4, flags) => (
                flags & 2 != 0 || self.flags & UNSYNCHRONISED != 0,
                usize::from(flags >> 6 & 1) + 4 * usize::from(flags & 1),
            ),
            (_, flags) => (false, usize::from(flags >> 5 & 1)),
        };
        let stored = self.body.get(start + header_bytes..end)?;
        let mut fields = if is_escaped { unescaped(stored) } else { stored.to_vec() };
        fields.drain(..lead_bytes.min(fields.len()));
        let fields_at =
            (!is_escaped && !self.is_escaped_as_a_whole()).then_some(start + header_bytes + lead_bytes);
        Some(Id3Frame { id: &header[..id_bytes], place: start..end, fields_at, fields })
    }
}

impl Id3Frame<'_> {
    /// Returns the name and the value of a comment or a user's text, with their ASCII letters alone.
    pub fn named_text(&self) -> Option<[Vec<u8>; 2]> {
        let text = match self.id {
            b"TXXX" | b"TXX" => self.fields.get(1..)?,
            b"COMM" | b"COM" => self.fields.get(4..)?,
            _ => return None,
        };
        let width = if matches!(self.fields[0], 1 | 2) { 2 } else { 1 };
        let name_letters =
            text.chunks(width).take_while(|letter| letter.iter().any(|&byte| byte != 0)).count();
        let parts = text.split_at((width * name_letters).min(text.len()));
        Some(
            [parts.0, parts.1]
                .map(|part| part.iter().copied().filter(|byte| matches!(byte, 1..0x80)).collect()),
        )
    }
}
