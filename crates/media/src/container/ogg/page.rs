//! One page, checked against its checksum.

use crate::FileError;
use crate::io::bytes::Endian::Little;
use crate::io::source::Source;
use symphonia::core::checksum::Crc32;
use symphonia::core::io::Monitor;

pub const MARK: &[u8] = b"OggS";
const HEADER_BYTES: usize = 27;

pub struct Page {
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

impl Page {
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
        let mut checksum = Crc32::new(0);
        for part in [&header[..22], &[0; 4], &header[26..], &segments, &body] {
            checksum.process_buf_bytes(part);
        }
        let field = |offset, width| Little.number(&header, offset, width);
        if u64::from(checksum.crc()) != field(22, 4)? {
            return Err(corrupt());
        }
        Ok(Some(Self {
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
