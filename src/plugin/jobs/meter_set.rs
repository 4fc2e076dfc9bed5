//! The classic meters and the spectrum, as one set that follows the audio and the settings.

use super::downmixer::Downmixer;
use crate::assessment::OtherMeters;
use crate::plugin::shared::rings::{AudioParcel, Label};
use crate::plugin::shared::settings::Settings;
use loudline_engine::meter::classic::{ClassicMeters, ClassicOptions, ClassicReadings};
use loudline_engine::meter::downmix::{self, Correlation};
use loudline_engine::meter::grid::TICKS_PER_SECOND;
use loudline_engine::meter::internals::{
    ClassicMetersInternals, ClassicOptionsInternals, ClassicReadingsInternals, SpectrumInternals,
};
use loudline_engine::meter::spectrum::Spectrum;
use std::collections::VecDeque;

pub const ENVELOPE_SECONDS: usize = 10;
pub const ENVELOPE_POINTS: usize = 400;
const TICKS_PER_POINT: usize = ENVELOPE_SECONDS * TICKS_PER_SECOND as usize / ENVELOPE_POINTS;

#[derive(Clone, Default, PartialEq)]
pub struct MeterReadings {
    pub meters: OtherMeters,
    pub correlation: Option<f64>,
    /// The latest VU, PPM and loudness, as magnitudes.
    pub envelopes: VecDeque<[f32; 3]>,
    /// Some audio of this measurement came too fast for these meters.
    pub missed_audio: bool,
}

#[derive(Default)]
pub struct MeterSet {
    /// The label of the audio that was last measured.
    pub label: Option<Label>,
    pub classic: Option<ClassicMeters>,
    pub spectrum: Option<Spectrum>,
    pub downmixer: Option<Box<Downmixer>>,
    pub missed_audio: bool,
    envelopes: VecDeque<[f32; 3]>,
    ticks: usize,
    correlation: Option<Correlation>,
}

impl MeterSet {
    pub fn fit(&mut self, label: Label, settings: &Settings, options: ClassicOptions) {
        if self.label.is_none_or(|old| Label { measuring: label.measuring, ..old } != label) {
            *self = Self::default();
        }
        self.label = Some(label);
        if !options.any_on() {
            self.classic = None;
        } else if self.classic.as_mut().is_none_or(|meters| meters.set_options(options).is_err()) {
            self.classic = ClassicMeters::new(label.rate_hz, label.layout, options).ok();
            if let Some(meters) = &mut self.classic {
                // The meters begin in the middle of whatever is playing.
                meters.splice();
            }
        }
        if self.downmixer.as_ref().map(|downmixer| downmixer.fold) != settings.downmix {
            self.downmixer = settings.downmix.and_then(|fold| Downmixer::new(fold, label)).map(Box::new);
        }
        self.correlation = settings.correlation.then(|| self.correlation.take().unwrap_or_default());
        if !settings.spectrum {
            self.spectrum = None;
        } else if self.spectrum.is_none() {
            self.spectrum = Spectrum::new(label.rate_hz, label.layout).ok();
        }
        if let Some(meters) = &mut self.classic {
            meters.set_gathering(label.measuring);
        }
        if let Some(spectrum) = &mut self.spectrum {
            spectrum.set_gathering(label.measuring);
        }
    }

    /// Measures a parcel. A meter refuses it only if `fit` was not called with its label, and has then missed audio.
    pub fn measure(&mut self, parcel: &AudioParcel, mut each_tick: impl FnMut(&ClassicReadings)) {
        let channels = parcel.channels();
        if let Some(spectrum) = &mut self.spectrum {
            self.missed_audio |= spectrum.process(&channels).is_err();
        }
        self.measure_downmix(parcel);
        let Some(meters) = &mut self.classic else { return };
        if parcel.after_loss {
            meters.splice();
        }
        let watched = meters.watch(&channels, |readings| {
            self.ticks += 1;
            if readings.options().comparison && self.ticks.is_multiple_of(TICKS_PER_POINT) {
                if self.envelopes.len() == ENVELOPE_POINTS {
                    self.envelopes.pop_front();
                }
                self.envelopes.push_back(readings.envelopes());
            }
            each_tick(readings);
        });
        self.missed_audio |= watched.is_err();
    }

    fn measure_downmix(&mut self, parcel: &AudioParcel) {
        if self.downmixer.is_none() && self.correlation.is_none() {
            return;
        }
        let stereo = downmix::to_stereo(&parcel.label.layout, &parcel.channels());
        if let Some(correlation) = &mut self.correlation {
            correlation.process(&stereo, parcel.label.rate_hz);
        }
        if let Some(downmixer) = self.downmixer.as_mut().filter(|_| parcel.label.measuring) {
            downmixer.measure(parcel, stereo);
        }
    }

    pub fn readings(&self) -> MeterReadings {
        MeterReadings {
            meters: OtherMeters::of(self.classic.as_ref(), self.spectrum.as_ref()),
            correlation: self.correlation.as_ref().and_then(Correlation::value),
            envelopes: self.envelopes.clone(),
            missed_audio: self.missed_audio,
        }
    }
}
