//! A file or a pipe, read through a buffer.

use crate::FileError;
use std::fs::File;
use std::io::{self, Read, Write};
use std::ops::Range;
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

const READ_AHEAD_BYTES: usize = 32 << 10;

/// No packet is longer, so a size that a file claims is never allocated.
pub const MAX_PIECE_BYTES: usize = 16 << 20;

/// A table of this size lists two weeks of AAC.
const MAX_TABLE_BYTES: u64 = 256 << 20;

enum Input {
    /// A file is read by position, so that each track can have a source of its own.
    File {
        file: Arc<File>,
        origin: u64,
        length: u64,
    },
    Pipe(Box<dyn Read>),
}

/// The share of a file at which it was last read, by any of its sources.
#[derive(Clone, Default)]
pub struct Gauge(Arc<AtomicU64>);

impl Gauge {
    pub fn share(&self) -> f64 {
        f64::from_bits(self.0.load(Relaxed))
    }
}

pub struct Source {
    gauge: Gauge,
    input: Input,
    /// The bytes from `position` on are at `start..end`.
    buffer: Vec<u8>,
    start: usize,
    end: usize,
    position: u64,
}

impl Source {
    pub fn open(path: &Path) -> io::Result<Self> {
        Self::file(File::open(path)?)
    }

    pub fn file(file: File) -> io::Result<Self> {
        let metadata = file.metadata()?;
        if !metadata.is_file() {
            return Ok(Self::pipe(file));
        }
        Ok(Self::of(Input::File { file: Arc::new(file), origin: 0, length: metadata.len() }))
    }

    pub fn pipe(pipe: impl Read + 'static) -> Self {
        Self::of(Input::Pipe(Box::new(pipe)))
    }

    pub fn of_bytes(bytes: &[u8]) -> Self {
        Self::pipe(io::Cursor::new(bytes.to_vec()))
    }

    fn of(input: Input) -> Self {
        Self { gauge: Gauge::default(), input, buffer: Vec::new(), start: 0, end: 0, position: 0 }
    }

    /// Makes another reader of the same file.
    pub fn twin_at(&self, position: u64) -> io::Result<Self> {
        let mut twin = self.without_first(0)?;
        twin.go_to(position)?;
        Ok(twin)
    }

    /// Makes another reader, for which the file begins here.
    pub fn rest_as_a_file(&self) -> io::Result<Self> {
        self.without_first(self.position)
    }

    fn without_first(&self, bytes: u64) -> io::Result<Self> {
        let Input::File { file, origin, length } = &self.input else {
            return Err(io::ErrorKind::NotSeekable.into());
        };
        let input = Input::File { file: Arc::clone(file), origin: origin + bytes, length: length - bytes };
        Ok(Self { gauge: self.gauge(), ..Self::of(input) })
    }

    pub fn gauge(&self) -> Gauge {
        self.gauge.clone()
    }

    pub fn position(&self) -> u64 {
        self.position
    }

    /// Returns the position in the whole file, even if this source begins later.
    pub fn place(&self) -> u64 {
        match self.input {
            Input::File { origin, .. } => origin + self.position,
            Input::Pipe(_) => self.position,
        }
    }

    /// Returns `None` for a pipe.
    pub fn length(&self) -> Option<u64> {
        match self.input {
            Input::File { length, .. } => Some(length),
            Input::Pipe(_) => None,
        }
    }

    pub fn left_bytes(&self) -> Option<u64> {
        Some(self.length()? - self.position)
    }

    /// Returns the next `count` bytes, or as many as there are, which stay unread.
    pub fn peek(&mut self, count: usize) -> io::Result<&[u8]> {
        let count = (count.min(MAX_PIECE_BYTES) as u64).min(self.left_bytes().unwrap_or(u64::MAX)) as usize;
        if self.end - self.start < count {
            self.fill(count)?;
            let share = self.position as f64 / self.length().unwrap_or(u64::MAX) as f64;
            self.gauge.0.store(share.to_bits(), Relaxed);
        }
        Ok(&self.buffer[self.start..self.end.min(self.start + count)])
    }

    /// Returns the next `count` bytes, or as many as there are.
    pub fn consume(&mut self, count: u64) -> io::Result<&[u8]> {
        let count = self.peek(usize::try_from(count).unwrap_or(usize::MAX))?.len();
        self.start += count;
        self.position += count as u64;
        Ok(&self.buffer[self.start - count..self.start])
    }

    /// Returns a header or a table that is needed whole: the next `count` bytes, or as many as there are.
    pub fn whole(&mut self, count: u64) -> Result<Vec<u8>, FileError> {
        let count = count.min(self.left_bytes().unwrap_or(u64::MAX));
        if count > MAX_TABLE_BYTES {
            return Err(FileError::unsupported(
                "one of its headers or tables is larger than the limit of 256 MiB",
            ));
        }
        let mut bytes = Vec::new();
        self.take(count).read_to_end(&mut bytes)?;
        Ok(bytes)
    }

    /// Returns the bytes of a header or a tag that lies here.
    pub fn bytes_at(&mut self, place: Range<u64>) -> Result<Vec<u8>, FileError> {
        self.go_to(place.start)?;
        self.whole(place.end.saturating_sub(place.start))
    }

    pub fn skip(&mut self, count: u64) -> io::Result<()> {
        self.go_to(self.position.saturating_add(count))
    }

    /// A pipe can only go forward. Going past the end stops there.
    pub fn go_to(&mut self, position: u64) -> io::Result<()> {
        let Some(length) = self.length() else {
            while self.position < position {
                if self.consume((position - self.position).min(READ_AHEAD_BYTES as u64))?.is_empty() {
                    break;
                }
            }
            return Ok(());
        };
        let position = position.min(length);
        match position.checked_sub(self.position).filter(|&ahead| ahead <= (self.end - self.start) as u64) {
            Some(ahead) => self.start += ahead as usize,
            None => {
                self.start = 0;
                self.end = 0;
            }
        }
        self.position = position;
        Ok(())
    }

    pub fn copy_rest_to(&mut self, mut file: &File) -> io::Result<()> {
        loop {
            match self.consume(4 * READ_AHEAD_BYTES as u64)? {
                [] => return Ok(()),
                bytes => file.write_all(bytes)?,
            }
        }
    }

    /// Makes a file of what is left of a pipe.
    pub fn spool(&mut self) -> io::Result<()> {
        if self.length().is_none() {
            let spool = tempfile::tempfile()?;
            self.copy_rest_to(&spool)?;
            *self = Self::file(spool)?;
        }
        Ok(())
    }

    fn fill(&mut self, count: usize) -> io::Result<()> {
        let held = self.end - self.start;
        let wanted = count.max(held + READ_AHEAD_BYTES);
        if held == 0 || self.start + wanted > self.buffer.len() {
            self.buffer.copy_within(self.start..self.end, 0);
            self.start = 0;
            self.end = held;
            // A larger buffer has to be moved less often.
            self.buffer.resize(self.buffer.len().max(wanted + held), 0);
        }
        while self.end - self.start < count {
            let place = self.position + (self.end - self.start) as u64;
            let room = &mut self.buffer[self.end..self.start + wanted];
            let read = match &mut self.input {
                Input::File { file, origin, length } => {
                    let left = (*length - place).min(room.len() as u64) as usize;
                    read_at(file, &mut room[..left], *origin + place)
                }
                Input::Pipe(pipe) => pipe.read(room),
            };
            match read {
                Ok(0) if self.length().is_some() => return Err(io::ErrorKind::UnexpectedEof.into()),
                Ok(0) => break,
                Ok(count) => self.end += count,
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) => return Err(error),
            }
        }
        Ok(())
    }
}

#[cfg(unix)]
fn read_at(file: &File, buffer: &mut [u8], position: u64) -> io::Result<usize> {
    std::os::unix::fs::FileExt::read_at(file, buffer, position)
}

#[cfg(windows)]
fn read_at(file: &File, buffer: &mut [u8], position: u64) -> io::Result<usize> {
    std::os::windows::fs::FileExt::seek_read(file, buffer, position)
}

impl Read for Source {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.consume(buffer.len() as u64)?.read(buffer)
    }
}
