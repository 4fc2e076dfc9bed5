//! Boxes, which stay in the file until their bytes are wanted.

use crate::FileError;
use crate::io::bytes::Endian::Big;
use crate::io::source::Source;

/// No real box has more children, other than the file itself.
const MAX_CHILDREN: usize = 4096;

#[derive(Clone, Copy)]
pub struct BoxPlace {
    pub kind: [u8; 4],
    pub header_start: u64,
    /// Where the box's body begins. Its end is as it claims, so it may lie beyond the file's.
    pub start: u64,
    pub end: u64,
}

impl BoxPlace {
    /// Returns the box at `position`, if one begins there. `limit` is where its parent ends.
    pub fn at(source: &mut Source, position: u64, limit: u64) -> Result<Option<Self>, FileError> {
        source.go_to(position)?;
        let header = source.peek(16)?;
        let Some(&kind) = header.get(4..).and_then(<[u8]>::first_chunk).filter(|_| position + 8 <= limit)
        else {
            return Ok(None);
        };
        let (size, header_bytes) = match Big.number(header, 0, 4)? {
            0 => (limit - position, 8),
            1 => (Big.number(header, 8, 8).unwrap_or(0), 16),
            size => (size, 8),
        };
        let is_name = kind.iter().all(|byte| matches!(byte, b' '..=b'~' | 0xa9));
        let place = Self {
            kind,
            header_start: position,
            start: position + header_bytes,
            end: position.saturating_add(size),
        };
        Ok((is_name && size >= header_bytes).then_some(place))
    }

    pub fn children(self, source: &mut Source) -> Result<Vec<Self>, FileError> {
        let mut position = self.start;
        // In MP4, but not in QuickTime, `meta` begins with a version and flags of zero.
        source.go_to(position)?;
        if &self.kind == b"meta" && source.peek(4)? == [0; 4] {
            position += 4;
        }
        let mut children = Vec::new();
        while let Some(child) = Self::at(source, position, self.end)? {
            if children.len() == MAX_CHILDREN {
                return Err(FileError::unsupported(format!(
                    "one of its boxes holds more than the limit of {MAX_CHILDREN} others"
                )));
            }
            position = child.end.min(self.end);
            children.push(Self { end: position.max(child.start), ..child });
        }
        Ok(children)
    }

    pub fn all(self, source: &mut Source, kind: &[u8; 4]) -> Result<Vec<Self>, FileError> {
        Ok(self.children(source)?.into_iter().filter(|child| &child.kind == kind).collect())
    }

    /// Returns the first box at the end of a path such as `mdia/minf/stbl`.
    pub fn find(self, source: &mut Source, path: &str) -> Result<Option<Self>, FileError> {
        let mut found = self;
        for name in path.split('/') {
            let Some(child) = found.children(source)?.into_iter().find(|child| child.kind == name.as_bytes())
            else {
                return Ok(None);
            };
            found = child;
        }
        Ok(Some(found))
    }

    pub fn body(self, source: &mut Source) -> Result<Vec<u8>, FileError> {
        source.go_to(self.start)?;
        source.whole(self.end - self.start)
    }

    /// Returns the body of the box at `path`, or no bytes if there is none.
    pub fn body_of(self, source: &mut Source, path: &str) -> Result<Vec<u8>, FileError> {
        self.find(source, path)?.map_or(Ok(Vec::new()), |found| found.body(source))
    }
}

/// Returns the field after the two dates of `mvhd`, `mdhd` or `tkhd`, which is the time scale or the track's id.
pub fn after_times(body: &[u8]) -> Option<u64> {
    Big.number(body, if body.first() == Some(&1) { 20 } else { 12 }, 4).ok()
}

/// Returns the body of a box somewhere in `bytes`. Sample entries differ too much to be walked.
pub fn embedded<'a>(bytes: &'a [u8], kind: &[u8; 4]) -> Option<&'a [u8]> {
    bytes.windows(8).enumerate().find_map(|(at, header)| {
        let size = Big.number(header, 0, 4).ok().filter(|_| header.ends_with(kind))?;
        bytes[at..].get(8..size as usize)
    })
}
