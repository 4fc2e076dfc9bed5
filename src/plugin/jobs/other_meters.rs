//! The classic meters, the spectrum and the log, fed from the audio tap.

use crate::meter::classic::{ClassicMeter, ClassicMeters, ClassicOptions};
use crate::meter::clock::TICKS_PER_SECOND;
use crate::meter::spectrum::Spectrum;
use crate::plugin::audio::taps::{AUDIO_PARCELS, AudioParcel, Label, Outlet};
use crate::plugin::instance::{Instance, Notice};
use crate::plugin::shared::settings::Settings;
use crate::report::OtherMeters;
use crate::report::log::{Log, with_logged_meters};
use crate::timeline::Format;
use std::collections::VecDeque;
use std::fs::File;
use std::sync::Arc;

pub const ENVELOPE_SECONDS: usize = 10;
pub const ENVELOPE_POINTS: usize = 400;
const TICKS_PER_POINT: usize = ENVELOPE_SECONDS * TICKS_PER_SECOND as usize / ENVELOPE_POINTS;

#[derive(Clone, Default, PartialEq)]
pub struct MeterReadings {
    pub meters: OtherMeters,
    /// The latest VU, PPM and loudness, as magnitudes.
    pub envelopes: VecDeque<[f32; 3]>,
    /// Some audio of this measurement came too fast for these meters.
    pub missed_audio: bool,
}

/// A log goes on in one file for as long as these stay the same.
type LogTerms = (Label, ClassicOptions, Format, u32);

pub struct MeterRack {
    outlet: Outlet<AudioParcel>,
    label: Option<Label>,
    classic: Option<ClassicMeters>,
    spectrum: Option<Spectrum>,
    envelopes: VecDeque<[f32; 3]>,
    ticks: usize,
    missed_audio: bool,
    /// The log is `None` after an error, until the next start.
    log: Option<(LogTerms, Option<Log<File>>)>,
}

impl MeterRack {
    pub fn new(outlet: Outlet<AudioParcel>) -> Self {
        Self {
            outlet,
            label: None,
            classic: None,
            spectrum: None,
            envelopes: VecDeque::new(),
            ticks: 0,
            missed_audio: false,
            log: None,
        }
    }

    pub fn open(&mut self) {
        self.outlet.open(AUDIO_PARCELS, AudioParcel::BLANK);
    }

    fn clear(&mut self) {
        (self.label, self.classic, self.spectrum, self.missed_audio) = (None, None, None, false);
        self.envelopes.clear();
    }

    /// Makes the meters fit the audio and the settings.
    fn fit(&mut self, label: Label, settings: &Settings, options: ClassicOptions) {
        let is_new = self.label.is_none_or(|old| Label { measuring: label.measuring, ..old } != label);
        if is_new {
            self.clear();
        }
        self.label = Some(label);
        let classic = self
            .classic
            .take()
            .filter(|_| options.any_on())
            .and_then(|mut meters| meters.set_options(options).ok().map(|()| meters));
        self.classic = classic.or_else(|| {
            let mut meters =
                options.any_on().then(|| ClassicMeters::new(label.rate_hz, label.layout, options))?.ok()?;
            // They begin in the middle of whatever is playing.
            meters.splice();
            Some(meters)
        });
        self.spectrum = settings
            .spectrum
            .then(|| self.spectrum.take().or_else(|| Spectrum::new(label.rate_hz, label.layout).ok()))
            .flatten();
        self.classic.iter_mut().for_each(|meters| meters.is_gathering = label.measuring);
        self.spectrum.iter_mut().for_each(|spectrum| spectrum.is_gathering = label.measuring);
    }
}

impl Instance {
    pub fn rack_view(&self) -> Arc<MeterReadings> {
        self.rack_view.lock().clone()
    }

    /// With `None`, resets the comparison.
    pub fn reset_classic(&self, meter: Option<ClassicMeter>) {
        let mut rack = self.rack.lock();
        rack.classic.iter_mut().for_each(|meters| match meter {
            Some(meter) => meters.reset(meter),
            None => meters.reset_comparison(),
        });
        self.publish(&rack);
    }

    pub fn reset_spectrum(&self) {
        let mut rack = self.rack.lock();
        rack.spectrum.iter_mut().for_each(Spectrum::reset);
        self.publish(&rack);
    }

    /// Measures up to `most` parcels of those waiting. True if more are.
    pub(in crate::plugin) fn run_rack(&self, most: usize) -> bool {
        let rack = &mut *self.rack.lock();
        let waiting = rack.outlet.waiting();
        if waiting == 0 && rack.label.is_none() {
            return false;
        }
        let (settings, generation) = (self.settings(), self.controls.generation());
        let mut options =
            if settings.logging { with_logged_meters(settings.classic()) } else { settings.classic() };
        options.ballistics = self.parameters.options().ballistics;
        for number in 0..waiting.min(most) {
            let Some(parcel) = rack.outlet.next() else { break };
            if number == 0 || rack.label != Some(parcel.label) {
                rack.fit(parcel.label, &settings, options);
                self.fit_log(rack, parcel.label, &settings, options);
            }
            self.measure_parcel(rack, &parcel);
        }
        rack.missed_audio |=
            self.controls.tap_overflowed.load(std::sync::atomic::Ordering::Relaxed) == generation.0 + 1;
        if rack.label.is_some_and(|label| label.generation < generation) || !settings.wants_audio() {
            rack.clear();
            rack.log = None;
        }
        self.publish(rack);
        waiting > most
    }

    fn measure_parcel(&self, rack: &mut MeterRack, parcel: &AudioParcel) {
        let MeterRack { classic, spectrum, envelopes, ticks, log, .. } = rack;
        let channels = parcel.channels();
        // Both were built for this parcel's layout, which is all that they could refuse.
        spectrum.iter_mut().for_each(|spectrum| spectrum.process(&channels).unwrap_or_default());
        let Some(meters) = classic else { return };
        if parcel.after_loss {
            meters.splice();
        }
        let watched = meters.watch(&channels, |readings| {
            *ticks += 1;
            if readings.options.comparison && ticks.is_multiple_of(TICKS_PER_POINT) {
                envelopes.drain(..(envelopes.len() + 1).saturating_sub(ENVELOPE_POINTS));
                envelopes.push_back(readings.envelopes());
            }
            let summary = || {
                let session = self.session();
                let (format, criteria) = self.terms(&session.take);
                session.take.measurement.timeline.summary(criteria.range, &format.options, false)
            };
            if let Some((_, slot)) = log
                && let Some(Err(cause)) = slot.as_mut().map(|log| log.tick(readings, summary))
            {
                self.notify(Notice::Log, Some(format!("Logging has stopped: {cause}")));
                *slot = None;
            }
        });
        watched.unwrap_or_default();
    }

    fn fit_log(&self, rack: &mut MeterRack, label: Label, settings: &Settings, options: ClassicOptions) {
        let format =
            Format { rate_hz: label.rate_hz, layout: label.layout, options: self.parameters.options() };
        let terms = (settings.logging && label.measuring).then_some((
            label,
            options,
            format,
            settings.log_interval_s,
        ));
        if rack.log.as_ref().map(|&(terms, _)| terms) != terms {
            rack.log = terms.map(|terms| {
                let start = || {
                    let path =
                        self.user_folder()?.join(format!("{} log.csv", self.fresh_file_stem(&self.name())));
                    let log = File::create_new(&path).and_then(|file| {
                        Log::start(file, &self.name(), &format, &options, settings.log_interval_s)
                    });
                    log.map_err(|cause| format!("cannot write {}: {cause}", path.display()))
                };
                let log = start();
                self.notify(Notice::Log, log.as_ref().err().map(|cause| format!("Not logging: {cause}")));
                (terms, log.ok())
            });
        }
    }

    fn publish(&self, rack: &MeterRack) {
        let view = MeterReadings {
            meters: OtherMeters::of(rack.classic.as_ref(), rack.spectrum.as_ref()),
            envelopes: rack.envelopes.clone(),
            missed_audio: rack.missed_audio,
        };
        let mut shown = self.rack_view.lock();
        if **shown != view {
            *shown = Arc::new(view);
        }
    }
}
