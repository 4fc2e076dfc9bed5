//! Feeds the classic meters, the spectrum, the downmix and the log from the audio tap.

use super::context::Context;
use super::meter_set::{MeterReadings, MeterSet};
use crate::plugin::measurement::downmix::Downmix;
use crate::plugin::output::folder::Folder;
use crate::plugin::output::log_file::LogFile;
use crate::plugin::output::log_writer::UnwrittenRows;
use crate::plugin::shared::generation::Generation;
use crate::plugin::shared::rings::{AUDIO_RING, AudioParcel, Outlet};
use crate::render::log::with_logged_meters;
use loudline_engine::meter::classic::ClassicMeter;
use loudline_engine::meter::internals::ClassicMetersInternals;
use parking_lot::Mutex;
use std::collections::VecDeque;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

const PARCELS_AT_A_TIME: usize = 64;

/// This many ended measurements keep their readings, for their reports.
const MAX_ENDED: usize = 8;

pub struct OtherMetersJob {
    context: Context,
    state: Mutex<State>,
    /// This is kept apart from the state, so that the editor never waits for measuring.
    readings: Mutex<Arc<MeterReadings>>,
    /// The last readings of each recent measurement, from the newest.
    recent: Mutex<VecDeque<(Generation, Arc<MeterReadings>)>>,
    /// This is held while the tap is set, so that a caller with older settings cannot undo a later one.
    has_ring: Mutex<bool>,
    pub unwritten_log_rows: UnwrittenRows,
}

struct State {
    outlet: Outlet<AudioParcel>,
    meter_set: MeterSet,
    log: LogFile,
}

impl OtherMetersJob {
    pub fn new(context: &Context, folder: &Arc<Folder>, outlet: Outlet<AudioParcel>) -> Self {
        let unwritten_log_rows = UnwrittenRows::default();
        let log = LogFile::new(context, folder, unwritten_log_rows.clone());
        let state = State { outlet, meter_set: MeterSet::default(), log };
        Self {
            context: context.clone(),
            state: Mutex::new(state),
            readings: Mutex::default(),
            recent: Mutex::default(),
            has_ring: Mutex::new(false),
            unwritten_log_rows,
        }
    }

    /// Makes the ring and opens the tap, if the settings call for them.
    pub fn open(&self) {
        let mut has_ring = self.has_ring.lock();
        let wants_audio = self.context.config.settings_to_measure_by().wants_audio();
        if wants_audio && !*has_ring {
            self.state.lock().outlet.open(AUDIO_RING);
            *has_ring = true;
        }
        self.context.controls.wants_audio.store(wants_audio, Relaxed);
    }

    pub fn readings(&self) -> Arc<MeterReadings> {
        self.readings.lock().clone()
    }

    pub fn readings_of(&self, generation: Generation) -> Arc<MeterReadings> {
        let recent = self.recent.lock();
        recent
            .iter()
            .find(|(of, _)| *of == generation)
            .map(|(_, readings)| readings.clone())
            .unwrap_or_default()
    }

    pub fn reset_classic(&self, meter: ClassicMeter) {
        let meter_set = &mut self.state.lock().meter_set;
        if let Some(meters) = &mut meter_set.classic {
            meters.reset(meter);
        }
        self.publish(meter_set);
    }

    pub fn reset_comparison(&self) {
        let meter_set = &mut self.state.lock().meter_set;
        if let Some(meters) = &mut meter_set.classic {
            meters.reset_comparison();
        }
        self.publish(meter_set);
    }

    pub fn reset_spectrum(&self) {
        let meter_set = &mut self.state.lock().meter_set;
        if let Some(spectrum) = &mut meter_set.spectrum {
            spectrum.reset();
        }
        self.publish(meter_set);
    }

    /// Measures a little of the waiting audio, unless another thread is doing so. Returns true if there is more.
    pub fn run_if_free(&self) -> bool {
        self.state.try_lock().is_some_and(|mut state| self.measure(&mut state, PARCELS_AT_A_TIME))
    }

    /// Ends the log for good. A worker that still holds the instance cannot begin another.
    pub fn end_log(&self) {
        self.context.config.change_settings_quietly(|settings| settings.logging = false);
        self.state.lock().log.close();
    }

    pub fn catch_up(&self) {
        self.measure(&mut self.state.lock(), usize::MAX);
    }

    fn measure(&self, state: &mut State, most: usize) -> bool {
        let State { outlet, meter_set, log } = state;
        let Context { config, controls, .. } = &self.context;
        // The generation is read first, so that the audio of any earlier one is already in the ring.
        let generation = controls.generation();
        let waiting = outlet.waiting();
        if waiting == 0 && meter_set.label.is_none() {
            return false;
        }
        // The number is read first, so that slices of an old choice are never filed under a new one.
        let choice_number = config.downmix_choice_number();
        let settings = config.settings_to_measure_by();
        let classic = config.wanted().classic;
        let options = if settings.logging { with_logged_meters(classic) } else { classic };
        for number in 0..waiting.min(most) {
            let Some(parcel) = outlet.next() else { break };
            if number == 0 || meter_set.label != Some(parcel.label) {
                self.publish(meter_set);
                self.file_downmix(meter_set, choice_number);
                meter_set.fit(parcel.label, &settings, options);
                log.fit(parcel.label, options);
            }
            meter_set.measure(&parcel, |readings| log.tick(readings));
        }
        self.publish(meter_set);
        self.file_downmix(meter_set, choice_number);
        let has_ended = waiting <= most && meter_set.label.is_some_and(|label| label.generation < generation);
        if has_ended || !settings.wants_audio() {
            *meter_set = MeterSet::default();
            log.close();
            if !settings.wants_audio() {
                self.recent.lock().clear();
            }
            self.publish(meter_set);
        }
        waiting > most
    }

    fn file_downmix(&self, meter_set: &mut MeterSet, choice_number: u64) {
        let (Some(downmixer), Some(label)) = (&mut meter_set.downmixer, meter_set.label) else { return };
        let slices = downmixer.take_slices();
        if slices.mix.is_empty() {
            return;
        }
        let mut takes = self.context.takes.lock();
        let Some(take) = takes.all().find(|take| take.generation == label.generation) else { return };
        take.downmix.take_if(|downmix| downmix.choice_number != choice_number);
        let downmix = take.downmix.get_or_insert_with(|| Box::new(Downmix::new(choice_number)));
        downmix.has_missed_audio |= meter_set.missed_audio;
        downmix.file(&slices);
    }

    fn publish(&self, meter_set: &mut MeterSet) {
        let generation = meter_set.label.map(|label| label.generation);
        let overflowed = self.context.controls.tap_overflowed.load(Relaxed);
        meter_set.missed_audio |= generation.is_some_and(|generation| overflowed == generation.0 + 1);
        let readings = meter_set.readings();
        let mut published = self.readings.lock();
        if **published != readings {
            *published = Arc::new(readings);
        }
        if let Some(generation) = generation {
            let mut recent = self.recent.lock();
            recent.retain(|(of, _)| *of != generation);
            recent.push_front((generation, published.clone()));
            recent.truncate(MAX_ENDED);
        }
    }
}
