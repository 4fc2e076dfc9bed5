//! One page, checked against its checksum.

use crate::FileError;
use crate::io::bytes::Endian::Little;
use crate::io::source::Source;
use std::ops::Range;
use symphonia::core::checksum::Crc32;
use symphonia::core::io::Monitor;

pub const MARK: &[u8] = b"OggS";
const HEADER_BYTES: usize = 27;

#[derive(Default)]
pub struct Page {
    /// Its first segment goes on from the page before.
    pub continues_packet: bool,
    pub begins_stream: bool,
    pub ends_stream: bool,
    /// The frames up to the end of the last packet that ends here, if one does.
    pub position: Option<u64>,
    pub serial: u64,
    pub number: u64,
    /// A packet ends at each segment that is shorter than 255 bytes.
    pub segments: Vec<u8>,
    pub body: Vec<u8>,
}

pub fn corrupt() -> FileError {
    FileError::damaged("an Ogg page is corrupt or missing")
}

const CHECKSUM: Range<usize> = 22..26;

fn checksum(header: &[u8], segments: &[u8], body: &[u8]) -> u32 {
    let mut checksum = Crc32::new(0);
    for part in [&header[..CHECKSUM.start], &[0; 4], &header[CHECKSUM.end..], segments, body] {
        checksum.process_buf_bytes(part);
    }
    checksum.crc()
}

impl Page {
    /// Returns the packets that end on this page. `unfinished` carries one from page to page.
    pub fn packets(&self, unfinished: &mut Vec<u8>) -> Vec<Vec<u8>> {
        let (mut body, mut packets) = (&self.body[..], Vec::new());
        for &size in &self.segments {
            unfinished.extend(body.split_off(..size.into()).unwrap_or_default());
            if size < 255 && !unfinished.is_empty() {
                packets.push(std::mem::take(unfinished));
            }
        }
        packets
    }

    pub fn bytes(&self) -> Vec<u8> {
        let flags = u8::from(self.continues_packet)
            | u8::from(self.begins_stream) << 1
            | u8::from(self.ends_stream) << 2;
        let numbers = [self.serial as u32, self.number as u32, 0].map(u32::to_le_bytes).concat();
        let position = self.position.unwrap_or(u64::MAX).to_le_bytes();
        let mut header = [MARK, &[0, flags], &position, &numbers, &[self.segments.len() as u8]].concat();
        let checksum = checksum(&header, &self.segments, &self.body);
        header[CHECKSUM].copy_from_slice(&checksum.to_le_bytes());
        [&header[..], &self.segments, &self.body].concat()
    }

    /// Returns `None` if no page begins here.
    pub fn read(source: &mut Source) -> Result<Option<Self>, FileError> {
        if source.peek(MARK.len())? != MARK {
            return Ok(None);
        }
        let mut exactly = |count: usize| {
            let bytes = source.consume(count as u64)?.to_vec();
            if bytes.len() == count { Ok(bytes) } else { Err(FileError::damaged("it is truncated")) }
        };
        let header = exactly(HEADER_BYTES)?;
        let segments = exactly(header[26].into())?;
        let body = exactly(segments.iter().map(|&size| usize::from(size)).sum())?;
        let field = |offset, width| Little.number(&header, offset, width);
        if u64::from(checksum(&header, &segments, &body)) != field(CHECKSUM.start, 4)? {
            return Err(corrupt());
        }
        Ok(Some(Self {
            continues_packet: header[5] & 1 != 0,
            begins_stream: header[5] & 2 != 0,
            ends_stream: header[5] & 4 != 0,
            position: Some(field(6, 8)?).filter(|&position| position != u64::MAX),
            serial: field(14, 4)?,
            number: field(18, 4)?,
            segments,
            body,
        }))
    }
}
