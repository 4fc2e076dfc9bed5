//! The copy of one input while it has temporary names.

use super::input_copy::{Form, InputCopy, MixChange};
use crate::check::{Check, Error, ErrorKind, Input, Part, Report};
use loudline_analysis::encoding::Method;
use loudline_analysis::findings::Reason;
use loudline_analysis::names::path_text;
use loudline_engine::meter::Layout;
use loudline_media::copy::{self, Change, Draft, Overload};
use loudline_media::{guarded, temporary};
use std::cell::Cell;
use std::path::PathBuf;
use std::sync::mpsc;

pub struct Drafts {
    copy: InputCopy,
    drafts: Vec<Draft>,
    mixes: Vec<MixChange>,
    is_plain: bool,
    is_proven: Cell<bool>,
}

impl Drafts {
    pub fn new(copy: InputCopy, drafts: Vec<Draft>, mixes: Vec<MixChange>, is_plain: bool) -> Self {
        Self { copy, drafts, mixes, is_plain, is_proven: Cell::new(false) }
    }

    /// Returns true if they are their originals, byte for byte.
    pub fn are_plain(&self) -> bool {
        self.is_plain
    }

    pub fn change(&self, mix: usize) -> &Change {
        &self.mixes[mix].change
    }

    pub fn overload(&self) -> Option<Overload> {
        self.drafts.iter().find_map(|draft| draft.overload)
    }

    pub fn method(&self, mix: usize) -> Method {
        self.drafts
            .iter()
            .filter_map(|draft| draft.methods.get(mix).copied())
            .max()
            .unwrap_or(Method::Unchanged)
    }

    pub fn as_input(&self) -> Input {
        self.copy.as_input_at(self.drafts.iter().map(|draft| draft.path().to_owned()).collect())
    }

    /// Reads a mix back from the disk, as anyone else would.
    pub fn measure(&self, check: &Check, mix: usize) -> Result<Report, Error> {
        let (mut check, mix) = (check.clone(), &self.mixes[mix]);
        let mut part = mix.part.clone();
        // A new WAV has no picture to take a frame rate from.
        check.wanted.frame_rate = mix.frame_rate;
        check.wanted.frame_rate_from_file = false;
        if let (false, Form::NewWav | Form::Converted(_)) =
            (self.copy.is_multi_mono(), &self.copy.files[0].form)
        {
            part = Part::Programme;
            check.layout = Some(mix.layout).filter(|layout| !copy::has_mask(layout));
        }
        let mut report = self.read(check, part).map_err(|error| {
            Error::new(error.kind(), Reason::from("its copy cannot be read: ").then(*error.reason))
                .about(self.copy.input.name(), None)
        })?;
        report.heading.source = self.copy.as_input().name();
        Ok(report)
    }

    /// A file with one changed track is proved while it is measured. If that fails, [`Self::finish`] finds out why.
    fn read(&self, check: Check, part: Part) -> Result<Report, Error> {
        let measure = |check: Check| check.input(&self.as_input(), std::slice::from_ref(&part)).remove(0);
        let (Form::Kept(original), [draft], [mix]) =
            (&self.copy.files[0].form, &self.drafts[..], &self.mixes[..])
        else {
            return measure(check);
        };
        if self.is_plain || !check.is_side_by_side || !original.is_one_track(&mix.change.channels) {
            return measure(check);
        }
        let (listener, heard) = mpsc::sync_channel(8);
        std::thread::scope(|threads| {
            let prove = || guarded(|| Ok(original.prove_by(draft.path(), &mix.change, heard).is_ok()));
            let proof = std::thread::Builder::new().spawn_scoped(threads, prove);
            let report = measure(Check { listener: Some(listener), ..check });
            self.is_proven.set(proof.is_ok_and(|proof| matches!(proof.join(), Ok(Ok(true)))));
            report
        })
    }

    /// Proves each file, states its loudness in it, and waits until it is on the disk.
    pub fn finish(&self, check: &Check, report: &Report) -> Result<(), Error> {
        if !self.is_proven.get() {
            self.copy.prove(check, &self.drafts, &self.mixes, self.is_plain)?;
        }
        // A mono file states its own loudness, not that of its set or of two loudspeakers.
        let is_own = self.drafts.len() == 1 && self.mixes[0].layout != Layout::DUAL_MONO;
        let mut alone = Check { from: check.from, to: check.to, ..Check::new() };
        alone.wanted.frame_rate = self.mixes[0].frame_rate;
        for (draft, file) in self.drafts.iter().zip(&self.copy.files) {
            let own = (draft.has_bext() && !is_own).then(|| alone.file(draft.path())).transpose()?;
            let summary = &own.as_ref().unwrap_or(report).assessment.summary;
            let finished = draft.state_loudness(summary).and_then(|()| draft.sync());
            finished.map_err(|error| self.copy.cannot_write(&file.to, &error))?;
        }
        Ok(())
    }
}

/// Gives every draft its name, or else none of them. An interrupt waits for that.
pub fn put_in_place(all: Vec<Drafts>) -> Result<(), Error> {
    // A set shares one gain, so it can be made whole only if what is there is what would be written.
    for Drafts { copy, drafts, .. } in &all {
        let mut there = drafts.iter().zip(&copy.files).filter(|(_, file)| file.is_there);
        if let Some((_, file)) = there.find(|(draft, file)| !draft.has_same_bytes_as(&file.to)) {
            let reason = Reason::from("will not replace ").then(Reason::file(path_text(&file.to)));
            let reason = reason.then(", which exists and differs from the copy that this set needs");
            return Err(Error::new(ErrorKind::Unwritable, reason).about(copy.input.name(), None));
        }
    }
    temporary::uninterrupted(|| {
        let mut placed = Vec::new();
        for Drafts { copy, drafts, .. } in all {
            for (draft, file) in drafts.into_iter().zip(&copy.files).filter(|(_, file)| !file.is_there) {
                if let Err(error) = draft.put_at_new(&file.to) {
                    return Err(take_back(&placed, copy.cannot_write(&file.to, &error)));
                }
                placed.push(file.to.clone());
            }
        }
        Ok(())
    })
}

/// Removes the copies that are already in place. Any that cannot be removed is named in the error.
fn take_back(placed: &[PathBuf], mut error: Error) -> Error {
    for path in placed {
        if let Err(cause) = std::fs::remove_file(path) {
            let left =
                Reason::file(path_text(path)).then(format!(" was written, and cannot be removed ({cause})"));
            error = error.within(|reason| reason.then("; ").then(left));
        }
    }
    error
}
