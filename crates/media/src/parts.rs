//! A programme kept as one mono file a channel, read as one track.

use super::FileError;
use super::contents::Contents;
use super::track::{Block, Reader, Track, TrackFormat};
use crate::layout::role::Role;
use loudline_analysis::findings::{Findings, Reason, Topic};
use std::path::{Path, PathBuf};

#[derive(Clone)]
pub struct MonoFile {
    pub role: Role,
    pub path: PathBuf,
}

struct OpenMonoFile {
    name: String,
    reader: Box<dyn Reader>,
    findings: Findings,
    /// These samples have been read, and not yet handed on.
    ahead: Vec<f32>,
    has_ended: bool,
}

struct Parts(Vec<OpenMonoFile>);

fn in_part(name: &str, cause: FileError) -> FileError {
    FileError::InPart { name: name.to_owned(), cause: Box::new(cause) }
}

pub fn join(
    files: &[MonoFile],
    open: impl Fn(&Path) -> Result<Contents, FileError>,
) -> Result<Contents, FileError> {
    let (mut parts, mut rate_hz, mut decoder, mut start) = (Vec::new(), None, None, None);
    let (mut codings, mut container) = (Vec::new(), String::new());
    for file in files {
        let name = file.path.display().to_string();
        let mut contents = open(&file.path).map_err(|cause| in_part(&name, cause))?;
        let channels: usize = contents.tracks.iter().map(|track| track.format.channels()).sum();
        let Some(track) = contents.tracks.pop().filter(|_| channels == 1) else {
            let reason =
                Reason::file(name).then(format!(" has {channels} channels, and each part must be mono"));
            return Err(FileError::Unsupported(reason));
        };
        let reader = track.reader.map_err(|cause| in_part(&name, cause))?;
        let (own_hz, first_hz) = (track.format.rate_hz, *rate_hz.get_or_insert(track.format.rate_hz));
        if own_hz != first_hz {
            let rates = format!(" is at {own_hz} Hz, and the parts before it at {first_hz} Hz");
            return Err(FileError::Unsupported(Reason::file(name).then(rates)));
        }
        contents.findings.include(&track.findings);
        codings.extend(track.codings);
        container = contents.container;
        start = start.or(contents.start);
        decoder = decoder.or(contents.decoder);
        parts.push(OpenMonoFile {
            name,
            reader,
            findings: contents.findings,
            ahead: Vec::new(),
            has_ended: false,
        });
    }
    let format = TrackFormat::new(rate_hz.unwrap_or(0).into(), files.len() as u64)?;
    let track = Track::new(format.named(files.iter().map(|file| file.role).collect()), Parts(parts));
    Ok(Contents { container, decoder, start, ..Track { codings, ..track }.into() })
}

impl Reader for Parts {
    fn read(&mut self, block: &mut Block, findings: &mut Findings) -> Result<bool, FileError> {
        for part in &mut self.0 {
            while part.ahead.is_empty() && !part.has_ended {
                let mut mono = vec![Vec::new()];
                let has_more = part
                    .reader
                    .read(&mut mono, &mut part.findings)
                    .map_err(|cause| in_part(&part.name, cause))?;
                if has_more { part.ahead = mono.remove(0) } else { part.has_ended = true }
            }
        }
        if let Some(short) = self.0.iter().find(|part| part.has_ended) {
            if let Some(long) = self.0.iter().find(|part| !part.has_ended) {
                let which = Reason::file(&short.name).then(" ends before ").then(Reason::file(&long.name));
                return Err(FileError::Unsupported(Reason::from("the parts differ in length: ").then(which)));
            }
            for part in &self.0 {
                findings.include_from(&Topic::input(&part.name), &part.findings);
            }
            return Ok(false);
        }
        let frames = self.0.iter().map(|part| part.ahead.len()).min().unwrap_or(0);
        for (out, part) in block.iter_mut().zip(&mut self.0) {
            out.clear();
            out.extend(part.ahead.drain(..frames));
        }
        Ok(true)
    }
}
