//! Reads a programme's tracks in step, and listens to the spare ones as it goes.

use super::bursts::BurstWatch;
use super::downmix::DownmixWatch;
use super::lane::Lane;
use super::mixes::Slot;
use super::plan::{Plan, Request};
use super::spare;
use crate::container::bext::StoredLoudness;
use crate::contents::Contents;
use crate::layout::role::Role;
use crate::track::Block;
use crate::track_coding::TrackCoding;
use crate::{FileError, Origin, TrackChannel};
use loudline_analysis::encoding::Encoding;
use loudline_analysis::findings::{Detail, Findings, Topic, TrackOutline};
use loudline_engine::meter::Layout;

/// Encoders pad tracks by less than this.
const MAX_UNREMARKED_DIFFERENCE_S: f64 = 0.2;

pub struct Programme {
    pub rate_hz: u32,
    pub layout: Layout,
    pub origin: Origin,
    pub stored_loudness: Option<StoredLoudness>,
    /// The findings are complete once [`Self::read`] has returned false.
    pub findings: Findings,
    container: String,
    codings: Vec<TrackCoding>,
    plan: Plan,
    /// The tracks with a channel in the programme, and those that are only checked for sound.
    lanes: Vec<Lane>,
    spare_lanes: Vec<Lane>,
    track_outlines: Vec<TrackOutline>,
    /// Why a spare track could not be listened to, if ffmpeg might do better.
    foreign_spare: Option<FileError>,
    bursts: BurstWatch,
    downmix: DownmixWatch,
}

impl Programme {
    /// `preferred` is a channel of the mix to measure, where the request leaves several.
    pub fn new(contents: Contents, request: &Request, preferred: Option<usize>) -> Result<Self, FileError> {
        let Contents {
            container,
            tracks,
            mut findings,
            stored_loudness,
            decoder,
            start,
            frame_rate,
            is_loop,
            ..
        } = contents;
        let plan = Plan::new(&tracks, request, preferred, &mut findings)?;
        let measured_tracks = plan.measured_tracks();
        let from_one = |indices: &[usize]| indices.iter().map(|index| index + 1).collect();
        let in_track = |slot: Slot| TrackChannel { track: slot.track, channel: slot.index_in_track };
        let mut programme = Self {
            rate_hz: tracks[measured_tracks[0]].format.rate_hz,
            layout: plan.weights.layout,
            origin: Origin {
                decoder,
                start,
                frame_rate: start.and_then(|start| start.rate).or(frame_rate),
                is_loop,
                tracks: from_one(&measured_tracks),
                channels: from_one(&plan.measured),
                track_channels: plan
                    .measured
                    .iter()
                    .map(|&channel| plan.slots[channel])
                    .map(in_track)
                    .collect(),
            },
            stored_loudness: stored_loudness.filter(|_| plan.measured.len() == plan.slots.len()),
            container,
            codings: measured_tracks.iter().flat_map(|&track| tracks[track].codings.clone()).collect(),
            findings,
            lanes: Vec::new(),
            spare_lanes: Vec::new(),
            track_outlines: spare::outlines(&tracks),
            foreign_spare: None,
            bursts: BurstWatch::new(plan.measured.len()),
            downmix: DownmixWatch::new(plan.weights.possible_downmixes.clone(), plan.weights.is_stated_7_1),
            plan,
        };
        let watched = programme.watched_channels();
        for (index, track) in tracks.into_iter().enumerate() {
            let watched: Vec<_> = watched
                .iter()
                .map(|&channel| programme.plan.slots[channel])
                .filter(|slot| slot.track == index)
                .collect();
            let is_measured = measured_tracks.contains(&index);
            let reader = match track.reader {
                _ if !is_measured && watched.is_empty() => continue,
                Ok(reader) => reader,
                Err(cause) if is_measured => return Err(cause),
                Err(cause) => {
                    programme.could_not_hear(index, cause);
                    continue;
                }
            };
            let mut lane =
                Lane::new(index, track.format.rate_hz, track.format.channels(), reader, track.findings);
            for slot in watched {
                lane.has_sound[slot.index_in_track] = false;
            }
            if is_measured { programme.lanes.push(lane) } else { programme.spare_lanes.push(lane) }
        }
        Ok(programme)
    }

    /// Replaces the contents of `block` with the next audio. Returns false at the end.
    pub fn read(&mut self, block: &mut Block) -> Result<bool, FileError> {
        for lane in self.lanes.iter_mut().filter(|lane| lane.frames_ahead() == 0) {
            lane.advance()?;
        }
        let Some(frames) = self.lanes.iter().map(Lane::frames_ahead).filter(|&frames| frames > 0).min()
        else {
            self.listen_to_spares(f64::INFINITY);
            self.finish_findings();
            return Ok(false);
        };
        self.gather(frames, block);
        self.bursts.take(block, self.rate_hz)?;
        self.downmix.take(block);
        // Kept in step, all the tracks are read from one stretch of the file.
        self.listen_to_spares(self.lanes[0].read_s());
        Ok(true)
    }

    /// Returns how the programme is stored. The bit rate is that of what has been read so far.
    pub fn encoding(&self) -> Encoding {
        TrackCoding::of_all(&self.codings).in_container(&self.container)
    }

    /// Returns the cause, if a spare track is in a format that is left to ffmpeg.
    pub fn foreign_spare(&self) -> Option<&FileError> {
        self.foreign_spare.as_ref()
    }

    /// Returns a channel of a mix that has sound, if the programme proved to be silent.
    pub fn better_mix(&self) -> Option<usize> {
        if self.plan.measured.iter().any(|&channel| self.has_sound(channel)) {
            return None;
        }
        let is_measurable =
            |channel: usize| !matches!(self.plan.slots[channel].role, Role::Ambisonic | Role::Object);
        self.plan.spare_channels().find(|&channel| self.has_sound(channel) && is_measurable(channel))
    }

    fn watched_channels(&self) -> Vec<usize> {
        let plan = &self.plan;
        if plan.spare_mixes.is_empty() {
            return plan.weights.unplaced.iter().map(|&place| plan.measured[place]).collect();
        }
        plan.spare_channels().chain(plan.measured.iter().copied()).collect()
    }

    fn has_sound(&self, channel: usize) -> bool {
        let slot = self.plan.slots[channel];
        let lane = self.lanes.iter().chain(&self.spare_lanes).find(|lane| lane.track == slot.track);
        lane.is_some_and(|lane| lane.has_sound[slot.index_in_track])
    }

    fn gather(&mut self, frames: usize, block: &mut Block) {
        block.resize(self.plan.measured.len(), Vec::new());
        if let [lane] = &mut self.lanes[..] {
            for (out, &channel) in block.iter_mut().zip(&self.plan.measured) {
                std::mem::swap(out, &mut lane.block[self.plan.slots[channel].index_in_track]);
            }
            lane.used_frames = lane.block[0].len();
            return;
        }
        for (out, &channel) in block.iter_mut().zip(&self.plan.measured) {
            let slot = self.plan.slots[channel];
            out.clear();
            if let Some(lane) =
                self.lanes.iter().find(|lane| lane.track == slot.track && lane.frames_ahead() > 0)
            {
                out.extend(&lane.block[slot.index_in_track][lane.used_frames..][..frames]);
            }
            // A track that has ended goes on as silence.
            out.resize(frames, 0.0);
        }
        for lane in &mut self.lanes {
            lane.used_frames += frames.min(lane.frames_ahead());
        }
    }

    fn listen_to_spares(&mut self, until_s: f64) {
        let mut failures = Vec::new();
        for lane in &mut self.spare_lanes {
            while lane.is_open() && lane.read_s() < until_s {
                if let Err(cause) = lane.advance() {
                    failures.push((lane.track, cause));
                    lane.close();
                } else if !lane.has_sound.contains(&false) {
                    lane.close();
                }
            }
        }
        for (track, cause) in failures {
            self.could_not_hear(track, cause);
        }
    }

    fn could_not_hear(&mut self, track: usize, cause: FileError) {
        self.findings.add(Detail::UnreadableTrack { track, cause: cause.reason() });
        if matches!(cause, FileError::Foreign(_)) {
            self.foreign_spare = Some(cause);
        }
    }

    fn finish_findings(&mut self) {
        let mut findings = std::mem::take(&mut self.findings);
        for lane in &self.lanes {
            findings.include(&lane.findings);
        }
        for lane in &self.spare_lanes {
            findings.include_from(&Topic::Track(lane.track), &lane.findings.obstacles());
        }
        let longest_s = self.lanes.iter().map(Lane::read_s).fold(0.0, f64::max);
        for lane in self.lanes.iter().filter(|lane| longest_s - lane.read_s() > MAX_UNREMARKED_DIFFERENCE_S) {
            findings.add(Detail::ShortTrack { track: lane.track, end_s: lane.read_s() });
        }
        let sounding: Vec<usize> =
            self.plan.spare_channels().filter(|&channel| self.has_sound(channel)).collect();
        spare::report_unmeasured(&self.plan, &sounding, &self.track_outlines, &mut findings);

        let measured = &self.plan.measured;
        let unplaced = self.plan.weights.unplaced.iter().map(|&place| measured[place]);
        let unplaced: Vec<usize> = unplaced.filter(|&channel| self.has_sound(channel)).collect();
        if !unplaced.is_empty() {
            findings.add(Detail::UnnamedChannels { file_channels: Some(unplaced) });
        } else if let Some(place) = self.downmix.found() {
            findings.add(Detail::PossibleDownmix { pair: measured[place..place + 2].to_vec() });
        }
        self.findings = findings;
    }
}
