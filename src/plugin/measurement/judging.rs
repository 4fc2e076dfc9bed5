//! What a take is judged by, and what stands in the way of a pass.

use super::seams::Seams;
use super::take::Take;
use crate::plugin::shared::channel_order::is_unknown;
use crate::plugin::shared::config::Config;
use crate::plugin::shared::modes::Measure;
use crate::report::Criteria;
use loudline_analysis::findings::{Detail, Effect, Findings, UnknownPlaces};
use loudline_analysis::time::{HostClock, Stretch, Timebase};
use loudline_engine::meter::grid::SLICES_PER_SECOND;

impl Take {
    pub fn criteria(&self, config: &Config) -> Criteria {
        let by_position = match self.setup {
            Some(setup) => setup.by_position,
            None => config.parameters.measure.value() == Measure::Timeline,
        };
        let settings = config.settings();
        let mut criteria = Criteria {
            range: settings.programme().filter(|_| by_position),
            dialogue: config.dialogue_gate(),
            findings: self.findings(),
            host_span: self.coverage.span,
            ..config.wanted().criteria()
        };
        if settings.is_from_defaults {
            criteria.findings.add(Detail::FromDefaults {});
        }
        if let Some(map) = self.host_map() {
            criteria.timebase = Timebase::on_host(map, settings.timecode());
        }
        let range = criteria.range.as_ref().map(|slices| Stretch::of(slices).on_host_of_timeline());
        if by_position {
            self.add_timeline_faults(&mut criteria, range);
        } else {
            criteria.skipped = self.coverage.skipped();
        }
        self.add_unheard_audio(&mut criteria, range);
        criteria
    }

    fn add_unheard_audio(&self, criteria: &mut Criteria, range: Option<Stretch<HostClock>>) {
        let timebase = &criteria.timebase;
        let is_judged = |span: &Stretch<HostClock>| range.is_none_or(|range| range.meets(*span));
        let missed: Vec<_> = self.coverage.missed.all().iter().copied().filter(is_judged).collect();
        let dropouts: Vec<Stretch> = self.dropouts.iter().copied().map(Stretch::at).collect();
        if !missed.is_empty() {
            criteria.findings.add(Detail::NotMeasured {}.at(&missed, timebase));
        }
        if !dropouts.is_empty() {
            criteria.findings.add(Detail::AudioLost {}.at(&dropouts, timebase));
        }
        if self.is_by_position() {
            criteria.explained_gaps.extend(missed.iter().map(|span| span.on_timeline()));
        }
        criteria.unheard = [timebase.show_all(&missed), timebase.show_all(&dropouts)].concat();
    }

    fn add_timeline_faults(&self, criteria: &mut Criteria, range: Option<Stretch<HostClock>>) {
        criteria.host_span = range.or(self.coverage.span);
        let mut off_speed = self.coverage.off_speed.all().to_vec();
        off_speed.retain(|&span| range.is_none_or(|range| range.meets(span)));
        if !off_speed.is_empty() {
            criteria.findings.add(Detail::Varispeed {}.at(&off_speed, &criteria.timebase));
        }
        criteria.explained_gaps = off_speed.iter().map(|span| span.on_timeline()).collect();
        let mut outdated = self.outdated.places(&self.measurement.timeline);
        if let Some(range) = range {
            outdated = outdated.iter().filter_map(|place| place.shared_with(range.on_timeline())).collect();
        }
        if !outdated.is_empty() {
            criteria.findings.add(Detail::Outdated {}.at(&outdated, &criteria.timebase));
        }
        criteria.unknown_peaks = self.seams.as_ref().map(Seams::unknown_peaks).unwrap_or_default();
    }

    #[cfg(test)]
    pub fn assess(&self, config: &Config) -> crate::report::Assessment {
        crate::report::Assessment::of(&self.measurement, self.format(config), &self.criteria(config))
    }

    /// Returns what is wrong with the take as a whole, whichever range of it is judged.
    pub fn findings(&self) -> Findings {
        let mut findings = Findings::default();
        if self.lost_slices > 0 {
            findings.add(Detail::Overrun { lost_s: f64::from(self.lost_slices) / SLICES_PER_SECOND });
        }
        if self.is_by_position() && self.tempo.leaves_places_unknown() {
            findings.add(Detail::PlacesUnknown { cause: UnknownPlaces::TempoChanges });
        }
        if self.route.is_lost {
            findings
                .add(Detail::PlacesUnknown { cause: UnknownPlaces::JumpsNotKept }.with_effect(Effect::Note));
        }
        if self.is_damaged {
            findings.add(Detail::DamagedState {});
        }
        if self.is_faulty {
            findings.add(Detail::InternalError {});
        }
        if self.setup.is_some_and(|setup| is_unknown(&setup.layout)) {
            findings.add(Detail::UnnamedChannels { file_channels: None });
        }
        if self.left_out_s > 0.0 {
            findings.add(Detail::ResetUndone { left_out_s: self.left_out_s });
        }
        findings
    }
}
