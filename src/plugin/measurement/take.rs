//! One measurement in the plugin: what Reset ends, Undo brings back and a project saves.

use super::coverage::Coverage;
use super::downmix::Downmix;
use super::outdated::Outdated;
use super::route::Route;
use super::seams::Seams;
use super::tempo::TempoRecord;
use crate::plugin::shared::config::Config;
use crate::plugin::shared::controls::Cue;
use crate::plugin::shared::event::{Event, Run, RunKind, Setup};
use crate::plugin::shared::generation::Generation;
use loudline_analysis::time::timecode::Timecode;
use loudline_analysis::time::{HostMap, Leg, ProgrammeClock, Stretch, Time, Timebase};
use loudline_analysis::timeline::{Format, Measurement};
use loudline_engine::meter::MAX_CHANNELS;
use loudline_engine::meter::grid::{Grid, SLICES_PER_SECOND};
use loudline_engine::meter::slice::{Peaks, seconds_at};
use std::sync::Arc;

/// The first few dropouts say enough.
pub const MAX_DROPOUTS: usize = 100;

/// How far a take's report has come.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum ReportState {
    #[default]
    NotDue,
    Due,
    /// The jobs beside the audio thread are catching up with it.
    Claimed,
}

/// This changes whenever a take's cells do.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Revision {
    pub generation: Generation,
    changes: u64,
}

#[derive(Clone, Default)]
pub struct Take {
    pub generation: Generation,
    pub measurement: Measurement,
    /// These two are `None` until there is audio.
    pub setup: Option<Setup>,
    pub seams: Option<Seams>,
    pub rate_hz: u32,
    pub route: Route,
    pub coverage: Coverage,
    pub outdated: Outdated,
    /// This is not saved.
    pub downmix: Option<Box<Downmix>>,
    pub tempo: TempoRecord,
    pub open_run: Option<Run>,
    /// The host did not say that it was playing.
    pub is_provisional: bool,
    /// This instance has added to it. Otherwise it is as a project saved it.
    pub is_heard_here: bool,
    /// How long it was when it was last brought back.
    pub resumed_with_s: f64,
    /// The transport ended it, and not the user.
    pub was_ended_by_rule: bool,
    /// A job panicked while it was current.
    pub is_faulty: bool,
    /// Copies of the plugin had the track's other channels.
    pub is_of_partial_bus: bool,
    pub lost_slices: u32,
    /// The places at which audio was lost before it reached the meter.
    pub dropouts: Vec<Time>,
    /// Part of it could not be read from the project.
    pub is_damaged: bool,
    /// What was measured between a reset and its undoing.
    pub left_out_s: f64,
    /// Its report's file, once it has one.
    pub report_name: Option<String>,
    pub report: ReportState,
    /// A render has begun that has added nothing to it, so its report would not be of that render.
    pub is_before_latest_render: bool,
    pub latest_slice: Option<i64>,
    /// Each channel's peaks since the latest pass began.
    pub pass_peaks: [Peaks; MAX_CHANNELS],
}

impl Take {
    pub fn apply(&mut self, event: &Event) {
        match *event {
            Event::Begin(_) | Event::RenderBegins => {}
            Event::Pass { setup, rate_hz } => {
                self.setup = Some(setup);
                self.rate_hz = rate_hz;
                self.pass_peaks = Default::default();
                self.measurement.evidence.begin_pass();
                self.outdated.begin_pass(&self.measurement.timeline);
                if let Ok(grid) = Grid::new(rate_hz) {
                    let timeline = &self.measurement.timeline;
                    self.seams.get_or_insert_with(|| Seams::on(timeline, grid)).change_rate(grid, timeline);
                }
            }
            Event::Cut { .. } | Event::EdgeSamples { .. } | Event::Head | Event::Tail { .. } => {
                self.apply_to_seams(event)
            }
            Event::Leg { offset_s, .. } if self.is_by_position() => self.route = Route::of_one_leg(offset_s),
            Event::Leg { start_s, offset_s } => {
                self.route.begin_leg(Leg { start_s, offset_s, has_peak_of_first_slice: false })
            }
            Event::Tempo { bpm } => self.tempo.note_tempo(bpm),
            Event::Playing(run) => self.open_run = Some(run),
            Event::Played(run) => {
                self.open_run = None;
                self.coverage.add(run);
            }
            Event::Missed(span) => {
                self.is_heard_here = true;
                self.is_before_latest_render = false;
                self.coverage.missed.add(span);
            }
            Event::Lost(slices) => {
                self.is_heard_here = true;
                self.lost_slices = self.lost_slices.saturating_add(slices);
            }
            Event::Seen(observation) => self.measurement.evidence.add_ahead(observation),
            Event::Slice(slice, peak_channel) => {
                if slice.cover.length() > 0 {
                    self.measurement.evidence.replace(slice.index, slice.cover);
                }
                self.extend_run(seconds_at(slice.index, slice.cover.to));
                self.is_heard_here = true;
                self.is_before_latest_render = false;
                self.latest_slice = Some(slice.index);
                if self.is_by_position() {
                    self.outdated.note_slice(&slice, &self.measurement.timeline);
                } else {
                    self.route.note_slice(&slice, &self.measurement.timeline);
                }
                if let Some(gone) =
                    self.seams.as_mut().and_then(|seams| seams.put(&slice, &mut self.measurement))
                {
                    self.measurement.forget_peaks(gone, &self.pass_peaks);
                }
                self.measurement.timeline.note_peak_channel(&slice, peak_channel);
            }
            Event::Channel(channel, peaks) => {
                self.pass_peaks[usize::from(channel)] = peaks;
                self.measurement.raise_channel(channel.into(), peaks);
            }
            Event::RepeatedPeak { index, channel, peaks } => {
                self.measurement.timeline.raise_peaks(index, peaks);
                self.measurement.raise_channel(channel.into(), peaks);
            }
            Event::Stop { .. } => {
                self.outdated.note_stop();
                self.report = ReportState::Due;
            }
        }
    }

    fn apply_to_seams(&mut self, event: &Event) {
        let Some(seams) = &mut self.seams else { return };
        match *event {
            Event::Cut { frame, before, joins_neighbours } => {
                self.tempo.note_start_of_pass(frame);
                seams.cut(frame, before, joins_neighbours, &self.measurement.timeline);
            }
            Event::EdgeSamples { channel, count, samples } => {
                seams.take_samples(channel.into(), &samples[..count.into()]);
            }
            Event::Head => seams.head(&mut self.measurement),
            Event::Tail { frame, after } => seams.tail(frame, after, &mut self.measurement),
            _ => {}
        }
    }

    pub fn note_dropout(&mut self) {
        let Some(at) = self.latest_slice.map(|index| ProgrammeClock::time(seconds_at(index + 1, 0))) else {
            return;
        };
        if self.dropouts.len() < MAX_DROPOUTS && self.dropouts.last() != Some(&at) {
            self.dropouts.push(at);
        }
        self.renew_report();
    }

    /// Asks for any report that was written to be replaced, since it may be a pass that no longer holds.
    pub fn renew_report(&mut self) {
        if self.report == ReportState::NotDue && self.report_name.is_some() {
            self.report = ReportState::Due;
        }
    }

    /// Returns the downmix, unless the user has chosen another since it began.
    pub fn chosen_downmix(&self, config: &Config) -> Option<&Downmix> {
        self.downmix.as_deref().filter(|downmix| downmix.choice_number == config.downmix_choice_number())
    }

    pub fn has_missed_audio(&self) -> bool {
        !self.coverage.missed.all().is_empty()
    }

    /// Until a run ends, it is taken to have come as far as its slices.
    fn extend_run(&mut self, measured_to_s: f64) {
        let Some(mut run) = self.open_run else { return };
        if let Some(offset_s) = self.route.latest_offset_s().filter(|_| run.kind == RunKind::Measured) {
            run.span.end_s = run.span.start_s.max(measured_to_s + offset_s);
        }
        self.coverage.add(run);
    }

    pub fn revision(&self) -> Revision {
        Revision { generation: self.generation, changes: self.measurement.timeline.revision() }
    }

    pub fn duration_s(&self) -> f64 {
        let timeline = &self.measurement.timeline;
        timeline.extent().map_or(0.0, |extent| timeline.totals(extent).played_slices() / SLICES_PER_SECOND)
    }

    /// Returns from the first moment measured to the last.
    pub fn played(&self) -> Stretch {
        let timeline = &self.measurement.timeline;
        let Some(extent) = timeline.extent() else { return ProgrammeClock::stretch(0.0, 0.0) };
        let [first, last] = [extent.start, extent.end - 1].map(|index| timeline.cell(index).cover.outline());
        ProgrammeClock::stretch(seconds_at(extent.start, first.from), seconds_at(extent.end - 1, last.to))
    }

    pub fn has_sound(&self) -> bool {
        self.measurement.channel_peaks.iter().any(|peaks| peaks.sample_peak > 0.0)
            || self.measurement.channel_peaks_are_partial
    }

    pub fn is_by_position(&self) -> bool {
        self.setup.is_some_and(|setup| setup.by_position)
    }

    pub fn format(&self, config: &Config) -> Format {
        let options = config.parameters.options();
        if let Some(setup) = self.setup {
            return Format {
                rate_hz: self.rate_hz,
                layout: setup.layout,
                options: setup.applied_to(options),
            };
        }
        let rate_hz = config.placement.lock().rate_hz;
        Format { rate_hz, layout: config.layout(), options }
    }

    /// Returns where the take lies on the host's time, if that is known.
    pub fn host_map(&self) -> Option<Arc<HostMap>> {
        if self.is_by_position() || self.setup.is_none() {
            return Some(HostMap::steady(0.0).into());
        }
        self.route.follows_host(&self.measurement.timeline).then(|| self.route.map.clone())
    }

    /// Without the host's time, places count from the take's start and are never in timecode.
    pub fn timebase(&self, timecode: Option<Timecode>) -> Timebase {
        self.host_map().map_or_else(Timebase::default, |map| Timebase::on_host(map, timecode))
    }

    pub fn cue(&self) -> Option<Cue> {
        let timeline = &self.measurement.timeline;
        let last = timeline.extent()?.end - 1;
        let end_s = seconds_at(last, timeline.cell(last).cover.outline().to);
        Some(Cue {
            setup_key: self.setup?.key(),
            end_s,
            host_stop_s: self
                .route
                .latest_offset_s()
                .filter(|_| !self.is_provisional)
                .map(|offset_s| end_s + offset_s),
            is_provisional: self.is_provisional,
        })
    }
}
