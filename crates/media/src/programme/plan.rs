//! Decides, before any audio is read, which channels are measured and which must prove to be silent.

use super::choice::{ChannelList, Choice};
use super::mixes::{self, Slot};
use super::weights::{self, Weights};
use crate::FileError;
use crate::layout::role::Role;
use crate::track::Track;
use loudline_analysis::findings::{Findings, Reason, Remedy};
use loudline_analysis::text;
use loudline_engine::meter::Layout;
use std::ops::Range;

#[derive(Clone, Debug, Default)]
pub struct Request {
    pub choice: Choice,
    pub layout: Option<Layout>,
}

pub struct Plan {
    pub slots: Vec<Slot>,
    /// Indices into `slots`, as are all the channels here.
    pub measured: Vec<usize>,
    /// The mixes that the user has not ruled out, and that are not measured.
    pub spare_mixes: Vec<Range<usize>>,
    pub weights: Weights,
}

impl Plan {
    /// `preferred` is a channel of the mix to measure, where the choice leaves several.
    pub fn new(
        tracks: &[Track],
        request: &Request,
        preferred: Option<usize>,
        findings: &mut Findings,
    ) -> Result<Self, FileError> {
        if tracks.is_empty() {
            return Err(FileError::unsupported("it has no audio track"));
        }
        let slots = mixes::slots(tracks);
        let scope = match &request.choice {
            Choice::Channels(list) => return Self::picked(tracks, slots, list, request.layout, findings),
            Choice::Unmade => 0..slots.len(),
            &Choice::Track(track) => channels_of(&slots, track).ok_or_else(|| {
                FileError::bad_choice(format!(
                    "there is no audio track {}: the file has {}",
                    track + 1,
                    tracks.len()
                ))
            })?,
        };
        let in_scope = mixes::mixes(&slots[scope.clone()]).into_iter();
        let mut mixes: Vec<_> = in_scope.map(|mix| mix.start + scope.start..mix.end + scope.start).collect();
        let wanted = mixes.iter().find(|mix| match preferred {
            Some(channel) => mix.contains(&channel),
            None => {
                let slot = slots[mix.start];
                let is_unsupported = matches!(tracks[slot.track].reader, Err(FileError::Unsupported(_)));
                !is_unsupported && !matches!(slot.role, Role::Ambisonic | Role::Object)
            }
        });
        let mut measured = wanted.unwrap_or(&mixes[0]).clone();
        readable(&tracks[slots[measured.start].track])?;
        // A layout for the whole track overrides labels that would divide it.
        let whole_track = channels_of(&slots, slots[measured.start].track).unwrap_or_default();
        if request.layout.is_some_and(|layout| layout.channels().len() == whole_track.len())
            && whole_track.len() > 1
        {
            measured = whole_track;
        }
        mixes.retain(|mix| !measured.contains(&mix.start));
        let roles: Vec<Role> = slots[measured.clone()].iter().map(|slot| slot.role).collect();
        let weights = match request.layout {
            Some(layout) => given(layout, roles.len())?,
            None => weights::of_mix(&roles, findings)?,
        };
        Ok(Self { slots, measured: measured.collect(), spare_mixes: mixes, weights })
    }

    fn picked(
        tracks: &[Track],
        slots: Vec<Slot>,
        list: &ChannelList,
        layout: Option<Layout>,
        findings: &mut Findings,
    ) -> Result<Self, FileError> {
        let highest = list.0.iter().copied().max().unwrap_or(0);
        // The numbering depends on every track before the last that is wanted.
        let last_track = slots.get(highest).map_or(tracks.len() - 1, |slot| slot.track);
        tracks[..=last_track].iter().try_for_each(readable)?;
        if highest >= slots.len() {
            return Err(FileError::bad_choice(format!(
                "there is no channel {}: the file has {}",
                highest + 1,
                slots.len()
            )));
        }
        let rate_hz = |channel: usize| tracks[slots[channel].track].format.rate_hz;
        if list.0.iter().any(|&channel| rate_hz(channel) != rate_hz(highest)) {
            return Err(FileError::bad_choice(format!(
                "{} are not all at one sample rate",
                text::channels_in_words(&list.0)
            )));
        }
        let roles: Vec<Role> = list.0.iter().map(|&channel| slots[channel].role).collect();
        let weights = match layout {
            Some(layout) => given(layout, roles.len())?,
            None => weights::of_picked(&roles, findings)?,
        };
        Ok(Self { slots, measured: list.0.clone(), spare_mixes: Vec::new(), weights })
    }

    pub fn spare_channels(&self) -> impl Iterator<Item = usize> {
        self.spare_mixes.iter().cloned().flatten()
    }

    pub fn measured_tracks(&self) -> Vec<usize> {
        let mut tracks: Vec<usize> = self.measured.iter().map(|&channel| self.slots[channel].track).collect();
        tracks.sort_unstable();
        tracks.dedup();
        tracks
    }
}

fn readable(track: &Track) -> Result<(), FileError> {
    track.reader.as_ref().map(drop).map_err(FileError::clone)
}

fn channels_of(slots: &[Slot], track: usize) -> Option<Range<usize>> {
    let start = slots.iter().position(|slot| slot.track == track)?;
    Some(start..slots.partition_point(|slot| slot.track <= track))
}

fn given(layout: Layout, channels: usize) -> Result<Weights, FileError> {
    let wanted = layout.channels().len();
    if wanted != channels {
        let reason =
            Reason::from(format!("the layout {layout} has {wanted} channels, and the input has {channels}"));
        return Err(FileError::BadChoice(reason.cleared_by(Remedy::FitChannels)));
    }
    Ok(layout.into())
}
