//! Feeds the classic meters, the spectrum and the log from the audio tap.

use super::context::Context;
use super::folder::Folder;
use super::log_file::LogFile;
use super::rack::{MeterReadings, Rack};
use crate::meter::classic::ClassicMeter;
use crate::plugin::shared::rings::{AUDIO_PARCELS, AudioParcel, Outlet};
use crate::report::log::with_logged_meters;
use parking_lot::Mutex;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

pub struct OtherMetersJob {
    context: Context,
    state: Mutex<State>,
    /// Apart from the state, so that the editor never waits for measuring.
    readings: Mutex<Arc<MeterReadings>>,
}

struct State {
    outlet: Outlet<AudioParcel>,
    rack: Rack,
    log: LogFile,
}

impl OtherMetersJob {
    pub fn new(context: &Context, folder: &Arc<Folder>, outlet: Outlet<AudioParcel>) -> Self {
        let state = State { outlet, rack: Rack::default(), log: LogFile::new(context, folder) };
        Self { context: context.clone(), state: Mutex::new(state), readings: Mutex::default() }
    }

    /// Makes the ring and opens the tap, if the settings call for them.
    pub fn open(&self) {
        let wants_audio = self.context.config.settings().wants_audio();
        if wants_audio {
            self.state.lock().outlet.open(AUDIO_PARCELS, AudioParcel::BLANK);
        }
        self.context.controls.wants_audio.store(wants_audio, Relaxed);
    }

    pub fn readings(&self) -> Arc<MeterReadings> {
        self.readings.lock().clone()
    }

    pub fn reset_classic(&self, meter: ClassicMeter) {
        let rack = &mut self.state.lock().rack;
        if let Some(meters) = &mut rack.classic {
            meters.reset(meter);
        }
        self.publish(rack);
    }

    pub fn reset_comparison(&self) {
        let rack = &mut self.state.lock().rack;
        if let Some(meters) = &mut rack.classic {
            meters.reset_comparison();
        }
        self.publish(rack);
    }

    pub fn reset_spectrum(&self) {
        let rack = &mut self.state.lock().rack;
        if let Some(spectrum) = &mut rack.spectrum {
            spectrum.reset();
        }
        self.publish(rack);
    }

    /// Measures up to `most` parcels of those waiting. True if more are.
    pub fn run(&self, most: usize) -> bool {
        let State { outlet, rack, log } = &mut *self.state.lock();
        let Context { config, controls, .. } = &self.context;
        let waiting = outlet.waiting();
        if waiting == 0 && rack.label.is_none() {
            return false;
        }
        let settings = config.settings();
        let generation = controls.generation();
        let mut options =
            if settings.logging { with_logged_meters(settings.classic()) } else { settings.classic() };
        options.ballistics = config.parameters.options().ballistics;
        for number in 0..waiting.min(most) {
            let Some(parcel) = outlet.next() else { break };
            if number == 0 || rack.label != Some(parcel.label) {
                rack.fit(parcel.label, &settings, options);
                log.fit(parcel.label, options);
            }
            rack.measure(&parcel, |readings| log.tick(readings));
        }
        rack.missed_audio |= controls.tap_overflowed.load(Relaxed) == generation.0 + 1;
        if rack.label.is_some_and(|label| label.generation < generation) || !settings.wants_audio() {
            *rack = Rack::default();
            log.close();
        }
        self.publish(rack);
        waiting > most
    }

    fn publish(&self, rack: &Rack) {
        let readings = rack.readings();
        let mut published = self.readings.lock();
        if **published != readings {
            *published = Arc::new(readings);
        }
    }
}
