//! The two proofs that come before a copy gets its name: one of its sound, and one of all the rest.

mod likeness;
mod rest;
pub mod sound;

use super::anatomy::{self, Anatomy};
use super::scope::{ChangedTrack, Method, Scope};
use super::{Change, CopyError, Original, Watch};
use crate::{Block, TrackChannel, guarded};
use sound::Allowance;
use std::path::Path;
use std::sync::mpsc::{self, Receiver};

pub fn are_same_bytes(paths: [&Path; 2]) -> Result<(), CopyError> {
    rest::compare(paths, [Anatomy::default(), Anatomy::default()])
}

impl Original {
    /// Fails unless the copy is this file, byte for byte.
    pub fn prove_plain(&self, copy: &Path) -> Result<(), CopyError> {
        are_same_bytes([&self.path, copy])
    }

    /// Fails unless the copy is this file under these changes, and the same in all else.
    pub fn prove(&self, copy: &Path, changes: &[Change], watch: Watch) -> Result<(), CopyError> {
        let scope = self.scope(changes)?;
        for track in &scope.tracks {
            let ((sender, heard), index) = (mpsc::sync_channel(4), track.index);
            let decode = move || {
                let (mut audio, mut block) = (sound::audio_of(self.track_of(copy, index)?)?, Block::new());
                while audio(&mut block)? && sender.send(block.clone()).is_ok() {}
                Ok(())
            };
            std::thread::scope(|threads| {
                let decoder = std::thread::Builder::new().spawn_scoped(threads, || guarded(decode))?;
                let outcome = self.prove_sound(copy, track, heard, watch);
                decoder.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))?;
                outcome
            })?;
        }
        self.prove_the_rest(copy, &scope)
    }

    /// Returns true if these are all the channels of one track, in their order.
    pub fn is_one_track(&self, channels: &[TrackChannel]) -> bool {
        let track = channels.first().map_or(0, |first| first.track);
        let count = self.tracks.get(track).map_or(0, |outline| outline.channels);
        channels.iter().copied().eq((0..count).map(|channel| TrackChannel { track, channel }))
    }

    /// Proves a change to [one track](Self::is_one_track) by the audio that someone else has `heard` from the copy.
    pub fn prove_by(&self, copy: &Path, change: &Change, heard: Receiver<Block>) -> Result<(), CopyError> {
        let scope = self.scope(std::slice::from_ref(change))?;
        if let Some(track) = scope.tracks.first() {
            self.prove_sound(copy, track, heard, &|_| Ok(()))?;
        } else {
            drop(heard);
        }
        self.prove_the_rest(copy, &scope)
    }

    fn prove_the_rest(&self, copy: &Path, scope: &Scope) -> Result<(), CopyError> {
        let of_copy = anatomy::of(self, copy, &Scope { drops_claims: false, ..scope.clone() })?;
        rest::compare([&self.path, copy], [anatomy::of(self, &self.path, scope)?, of_copy])
    }

    fn prove_sound(
        &self,
        copy: &Path,
        track: &ChangedTrack,
        heard: Receiver<Block>,
        watch: Watch,
    ) -> Result<(), CopyError> {
        let allowance = match (track.method, self.tracks[track.index].bits) {
            (Method::Encoded, _) => Allowance::Encoding,
            (Method::Samples, Some(bits)) => Allowance::Dither { bits },
            (Method::Header, _) => Allowance::Header,
            _ => Allowance::Rounding,
        };
        let original = self.track_of(&self.path, track.index)?;
        let format = self.track_of(copy, track.index)?.format;
        if format != original.format {
            return Err(sound::unproven("the rate or the names of the channels would be others"));
        }
        let (mut audio, mut changes, mut done) = (sound::audio_of(original)?, track.changes.clone(), 0);
        let expected = |block: &mut Block| {
            let has_more = audio(block)?;
            if has_more {
                changes.apply_to(block, done);
                done += block[0].len() as i64;
            }
            Ok(has_more)
        };
        sound::compare(
            expected,
            move |block: &mut Block| Ok(heard.recv().map(|next| *block = next).is_ok()),
            &format,
            allowance,
            watch,
        )
    }
}
