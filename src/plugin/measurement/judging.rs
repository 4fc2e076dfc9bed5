//! What a take is judged by, and what stands in the way of a pass.

use super::detours::Detours;
use super::seams::Seams;
use super::spans::Spans;
use super::take::Take;
use crate::assessment::{Assessment, Criteria, Facts, RegionAssessment};
use crate::plugin::shared::channel_order::is_unknown;
use crate::plugin::shared::config::Config;
use crate::plugin::shared::modes::Measure;
use crate::plugin::shared::settings::Region;
use loudline_analysis::findings::{Detail, Effect, Findings, UnknownPlaces};
use loudline_analysis::time::{HostClock, Stretch, Visit};
use loudline_analysis::timeline::Slices;
use loudline_engine::meter::grid::SLICES_PER_SECOND;

impl Take {
    /// Returns the user's range of a timeline, or `None` for all that was played.
    pub fn programme(&self, config: &Config) -> Option<Slices> {
        let by_position = match self.setup {
            Some(setup) => setup.by_position,
            None => config.parameters.measure.value() == Measure::Timeline,
        };
        config.settings().programme().filter(|_| by_position)
    }

    pub fn criteria(&self, config: &Config) -> Criteria {
        config.criteria(self.programme(config))
    }

    pub fn facts(&self, config: &Config) -> Facts {
        self.facts_within(
            config,
            self.programme(config).map(|slices| Stretch::of(&slices).on_host_of_timeline()),
        )
    }

    /// Of a region that was looped, the latest whole lap is judged.
    fn assess_region(&self, config: &Config, region: Region) -> RegionAssessment {
        let place = region.place();
        let visit = if self.is_by_position() {
            Some(Visit { programme: place.on_timeline(), host: place })
        } else {
            let visits = self.host_map().map_or(Vec::new(), |map| map.visits(place, self.played()));
            let whole = visits.iter().rfind(|visit| visit.host.holds(place));
            whole.or(visits.iter().max_by(|a, b| a.host.length_s().total_cmp(&b.host.length_s()))).copied()
        };
        let slices = visit.map_or(0..0, |visit| visit.programme.covering_slices());
        let mut facts = self.facts_within(config, Some(place));
        let mut unplayed = vec![place];
        if let Some(Visit { programme, host }) = visit {
            // The slices reach beyond the region, and what lies there need not have been played.
            let covered = Stretch::of(&slices);
            facts.explained_gaps.push(Stretch::between(covered.start(), programme.start()));
            facts.explained_gaps.push(Stretch::between(programme.end(), covered.end()));
            unplayed = vec![
                Stretch::between(place.start(), host.start()),
                Stretch::between(host.end(), place.end()),
            ];
            unplayed.retain(|part| !host.holds(*part));
        }
        if !unplayed.is_empty() {
            facts
                .findings
                .add(Detail::NotPlayed { was_skipped_by_host: false }.at(&unplayed, &facts.timebase));
            facts.unheard.extend(facts.timebase.show_all(&unplayed));
        }
        let assessment =
            Assessment::of(&self.measurement, self.format(config), &config.criteria(Some(slices)), &facts);
        RegionAssessment { place, name: region.name, assessment }
    }

    fn facts_within(&self, config: &Config, on_host: Option<Stretch<HostClock>>) -> Facts {
        let settings = config.settings();
        let mut facts = Facts {
            findings: self.findings(),
            timebase: self.timebase(settings.timecode()),
            host_span: on_host.or(self.coverage.span),
            ..Facts::default()
        };
        if settings.is_from_defaults {
            facts.findings.add(Detail::FromDefaults {});
        }
        if self.is_by_position() {
            self.add_timeline_faults(&mut facts, on_host);
        } else if on_host.is_none() {
            let Detours { repeated, small_skips } = Detours::of(self);
            facts.skipped = Spans::from_iter([self.coverage.skipped(), small_skips].concat()).all().to_vec();
            facts
                .findings
                .extend(repeated.map(|places| Detail::Repeated {}.at(places.all(), &facts.timebase)));
        }
        self.add_unheard_audio(&mut facts, on_host);
        facts
    }

    fn add_unheard_audio(&self, facts: &mut Facts, range: Option<Stretch<HostClock>>) {
        let timebase = &facts.timebase;
        let is_judged = |span: &Stretch<HostClock>| range.is_none_or(|range| range.meets(*span));
        let missed: Vec<_> = self.coverage.missed.all().iter().copied().filter(is_judged).collect();
        let dropouts: Vec<Stretch> = self.dropouts.iter().copied().map(Stretch::at).collect();
        if !missed.is_empty() {
            facts.findings.add(Detail::NotMeasured {}.at(&missed, timebase));
        }
        if !dropouts.is_empty() {
            facts.findings.add(Detail::AudioLost {}.at(&dropouts, timebase));
        }
        if self.is_by_position() {
            facts.explained_gaps.extend(missed.iter().map(|span| span.on_timeline()));
        }
        facts.unheard = [timebase.show_all(&missed), timebase.show_all(&dropouts)].concat();
    }

    fn add_timeline_faults(&self, facts: &mut Facts, range: Option<Stretch<HostClock>>) {
        let mut off_speed = self.coverage.off_speed.all().to_vec();
        off_speed.retain(|&span| range.is_none_or(|range| range.meets(span)));
        if !off_speed.is_empty() {
            facts.findings.add(Detail::Varispeed {}.at(&off_speed, &facts.timebase));
        }
        facts.explained_gaps = off_speed.iter().map(|span| span.on_timeline()).collect();
        let timeline = &self.measurement.timeline;
        let vouched = self.outdated.vouched_if_stopped(timeline);
        let vouched = Vec::from_iter(vouched.all().iter().map(|span| span.on_timeline()));
        for (mut places, effect) in
            [(self.outdated.places(timeline), Effect::Incomplete), (vouched, Effect::Note)]
        {
            if let Some(range) = range {
                places = places.iter().filter_map(|place| place.shared_with(range.on_timeline())).collect();
            }
            if !places.is_empty() {
                let detail = Detail::Outdated { is_vouched_for: effect == Effect::Note };
                facts.findings.add(detail.at(&places, &facts.timebase).with_effect(effect));
            }
        }
        facts.unknown_peaks = self.seams.as_ref().map(Seams::unknown_peaks).unwrap_or_default();
    }

    #[cfg(test)]
    pub fn assess(&self, config: &Config) -> Assessment {
        self.assess_by(config, &self.criteria(config), &self.facts(config))
    }

    /// Judges the programme by `criteria`, and each region by its own.
    pub fn assess_by(&self, config: &Config, criteria: &Criteria, facts: &Facts) -> Assessment {
        let regions = config.settings().regions.into_iter().map(|region| self.assess_region(config, region));
        Assessment::with_regions(&self.measurement, self.format(config), criteria, facts, regions.collect())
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
        if self.is_of_partial_bus {
            findings.add(Detail::PartialBus {});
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
